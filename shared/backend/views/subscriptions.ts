import * as z from "zod";
import type { Services } from "../services.ts";
import { chooseAudience } from "../store/messaging/audience.ts";
import { type Subscription, subscriptionSchema } from "../store/messaging/subscriptions.ts";

/** What an admin should know of a subscription that its status does not say. */
function notesOn({ settings }: Services, { protocol, status, guarded, ownFilter, failedAt }: Subscription): string[] {
  const bySns = protocol === "email" && !(settings.EMAIL_SENDER && status === "active");
  const notes: [applies: unknown, note: string][] = [
    [failedAt, `A message failed to reach it at ${failedAt}.`],
    [status === "lapsed", "It gets no alerts. Subscribe it again, or remove it."],
    [
      bySns && status === "pending",
      "It gets no alerts until it is confirmed. Copy the link in SNS's email without following it, and confirm with that link here, so that nobody can unsubscribe it by mistake.",
    ],
    [
      bySns && status === "active" && guarded === false,
      "Anyone who follows the unsubscribe link in one of its emails, a mail scanner included, ends this subscription. To prevent that, remove it, subscribe it again and confirm it here.",
    ],
    [
      bySns,
      "After one bounce, SNS sends this address nothing for 7 days and tells nobody. A test message shows whether it works.",
    ],
    [
      protocol === "sms",
      "A new AWS account texts only verified numbers, and stops at 1 US dollar a month. Leave the SMS sandbox, raise the spending limit, then send a test message.",
    ],
    [
      ownFilter,
      "It was made outside this API with a filter of its own, so it gets each alert's JSON with no rate limit.",
    ],
  ];
  return notes.filter(([applies]) => applies).map(([, note]) => note);
}

export const subscriptionViewSchema = subscriptionSchema.extend({
  notes: z.array(z.string()).describe("What may keep messages from it, though it is active"),
});

export type SubscriptionView = z.infer<typeof subscriptionViewSchema>;

export const viewSubscription = (services: Services, subscription: Subscription): SubscriptionView => ({
  ...subscription,
  notes: notesOn(services, subscription),
});

const addressesSchema = z.array(subscriptionSchema.pick({ id: true, protocol: true, address: true }));

export const audienceSchema = z.object({
  warning: addressesSchema.describe("Who is told of a routine warning"),
  danger: addressesSchema.describe("Who is told of a danger that is only a warning, such as a doubted reading"),
  urgent: addressesSchema.describe("Who is told of a new urgent alert"),
  unanswered: addressesSchema.describe("Who is told of an urgent alert that nobody has acknowledged"),
});

export type Audience = z.infer<typeof audienceSchema>;

/** Which of a team's active subscriptions would hear what, by the same choice that sending makes. */
export function viewAudience(subscriptions: Subscription[]): Audience {
  const whoHears = (severity: string, danger: boolean, unanswered = false): Subscription[] =>
    chooseAudience(subscriptions, { severity, danger, unanswered }).active;
  return {
    warning: whoHears("warning", false),
    danger: whoHears("warning", true),
    urgent: whoHears("urgent", true),
    unanswered: whoHears("urgent", true, true),
  };
}
