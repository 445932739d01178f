import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import type { Alert } from "../alerts/alert.ts";
import type { Policy } from "../rules/rule.ts";

/** Taken off each time that is promised as a maximum: a minute for the sweep to notice, and a minute for delivery. */
export const DELIVERY_MS = 2 * MINUTE_MS;

const BACKOFF = 4;

/** Whether the alert falls under the safety promise. One from before the promise says so only by its kind. */
export function isDanger({ danger, severity, rule, quiet }: Alert): boolean {
  return danger ?? (severity === "urgent" || (rule === "unconfirmed-extreme" && !quiet));
}

/** Whether the alert is sent until somebody resolves it. */
export function keepsReminding({ severity, status, withdrawn }: Alert): boolean {
  return severity === "urgent" && status !== "resolved" && !withdrawn;
}

/** How long an unacknowledged urgent alert waits after being sent. The first waits are short, and there is no last. */
export function reminderWaitMs(remindersSent: number, { escalation, promise }: Policy): number {
  const longestMs = promise.reminderHours * HOUR_MS - DELIVERY_MS;
  if (remindersSent >= escalation.times) return longestMs;
  return Math.min(longestMs, escalation.afterMinutes * MINUTE_MS * BACKOFF ** remindersSent);
}

/** When an urgent alert that was acknowledged and left unresolved opens again. */
export function reopensAt(alert: Alert, { promise }: Policy): number | undefined {
  const { status, acknowledged, danger } = alert;
  if (status !== "acknowledged" || !acknowledged || !danger || !keepsReminding(alert)) return undefined;
  return Date.parse(acknowledged.at) + promise.unresolvedHours * HOUR_MS;
}

/**
 * What a further danger does to the alert that it joins. A warning is sent once, so it must be sent again. An open
 * urgent alert has its next reminder brought forward. An acknowledged one is left for a few hours to whoever has it.
 */
export function answerFurtherDanger(alert: Alert, now: number, { promise }: Policy): "send" | "hasten" | "wait" {
  if (!keepsReminding(alert)) return "send";
  if (!alert.acknowledged) return "hasten";
  return now - Date.parse(alert.acknowledged.at) >= promise.acknowledgedHours * HOUR_MS ? "send" : "wait";
}
