import { randomUUID } from "node:crypto";
import { isDanger } from "../../../core/triage/promise/reminders.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { type StoredAlert, updateAlert } from "../../store/items/alerts.ts";
import { getPatient } from "../../store/items/patients.ts";
import { FUNCTIONS } from "../../wiring.ts";
import { sendNotification } from "../notify/notify.ts";
import { markSent, reopenIfUnresolved, sendingDueAt } from "./schedule.ts";

/** A claim outlives the function that made it, and no more. */
const CLAIM_SECONDS = FUNCTIONS.triage.timeoutSeconds;

/** Claims, sends, marks as sent. A failure between the last two sends it twice, which is the lesser harm. */
export async function sendIfDue(services: Services, alert: StoredAlert, policy: Policy): Promise<StoredAlert> {
  const now = (): number => services.now().getTime();
  const isDue = (one: StoredAlert): boolean => (sendingDueAt(one, policy) ?? Number.POSITIVE_INFINITY) <= now();
  if (!isDue(alert)) return alert;
  const claim = { token: randomUUID(), until: secondsFromNow(services, CLAIM_SECONDS).toISOString() };
  const whileClaimed = (change: (current: StoredAlert) => StoredAlert): Promise<StoredAlert | undefined> =>
    updateAlert(services, alert.id, (current) => (current?.claim?.token === claim.token ? change(current) : undefined));
  let marked: StoredAlert | undefined;
  try {
    const claimed = await updateAlert(services, alert.id, (current) =>
      current && isDue(current) ? { ...reopenIfUnresolved(current, now()), claim } : undefined,
    );
    if (claimed?.claim?.token !== claim.token) return claimed ?? alert;
    const patient = await getPatient(services, alert.patientId);
    if (!patient) return claimed;
    const event = claimed.unsent?.event ?? "escalated";
    const { unheard } = await sendNotification(services, {
      alertId: alert.id,
      team: patient.team,
      severity: claimed.severity,
      event,
      danger: isDanger(claimed),
      unanswered: event === "escalated" || (claimed.status === "open" && claimed.escalatedAt !== undefined),
    });
    marked = await whileClaimed((current) => markSent({ ...current, unheard }, claimed, now(), policy));
  } catch (error) {
    // If this fails too, the claim runs out by itself.
    await whileClaimed((current) => ({ ...current, claim: undefined })).catch(() => {});
    throw error;
  }
  return marked ? sendIfDue(services, marked, policy) : alert;
}
