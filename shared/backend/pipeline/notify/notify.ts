import { type Services, secondsFromNow } from "../../services.ts";
import { type Notice, putNotice } from "../../store/messaging/notices.ts";
import { sendToDelivery } from "../../store/messaging/queues.ts";
import { isPerson, listTeamSubscriptions, type Subscription } from "../../store/messaging/subscriptions.ts";
import { type Notification, publishAlert, publishProbe, publishTest } from "../../store/messaging/topic.ts";
import { PROBE, UNHEARD_MESSAGE } from "../../wiring.ts";

export interface AlertNotification extends Notification {
  /** It falls under the safety promise, so it never waits to be merged with routine warnings. */
  danger: boolean;
  unanswered: boolean;
}

/**
 * When the sweep takes a notice up. A routine one waits for others to join it, and still goes within 15 minutes.
 * The rest are sent to delivery at once, and the sweep only makes up for a lost message.
 */
const DUE_SECONDS = { danger: 30, test: 30, routine: 600 };

function hears({ severity, tier }: Subscription, notification: AlertNotification): boolean {
  return (!severity || severity === notification.severity) && (tier === 1 || notification.unanswered);
}

/** Whatever its status, since an address may have confirmed since the last sweep. Gives how many are active. */
async function leaveNotices(
  services: Services,
  subscriptions: Subscription[],
  notice: Omit<Notice, "sk" | "dueAt">,
): Promise<number> {
  const dueAt = secondsFromNow(services, DUE_SECONDS[notice.kind]).toISOString();
  await Promise.all(
    subscriptions.filter(isPerson).map(async ({ id }) => {
      await putNotice(services, id, { ...notice, dueAt });
      if (notice.kind !== "routine") await sendToDelivery(services, { subscriptionId: id });
    }),
  );
  return subscriptions.filter(({ status }) => status === "active").length;
}

/**
 * Publishes a notification for programs, and leaves a notice for each person who hears it. Once this has returned,
 * no fault can lose it. SNS takes a message that matches no subscription without complaint, hence `unheard`.
 */
export async function sendNotification(
  services: Services,
  notification: AlertNotification,
): Promise<{ unheard?: true }> {
  const { alertId, team, severity, event = "opened", danger } = notification;
  if (team === PROBE.team) {
    // A repeat of an old probe's alert must not stand in for a new probe that failed.
    if (event === "opened") await publishProbe(services);
    return {};
  }
  // First, so that a subscription which the sweep is taking over gets this, the notice or both.
  await publishAlert(services, notification);
  const listeners = (await listTeamSubscriptions(services, team)).filter((one) => hears(one, notification));
  const kind = danger || severity === "urgent" ? "danger" : "routine";
  if ((await leaveNotices(services, listeners, { kind, alertId, team, severity, event })) > 0) return {};
  // Below the local backend's log level, since having no subscriber is usual there.
  services.logger.info(UNHEARD_MESSAGE, { alertId });
  return { unheard: true };
}

/** Sends a test to all of a team's subscriptions, by the path that its alerts take. Gives how many are active. */
export async function sendTestMessage(services: Services, team: string): Promise<number> {
  await publishTest(services, team);
  const notice = { kind: "test", alertId: "test", team, severity: "urgent" } as const;
  return leaveNotices(services, await listTeamSubscriptions(services, team), notice);
}
