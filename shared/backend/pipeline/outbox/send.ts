import { randomUUID } from "node:crypto";
import { withEvent } from "../../../core/triage/alerts/lifecycle.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { type StoredAlert, updateAlert } from "../../store/items/alerts.ts";
import { getPatient } from "../../store/items/patients.ts";
import type { NotificationEvent } from "../../store/messaging/topic.ts";
import { FUNCTIONS } from "../../wiring.ts";
import { sendNotification } from "../notify/notify.ts";

/** A claim outlives the function that made it, and no more. */
const CLAIM_SECONDS = FUNCTIONS.triage.timeoutSeconds;
const ESCALATION_BACKOFF = 4;

/** Marks an alert as having something to tell. Its escalation starts afresh once that is sent. */
export function queueNotification(alert: StoredAlert, event: NotificationEvent): StoredAlert {
  const number = (alert.newsCount ?? 0) + 1;
  return { ...alert, unsent: { event, number }, newsCount: number, escalateAt: undefined, escalations: 0 };
}

/** When the alert next has something to send, in ms since the epoch. */
export function sendingDueAt({ status, unsent, escalateAt, claim }: StoredAlert): number | undefined {
  if (status === "resolved") return undefined;
  const dueAt = unsent ? 0 : status === "open" && escalateAt ? Date.parse(escalateAt) : undefined;
  return dueAt !== undefined && claim ? Math.max(dueAt, Date.parse(claim.until)) : dueAt;
}

function markSent(services: Services, current: StoredAlert, sent: StoredAlert, { escalation }: Policy): StoredAlert {
  const at = services.now().toISOString();
  const released = { ...current, claim: undefined, notifiedAt: at };
  if (current.newsCount !== sent.newsCount) return released;
  const escalations = (current.escalations ?? 0) + (sent.unsent ? 0 : 1);
  const again = current.severity === "urgent" && escalations < escalation.times;
  const waitSeconds = 60 * escalation.afterMinutes * ESCALATION_BACKOFF ** escalations;
  const escalateAt = again ? secondsFromNow(services, waitSeconds).toISOString() : undefined;
  const marked = { ...released, unsent: undefined, escalations, escalateAt };
  return sent.unsent ? marked : withEvent({ ...marked, escalatedAt: at }, { type: "escalated", at });
}

/** Claims, sends, marks as sent. A failure between the last two sends it twice, which is the lesser harm. */
export async function sendIfDue(services: Services, alert: StoredAlert, policy: Policy): Promise<StoredAlert> {
  const isDue = (one: StoredAlert): boolean =>
    (sendingDueAt(one) ?? Number.POSITIVE_INFINITY) <= services.now().getTime();
  if (!isDue(alert)) return alert;
  const claim = { token: randomUUID(), until: secondsFromNow(services, CLAIM_SECONDS).toISOString() };
  const whileClaimed = (change: (current: StoredAlert) => StoredAlert): Promise<StoredAlert | undefined> =>
    updateAlert(services, alert.id, (current) => (current?.claim?.token === claim.token ? change(current) : undefined));
  let marked: StoredAlert | undefined;
  try {
    const claimed = await updateAlert(services, alert.id, (current) =>
      current && isDue(current) ? { ...current, claim } : undefined,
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
      danger: claimed.severity === "urgent" || claimed.rule === "unconfirmed-extreme",
      unanswered: event === "escalated",
    });
    marked = await whileClaimed((current) => markSent(services, { ...current, unheard }, claimed, policy));
  } catch (error) {
    // If this fails too, the claim runs out by itself.
    await whileClaimed((current) => ({ ...current, claim: undefined })).catch(() => {});
    throw error;
  }
  return marked ? sendIfDue(services, marked, policy) : alert;
}
