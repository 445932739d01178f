import { type Services, secondsFromNow } from "../../services.ts";
import { type Audience, chooseAudience } from "../../store/messaging/audience.ts";
import { type Notice, putNotice } from "../../store/messaging/notices.ts";
import { sendToDelivery } from "../../store/messaging/queues.ts";
import { isPerson, listTeamSubscriptions } from "../../store/messaging/subscriptions.ts";
import { type Notification, publishAlert, publishProbe, publishTest } from "../../store/messaging/topic.ts";
import { PROBE, UNHEARD_MESSAGE } from "../../wiring.ts";

export interface AlertNotification extends Notification {
  /** It falls under the safety promise, so it never waits to be merged with routine warnings. */
  danger: boolean;
  unanswered: boolean;
}

/**
 * In how many seconds a notice's own message wakes delivery, and when the sweep takes it up. A reminder waits for the
 * others that the same sweep brought due. A routine one waits for others to join it, and still goes within 15 minutes.
 */
const WAITS: Record<Notice["kind"], { message?: number; sweep: number }> = {
  danger: { message: 0, sweep: 30 },
  reminder: { message: 20, sweep: 0 },
  test: { message: 0, sweep: 30 },
  routine: { sweep: 600 },
};

function kindOf({ danger, severity, event }: AlertNotification): Notice["kind"] {
  if (!danger && severity !== "urgent") return "routine";
  return event === "escalated" || event === "reopened" ? "reminder" : "danger";
}

/** Leaves a notice for each person among the listeners. One address's failure keeps it from no other. */
export async function leaveNotices(
  services: Services,
  { listeners, active }: Omit<Audience, "reach">,
  notice: Omit<Notice, "sk" | "dueAt"> & { dueAt?: string },
): Promise<void> {
  const { message, sweep } = WAITS[notice.kind];
  const [at, dueAt] = [services.now().toISOString(), secondsFromNow(services, sweep).toISOString()];
  const leaving = listeners.filter(isPerson).map(async ({ id }) => {
    await putNotice(services, id, { at, dueAt, ...notice, audience: active.map((one) => one.id) });
    if (message !== undefined) await sendToDelivery(services, { subscriptionId: id }, message);
  });
  await Promise.allSettled(leaving);
  await Promise.all(leaving);
}

/**
 * Publishes a notification for programs, and leaves a notice for each person who hears it. Once this has returned,
 * no fault can lose it. SNS takes a message that matches no subscription without complaint, hence `unheard`.
 */
export async function sendNotification(
  services: Services,
  notification: AlertNotification,
): Promise<{ unheard?: true }> {
  const { alertId, team, severity, event = "opened", unanswered } = notification;
  if (team === PROBE.team) {
    // A repeat of an old probe's alert must not stand in for a new probe that failed.
    if (event === "opened") await publishProbe(services);
    return {};
  }
  // First, so that a subscription which the sweep is taking over gets this, the notice or both.
  await publishAlert(services, notification);
  const audience = chooseAudience(await listTeamSubscriptions(services, team), notification);
  const widened = audience.reach.severity !== severity || audience.reach.unanswered !== unanswered;
  if (widened && !audience.listeners.every(isPerson)) await publishAlert(services, notification, audience.reach);
  await leaveNotices(services, audience, { kind: kindOf(notification), alertId, team, severity, event, unanswered });
  if (audience.active.length > 0) return {};
  // Below the local backend's log level, since having no subscriber is usual there.
  services.logger.info(UNHEARD_MESSAGE, { alertId });
  return { unheard: true };
}

/** Whether sending the notification now would reach anyone. It only reads. */
export async function canBeHeard(services: Services, notification: AlertNotification): Promise<boolean> {
  return chooseAudience(await listTeamSubscriptions(services, notification.team), notification).active.length > 0;
}

/** Sends a test to all of a team's subscriptions, by the path that its alerts take. Gives how many are active. */
export async function sendTestMessage(services: Services, team: string): Promise<number> {
  await publishTest(services, team);
  const everyone = { severity: "urgent", unanswered: true, danger: false };
  const audience = chooseAudience(await listTeamSubscriptions(services, team), everyone);
  await leaveNotices(services, audience, { kind: "test", alertId: "test", team, severity: "urgent" });
  return audience.active.length;
}
