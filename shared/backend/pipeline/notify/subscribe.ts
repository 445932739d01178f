import type { Services } from "../../services.ts";
import {
  deleteSubscription,
  putSubscription,
  type Subscription,
  type SubscriptionRequest,
  subscriptionIdOf,
} from "../../store/messaging/subscriptions.ts";
import { subscribeToTopic, unsubscribeFromTopic } from "../../store/messaging/topic-subscriptions.ts";
import { retryUnheard } from "./readdress.ts";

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
    subscription = {
      ...subscription,
      arn,
      status: arn ? "active" : "pending",
      configured: Boolean(arn),
      escaped: true,
    };
  }
  await putSubscription(services, subscription);
  if (subscription.status === "active") await retryUnheard(services, subscription.teams);
  return subscription;
}

/** People hear by the new settings at once. The next reconciling gives them to SNS, for programs. */
export async function editSubscription(
  services: Services,
  former: Subscription,
  settings: Partial<SubscriptionRequest>,
): Promise<void> {
  const edited = { ...former, ...settings, outside: undefined, removed: undefined, configured: false };
  await putSubscription(services, edited, former);
  if (edited.status === "active" && !edited.arn) await retryUnheard(services, edited.teams);
}

export async function removeSubscription(services: Services, subscription: Subscription): Promise<void> {
  if (subscription.status === "pending")
    return putSubscription(services, { ...subscription, status: "lapsed", removed: true });
  if (subscription.arn) await unsubscribeFromTopic(services, subscription.arn);
  await deleteSubscription(services, subscription);
}
