import { type Services, secondsFromNow } from "../../services.ts";
import { isRefusal, sendEmail } from "../../store/messaging/email.ts";
import { deleteNotices, listNotices, type Notice, putDispatch, putNotice } from "../../store/messaging/notices.ts";
import { clearTurn, PACE, sendInTurn } from "../../store/messaging/pace.ts";
import { sendToDelivery } from "../../store/messaging/queues.ts";
import { withoutStaleNotices } from "../../store/messaging/stale-notices.ts";
import { getSubscription, type Subscription } from "../../store/messaging/subscriptions.ts";
import { publishToPerson } from "../../store/messaging/topic.ts";
import { composeMessage } from "./compose.ts";
import { readdressNotice } from "./readdress.ts";
import { recordFailedDelivery } from "./receipts.ts";

/** More dangers than this would take too much of their minute at the address's pace, so they go as one message. */
const FLOOD = 10;

/** A passing fault is shown to the team once it has lasted this long. What has failed is then tried this often. */
const FAILING_SECONDS = 60;

/** The latest notice of each alert, in the order of each alert's first. An urgent one is never replaced by a milder. */
function latestOfEachAlert(notices: Notice[]): Notice[] {
  const latest = new Map<string, Notice>();
  for (const notice of notices) {
    if (notice.severity === "urgent" || latest.get(notice.alertId)?.severity !== "urgent")
      latest.set(notice.alertId, notice);
  }
  return [...latest.values()];
}

/** The notices of the first kind of which any is ready to go. */
function findReady({ now }: Services, waiting: Notice[]): Notice[] {
  const first = waiting.find(
    ({ kind, failed, dueAt }) => (kind !== "routine" && !failed) || dueAt <= now().toISOString(),
  );
  return waiting.filter(({ kind }) => kind === first?.kind);
}

/** Its tier is not asked, nor a danger's severity, since a danger may have come to it for want of anyone else. */
function stillHears({ status, teams, severity }: Subscription, { kind, team }: Notice): boolean {
  return status !== "lapsed" && (teams.length === 0 || teams.includes(team)) && (kind !== "routine" || !severity);
}

/** Where it cannot be sent, it throws, or else tells the team so and leaves the notices for later. */
async function sendMessage(services: Services, subscription: Subscription, notices: Notice[]): Promise<void> {
  const { id: subscriptionId, protocol, address, status } = subscription;
  const alerts = notices.filter(({ kind }) => kind !== "test").map(({ alertId: id, severity }) => ({ id, severity }));
  const dispatch = await putDispatch(services, { subscriptionId, alerts });
  const message = composeMessage(services, notices, protocol);
  try {
    if (protocol !== "email" || status !== "active" || !services.settings.EMAIL_SENDER)
      await publishToPerson(services, subscriptionId, dispatch, message);
    else if (!(await sendEmail(services, address, dispatch, message)))
      await recordFailedDelivery(services, { subscriptionId, alerts });
  } catch (error) {
    const isLate = ({ failed, dueAt }: Notice): boolean =>
      failed || new Date(dueAt) < secondsFromNow(services, -FAILING_SECONDS);
    if (!isRefusal(error) && !notices.some(isLate)) throw error;
    services.logger.error("A message could not be sent, and will be tried again", { subscriptionId, error });
    if (!notices.every(({ failed }) => failed)) await recordFailedDelivery(services, { subscriptionId, alerts });
    const dueAt = secondsFromNow(services, FAILING_SECONDS).toISOString();
    for (const notice of notices)
      if (notice.kind !== "test") await putNotice(services, subscriptionId, { ...notice, failed: true, dueAt });
  }
}

/**
 * Decides who gets what as it leaves, sends, then deletes. A failure between the last two sends it twice, which is the
 * lesser harm. Gives whether a message went, and what is left waiting.
 */
async function sendNextMessage(services: Services, id: string): Promise<{ sent: boolean; left: Notice[] }> {
  const [waiting, subscription] = await Promise.all([listNotices(services, id), getSubscription(services, id)]);
  const ready = findReady(services, waiting);
  const live = await withoutStaleNotices(services, ready);
  const heard = live.filter((notice) => subscription && stillHears(subscription, notice));
  for (const notice of latestOfEachAlert(live.filter((one) => one.kind !== "test" && !heard.includes(one))))
    if (notice.audience?.includes(id) ?? true) await readdressNotice(services, id, notice);

  const alerts = latestOfEachAlert(heard).sort((one, other) => Number(one.failed ?? 0) - Number(other.failed ?? 0));
  const kind = heard.at(0)?.kind;
  const told = kind === "test" ? heard : kind === "danger" && alerts.length <= FLOOD ? alerts.slice(0, 1) : alerts;
  if (subscription && told.length > 0) await sendMessage(services, subscription, told);
  const isSettled = (notice: Notice): boolean =>
    told.some(({ alertId }) => alertId === notice.alertId) || (ready.includes(notice) && !heard.includes(notice));
  await deleteNotices(services, id, waiting.filter(isSettled));
  return { sent: told.length > 0, left: waiting.filter((notice) => !isSettled(notice)) };
}

/**
 * Sends an email address or a phone what is ready for it, dangers first, as fast as its pace allows.
 * Any number of workers may do so at once, or stop at any point. A notice that comes meanwhile has its own waking.
 */
export async function deliverNotices(services: Services, subscriptionId: string): Promise<void> {
  for (let left = await listNotices(services, subscriptionId); findReady(services, left).length > 0; ) {
    const turn = await sendInTurn(services, subscriptionId, () => sendNextMessage(services, subscriptionId));
    if (!turn) return sendToDelivery(services, { subscriptionId }, PACE.intervalMs / 1000);
    left = turn.left;
  }
  await clearTurn(services, subscriptionId);
}
