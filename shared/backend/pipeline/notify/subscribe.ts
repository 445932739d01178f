import type { Services } from "../../services.ts";
import {
  deleteSubscription,
  putSubscription,
  type Subscription,
  type SubscriptionRequest,
  subscriptionIdOf,
} from "../../store/messaging/subscriptions.ts";
import { subscribeToTopic, unsubscribeFromTopic } from "../../store/messaging/topic-subscriptions.ts";

export async function addSubscription(services: Services, request: SubscriptionRequest): Promise<Subscription> {
  const subscribedAt = services.now().toISOString();
  let subscription: Subscription = {
    ...request,
    id: subscriptionIdOf(request),
    status: "active",
    subscribedAt,
    configured: false,
  };
  if (request.protocol === "email" && services.settings.EMAIL_SENDER) subscription.direct = true;
  else {
    const arn = await subscribeToTopic(services, subscription);
    subscription = { ...subscription, arn, status: arn ? "active" : "pending", configured: Boolean(arn) };
  }
  await putSubscription(services, subscription);
  return subscription;
}

export async function removeSubscription(services: Services, subscription: Subscription): Promise<void> {
  if (subscription.arn) await unsubscribeFromTopic(services, subscription.arn);
  await deleteSubscription(services, subscription);
}

/** What an admin should know of a subscription that its status does not say. */
export function notesOn(
  { settings }: Services,
  { protocol, status, guarded, ownFilter, failedAt }: Subscription,
): string[] {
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
