import { isDeepStrictEqual } from "node:util";
import { type Services, secondsFromNow } from "../../services.ts";
import { needsEscaping, readFilter } from "../../store/messaging/filters.ts";
import {
  deleteSubscription,
  getSubscription,
  listSubscriptions,
  putSubscription,
  type Subscription,
} from "../../store/messaging/subscriptions.ts";
import {
  configureTopicSubscription,
  describeTopicSubscription,
  listTopicSubscriptions,
  type TopicSubscription,
  unsubscribeFromTopic,
} from "../../store/messaging/topic-subscriptions.ts";
import { retryUnheard } from "./readdress.ts";

/** SNS may leave a subscription out of its list for a moment after it is made. */
const LISTING_LAG_SECONDS = 60;

function statusOf(services: Services, stored: Subscription, listed?: TopicSubscription): Subscription["status"] {
  if (stored.direct && services.settings.EMAIL_SENDER) return "active";
  if (listed) return listed.arn ? "active" : "pending";
  const justMade = (stored.subscribedAt ?? "") > secondsFromNow(services, -LISTING_LAG_SECONDS).toISOString();
  return justMade ? stored.status : "lapsed";
}

/**
 * Gives today's settings to a subscription that is newly confirmed, was made by an earlier version, or was made
 * outside this API. It is stored first, so that its notices are being left by the time its filter waits for them.
 */
async function takeOver(services: Services, found: Subscription, arn: string, stored?: Subscription): Promise<void> {
  const { filterPolicy, filtersBody, guarded } = await describeTopicSubscription(services, arn);
  const filter = filtersBody ? undefined : readFilter(filterPolicy);
  const heard = found.outside && (filter ?? { ownFilter: true as const });
  const subscription: Subscription = { ...found, ...heard, arn, guarded, configured: false };
  await putSubscription(services, subscription, stored);
  await configureTopicSubscription(services, subscription);
  await putSubscription(services, { ...subscription, configured: true, escaped: true });
  await retryUnheard(services, subscription.teams);
}

async function reconcile(
  services: Services,
  id: string,
  stored?: Subscription,
  listed?: TopicSubscription,
): Promise<void> {
  const known: Subscription | undefined =
    stored ?? (listed && { id, ...listed, teams: [], tier: 1, status: "pending", outside: true });
  if (!known) return;
  const arn = listed?.arn;
  if (known.removed) {
    const awaited = statusOf(services, { ...known, status: "pending" }, listed) === "pending";
    if (awaited || !(await getSubscription(services, id))?.removed) return;
    if (arn) await unsubscribeFromTopic(services, arn);
    return deleteSubscription(services, known);
  }
  const status = statusOf(services, known, listed);
  const isCurrent = known.configured && known.arn === arn && (known.escaped || !needsEscaping(known));
  const needsSettings = arn !== undefined && !isCurrent;
  // One stored by version 0.1 has no `configured`, and no copies for its teams yet.
  if (stored?.status === status && stored.configured !== undefined && !needsSettings) return;
  // An admin may have changed it since it was listed.
  if (!isDeepStrictEqual(await getSubscription(services, id), stored)) return;
  if (stored?.status === "active" && status !== "active")
    services.logger.error("A subscription has stopped getting alerts", { subscriptionId: id, status });
  if (needsSettings) return takeOver(services, { ...known, status }, arn, stored);
  if (known.outside && !listed) return deleteSubscription(services, known);
  await putSubscription(services, { ...known, status, arn, configured: known.configured ?? false });
}

/** Brings the table into line with SNS, so that sending an alert need never ask SNS. One failure holds up no other. */
export async function reconcileSubscriptions(services: Services): Promise<void> {
  const stored = new Map((await listSubscriptions(services)).map((subscription) => [subscription.id, subscription]));
  const listed = await listTopicSubscriptions(services);
  for (const id of new Set([...stored.keys(), ...listed.keys()])) {
    await reconcile(services, id, stored.get(id), listed.get(id)).catch((error) =>
      services.logger.error("A subscription could not be brought up to date", { subscriptionId: id, error }),
    );
  }
}
