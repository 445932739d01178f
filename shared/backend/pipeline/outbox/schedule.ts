import { DAY_MS, HOUR_MS, isoTime } from "../../../core/time/days.ts";
import { reopenAlert, withEvent } from "../../../core/triage/alerts/lifecycle.ts";
import { keepsReminding, reminderWaitMs, reopensAt } from "../../../core/triage/promise/reminders.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { StoredAlert } from "../../store/items/alerts.ts";
import type { NotificationEvent } from "../../store/messaging/topic.ts";

/** When each stored alert is next sent. The times themselves are the safety promise's: see `promise/reminders.ts`. */

/** An urgent alert from before the safety promise comes under it if anything happened to it this recently. */
const ADOPTED_MS = 7 * DAY_MS;

/** Marks an alert as having something to tell. Its reminders start afresh once that is sent. */
export function queueNotification(alert: StoredAlert, event: NotificationEvent): StoredAlert {
  const number = (alert.newsCount ?? 0) + 1;
  return {
    ...alert,
    unsent: { event, number },
    newsCount: number,
    escalateAt: undefined,
    escalations: 0,
    heldUntil: undefined,
  };
}

function reminderDueAt(alert: StoredAlert, policy: Policy): number | undefined {
  const { status, escalateAt, heldUntil } = alert;
  const dueAt =
    status === "open" && escalateAt && keepsReminding(alert) ? Date.parse(escalateAt) : reopensAt(alert, policy);
  return dueAt !== undefined && heldUntil ? Math.max(dueAt, Date.parse(heldUntil)) : dueAt;
}

/** When the alert next has something to send, in ms since the epoch. */
export function sendingDueAt(alert: StoredAlert, policy: Policy): number | undefined {
  if (alert.status === "resolved") return undefined;
  const dueAt = alert.unsent ? 0 : reminderDueAt(alert, policy);
  return dueAt !== undefined && alert.claim ? Math.max(dueAt, Date.parse(alert.claim.until)) : dueAt;
}

/** An acknowledged alert whose reminder is due opens again first. */
export function reopenIfUnresolved(alert: StoredAlert, now: number): StoredAlert {
  if (alert.unsent || alert.status !== "acknowledged") return alert;
  const note = "It was acknowledged, but not resolved.";
  return queueNotification(reopenAlert(alert, { at: isoTime(now), note }), "reopened");
}

/** Brings the next reminder forward to now, or to the shortest wait after the last message. */
export function hastenReminder(alert: StoredAlert, now: number, policy: Policy): StoredAlert {
  if (alert.unsent || !alert.notifiedAt) return alert;
  const soonest = Math.max(now, Date.parse(alert.notifiedAt) + reminderWaitMs(0, policy));
  const escalateAt = isoTime(Math.min(soonest, reminderDueAt(alert, policy) ?? soonest));
  return { ...alert, escalateAt, heldUntil: undefined };
}

/** The alert once `sent` has gone out. News that came during the sending stays unsent. */
export function markSent(current: StoredAlert, sent: StoredAlert, now: number, policy: Policy): StoredAlert {
  const at = isoTime(now);
  const released = { ...current, claim: undefined, notifiedAt: at };
  if (current.newsCount !== sent.newsCount) return released;
  const escalations = (current.escalations ?? 0) + (sent.unsent ? 0 : 1);
  const escalateAt = keepsReminding(current) ? isoTime(now + reminderWaitMs(escalations, policy)) : undefined;
  const marked = { ...released, unsent: undefined, escalations, escalateAt };
  return sent.unsent ? marked : withEvent({ ...marked, escalatedAt: at }, { type: "escalated", at });
}

/** The alert as a clinician reopens it. They know of it, so only its reminders start again. */
export function restartReminders(alert: StoredAlert, now: number, policy: Policy): StoredAlert {
  const escalateAt = isoTime(now + reminderWaitMs(0, policy));
  return {
    ...alert,
    unsent: undefined,
    newsCount: (alert.newsCount ?? 0) + 1,
    escalations: 0,
    escalateAt,
    withdrawn: undefined,
  };
}

/**
 * Brings a recent urgent alert from before the safety promise under it. Its id picks a moment within the usual wait,
 * so that a whole clinic's are not sent together. Undefined where there is nothing to change.
 */
export function adoptAlert(alert: StoredAlert, now: number, { promise }: Policy): StoredAlert | undefined {
  const lastEventAt = Math.max(...[alert.lastSeenAt, ...alert.events.map(({ at }) => at)].map(Date.parse));
  if (alert.danger || !keepsReminding(alert) || now - lastEventAt > ADOPTED_MS) return undefined;
  const adopted = { ...alert, danger: true };
  const open = alert.status === "open";
  if (open && (alert.escalateAt || alert.unsent)) return adopted;
  const share = Number.parseInt(alert.id.slice(-4), 16) / 2 ** 16;
  const heldUntil = isoTime(now + share * (open ? promise.reminderHours : promise.unresolvedHours) * HOUR_MS);
  return open ? { ...adopted, escalateAt: heldUntil } : { ...adopted, heldUntil };
}
