import * as z from "zod";
import { readReminderReceipt } from "../../reminders/send.ts";
import type { Services } from "../../services.ts";
import { getDispatch } from "../../store/messaging/notices.ts";
import { listSubscriptions, markSubscriptionFailed } from "../../store/messaging/subscriptions.ts";
import { PROBE, UNDELIVERED_MESSAGE } from "../../wiring.ts";
import { markUndelivered } from "../outbox/delivery-status.ts";

const attributeSchema = z.object({ Value: z.string() }).optional();

/** What SNS puts on a queue: the probe, or a message that it has given up delivering. */
const envelopeSchema = z.object({
  Message: z.string(),
  MessageAttributes: z.object({ probe: attributeSchema, dispatch: attributeSchema }).default({}),
  UnsubscribeURL: z.string().default(""),
});

const bounceSchema = z.object({
  bounceType: z.string().optional(),
  bounceSubType: z.string().default(""),
  bouncedRecipients: z.array(z.object({ status: z.string().optional() })).default([]),
});

/** SES reports bounces, rejections and delays here. */
const emailEventSchema = z.object({
  mail: z.object({ tags: z.object({ dispatch: z.tuple([z.string()]) }) }),
  bounce: bounceSchema.optional(),
});

/**
 * "Transient" says only that the address may work another day. An out-of-office reply lost nothing, and a 4.x.x status
 * ends a delay that was reported. But a 5.x.x status, as from a full mailbox, refuses this email for good (RFC 3463).
 */
function isNewsOfLoss({ bounceType, bounceSubType, bouncedRecipients }: z.infer<typeof bounceSchema>): boolean {
  if (bounceType !== "Transient" || /Rejected|TooLarge/.test(bounceSubType)) return true;
  return bouncedRecipients.some(({ status }) => status?.startsWith("5"));
}

interface FailedDelivery {
  subscriptionId?: string;
  alerts: { id: string }[];
}

/** Shows the failure on each alert and on the subscription, and sets off the operators' alarm. */
export async function recordFailedDelivery(
  services: Services,
  { subscriptionId, alerts }: FailedDelivery,
): Promise<void> {
  services.logger.warn(UNDELIVERED_MESSAGE, { subscriptionId, alerts: alerts.length });
  if (subscriptionId) await markSubscriptionFailed(services, subscriptionId);
  // Fifty at once, since a merged message may be about hundreds.
  for (let at = 0; at < alerts.length; at += 50)
    await Promise.all(alerts.slice(at, at + 50).map(({ id }) => markUndelivered(services, id)));
}

/** Takes in one message of the receipts queue. */
export async function readReceipt(services: Services, receipt: unknown): Promise<void> {
  // SES tests a new event destination with a line of plain text.
  if (typeof receipt === "string" && !receipt.startsWith("{"))
    return services.logger.info("A receipt of plain text was passed over");
  const { mail, bounce } = emailEventSchema.safeParse(receipt).data ?? {};
  if (mail && (await readReminderReceipt(services, mail.tags.dispatch[0], bounce?.bounceType))) return;
  if (bounce && !isNewsOfLoss(bounce)) return;
  const recordFailedDispatch = async (id: string): Promise<void> =>
    recordFailedDelivery(services, (await getDispatch(services, id)) ?? { alerts: [] });
  if (mail) return recordFailedDispatch(mail.tags.dispatch[0]);
  const { Message, MessageAttributes, UnsubscribeURL } = envelopeSchema.parse(receipt);
  if (MessageAttributes.probe) return services.logger.info(PROBE.arrivedMessage);
  if (MessageAttributes.dispatch) return recordFailedDispatch(MessageAttributes.dispatch.Value);
  const subscription = (await listSubscriptions(services)).find(({ arn }) => arn && UnsubscribeURL.includes(arn));
  const alerts = [...Message.matchAll(/#\/alerts\/([0-9a-f-]+)/g)].map(([, id]) => ({ id }));
  await recordFailedDelivery(services, { subscriptionId: subscription?.id, alerts });
}
