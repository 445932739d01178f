import type { Services } from "../../services.ts";
import { hasSubscriber } from "../../store/messaging/subscriptions.ts";
import { type Notification, notifyTeam } from "../../store/messaging/topic.ts";
import { UNHEARD_MESSAGE } from "../../wiring.ts";

export interface AlertNotification extends Notification {
  /** It falls under the safety promise, so it never waits to be merged with routine warnings. */
  danger: boolean;
  /** The alert is urgent, and the team has left it unanswered. */
  unanswered: boolean;
}

/** SNS takes a message that matches no subscription without complaint. Failing to find out must not fail the sending. */
async function checkUnheard(services: Services, alertId: string, team: string): Promise<true | undefined> {
  try {
    if (await hasSubscriber(services, team)) return undefined;
  } catch (error) {
    services.logger.error("The subscriptions could not be listed", { alertId, error });
    return undefined;
  }
  // Below the local backend's log level, since having no subscriber is usual there.
  services.logger.info(UNHEARD_MESSAGE, { alertId });
  return true;
}

/** Hands a notification over for delivery. Once this has returned, no fault can lose it. */
export async function sendNotification(
  services: Services,
  notification: AlertNotification,
): Promise<{ unheard?: true }> {
  await notifyTeam(services, notification);
  return { unheard: await checkUnheard(services, notification.alertId, notification.team) };
}
