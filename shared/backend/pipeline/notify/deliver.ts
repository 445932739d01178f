import type { Services } from "../../services.ts";
import { sendEmail } from "../../store/messaging/email.ts";
import { deleteNotices, listNotices, type Notice, putDispatch } from "../../store/messaging/notices.ts";
import { sendToDelivery } from "../../store/messaging/queues.ts";
import { getSubscription, type Subscription } from "../../store/messaging/subscriptions.ts";
import { publishToPerson } from "../../store/messaging/topic.ts";
import { composeMessage } from "./compose.ts";
import { clearTurn, PACE, sendInTurn } from "./pace.ts";
import { recordFailedDelivery } from "./receipts.ts";

/** More dangers than this would take too much of their minute at the address's pace, so they go as one message. */
const FLOOD = 10;

/** The latest notice of each alert, in the order of each alert's first. An urgent one is never replaced by a milder. */
function latestOfEachAlert(notices: Notice[]): Notice[] {
  const latest = new Map<string, Notice>();
  for (const notice of notices) {
    if (notice.severity === "urgent" || latest.get(notice.alertId)?.severity !== "urgent")
      latest.set(notice.alertId, notice);
  }
  return [...latest.values()];
}

/** What the next message tells, and every notice that it settles. Both are empty if nothing is ready. */
async function chooseNotices(
  services: Services,
  subscriptionId: string,
): Promise<{ told: Notice[]; settled: Notice[] }> {
  const waiting = await listNotices(services, subscriptionId);
  const [first] = waiting;
  if (!first || (first.kind === "routine" && first.dueAt > services.now().toISOString()))
    return { told: [], settled: [] };
  const sameKind = waiting.filter(({ kind }) => kind === first.kind);
  if (first.kind === "test") return { told: sameKind, settled: sameKind };
  const alerts = latestOfEachAlert(sameKind);
  const told = first.kind === "danger" && alerts.length <= FLOOD ? alerts.slice(0, 1) : alerts;
  const toldIds = new Set(told.map(({ alertId }) => alertId));
  return { told, settled: waiting.filter(({ alertId }) => toldIds.has(alertId)) };
}

async function sendMessage(services: Services, subscription: Subscription, notices: Notice[]): Promise<void> {
  const { id: subscriptionId, protocol, address, status } = subscription;
  const alerts = notices.filter(({ kind }) => kind !== "test").map(({ alertId: id, severity }) => ({ id, severity }));
  const dispatch = await putDispatch(services, { subscriptionId, alerts });
  const message = composeMessage(services, notices, protocol);
  if (protocol !== "email" || status !== "active" || !services.settings.EMAIL_SENDER)
    return publishToPerson(services, subscriptionId, dispatch, message);
  if (!(await sendEmail(services, address, dispatch, message)))
    await recordFailedDelivery(services, { subscriptionId, alerts });
}

/** Sends, then deletes. A failure between the two sends it twice, which is the lesser harm. */
async function sendNextMessage(services: Services, subscriptionId: string): Promise<boolean> {
  const [{ told, settled }, subscription] = await Promise.all([
    chooseNotices(services, subscriptionId),
    getSubscription(services, subscriptionId),
  ]);
  if (told.length === 0) return false;
  if (subscription) await sendMessage(services, subscription, told);
  await deleteNotices(services, subscriptionId, settled);
  return Boolean(subscription);
}

/**
 * Sends an email address or a phone what is ready for it, dangers first, as fast as its pace allows.
 * Any number of workers may do so at once, or stop at any point.
 */
export async function deliverNotices(services: Services, subscriptionId: string): Promise<void> {
  while ((await chooseNotices(services, subscriptionId)).told.length > 0) {
    if (!(await sendInTurn(services, subscriptionId, () => sendNextMessage(services, subscriptionId))))
      return sendToDelivery(services, { subscriptionId }, PACE.intervalMs / 1000);
  }
  await clearTurn(services, subscriptionId);
}
