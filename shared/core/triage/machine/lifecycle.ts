import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import type { Happening } from "../alerts/journal.ts";
import { nextOpening } from "../rules/hours.ts";
import type { Policy } from "../rules/rule.ts";
import type { AlertState, ClinicianAction, Message, MessageEvent, Step, TriageState } from "./state.ts";

/** An alert's life once it is open: its messages, its reminders, and what clinicians do about it. */

/** Taken off each time that is promised as a maximum: a minute for the sweep to notice, and a minute for delivery. */
export const DELIVERY_MS = 2 * MINUTE_MS;

const BACKOFF = 4;

export type Refusal = "stale" | "resolved" | "unknown";

/** Writes what has just happened to an alert in the journal. */
export function record(step: Step, alert: AlertState, happening: Happening): void {
  const { id, rule, status, danger, withdrawn } = alert;
  const sequence = ++step.sequence;
  // A reminder must not make the acknowledgement that it asks for stale.
  if (happening.type !== "escalated") alert.changed = sequence;
  const standing = { id, patientId: step.patientId, team: step.care.team, rule, status, danger, withdrawn };
  step.journal.push({ ...happening, sequence, at: step.now, standing });
}

/** Whether the alert is sent until somebody resolves it. */
export function keepsReminding({ severity, status, withdrawn, quiet }: AlertState): boolean {
  return severity === "urgent" && status !== "resolved" && !withdrawn && !quiet;
}

/** How long an unacknowledged urgent alert waits after being sent. The first waits are short, and there is no last. */
function reminderWaitMs(remindersSent: number, { escalation, promise }: Policy): number {
  const longestMs = promise.reminderHours * HOUR_MS - DELIVERY_MS;
  if (remindersSent >= escalation.times) return longestMs;
  return Math.min(longestMs, escalation.afterMinutes * MINUTE_MS * BACKOFF ** remindersSent);
}

/** Stops an alert's message and its reminders. */
export function hush(alert: AlertState): void {
  Object.assign(alert, { unsent: undefined, remindAt: undefined, reminders: 0, unanswered: undefined });
}

/** Queues a message. The wait for a reminder starts once it has left. */
export function tell(step: Step, alert: AlertState, event: MessageEvent): void {
  alert.unsent = { event, number: ++step.sequence };
  alert.remindAt = undefined;
}

export function openAgain(alert: AlertState): void {
  Object.assign(alert, { status: "open", handledAt: undefined, withdrawn: undefined });
}

export function resolve(step: Step, alert: AlertState, { by, note }: { by?: string; note?: string }): void {
  hush(alert);
  Object.assign(alert, { status: "resolved", handledAt: step.now });
  record(step, alert, { type: "resolved", by, note });
}

/** Whether a further danger calls the team again at once. If the alert is unanswered, its reminder comes sooner. */
export function callsAgain(step: Step, alert: AlertState): boolean {
  const { handledAt, remindAt = Number.POSITIVE_INFINITY, sentAt, unsent } = alert;
  if (handledAt === undefined && unsent) return false;
  // A warning is sent once, so it must be sent again. An acknowledged alert is left for a few hours to whoever has it.
  if (!keepsReminding(alert)) return true;
  if (handledAt !== undefined) return step.now - handledAt >= step.policy.promise.acknowledgedHours * HOUR_MS;
  alert.remindAt = Math.min(remindAt, (sentAt ?? 0) + reminderWaitMs(0, step.policy));
  return false;
}

/** Applies what a clinician did, or says why not. The first to act stays on the alert, and a later note is kept. */
export function act(step: Step, { type, alertId, by, note, saw, recalled }: ClinicianAction): Refusal | undefined {
  const held = step.episodes.find(({ id }) => id === alertId);
  const alert = held ?? (recalled && { ...recalled });
  if (!alert) return "unknown";
  const status = ({ acknowledge: "acknowledged", resolve: "resolved", reopen: "open" } as const)[type];
  if (alert.status === "resolved" && type === "acknowledge") return "resolved";
  if (saw !== undefined && saw < alert.changed) return "stale";
  if (!held) step.episodes.unshift(alert);
  step.sequence = Math.max(step.sequence, alert.changed);
  if (alert.status === status) return note ? void record(step, alert, { type: "noted", by, note }) : undefined;
  if (status === "resolved") return void resolve(step, alert, { by, note });
  // News that has yet to leave still goes to the rest of the team.
  const news = alert.unsent?.event === "escalated" ? undefined : alert.unsent;
  hush(alert);
  if (status === "open") openAgain(alert);
  else Object.assign(alert, { status, handledAt: step.now, unsent: news });
  const waitMs = status === "open" ? reminderWaitMs(0, step.policy) : step.policy.promise.unresolvedHours * HOUR_MS;
  if (keepsReminding(alert)) alert.remindAt = step.now + waitMs;
  record(step, alert, { type: status === "open" ? "reopened" : status, by, note });
  return undefined;
}

/** Takes in that a message has left. One that newer news has replaced meanwhile changes nothing. */
export function markSent(
  step: Step,
  { alertId, number }: Pick<Message, "alertId" | "number">,
  unheard?: boolean,
): void {
  const alert = step.episodes.find(({ id, unsent }) => id === alertId && unsent?.number === number);
  if (!alert) return;
  const reminded = alert.unsent?.event === "escalated";
  const reminders = reminded ? (alert.reminders ?? 0) + 1 : 0;
  Object.assign(alert, { unsent: undefined, sentAt: step.now, unheard, reminders });
  alert.unanswered ||= reminded || undefined;
  if (alert.status === "open" && keepsReminding(alert))
    alert.remindAt = step.now + reminderWaitMs(reminders, step.policy);
  record(step, alert, { type: reminded ? "escalated" : "sent", unheard });
}

/** Whether a danger's last message reached nobody, and nobody has come upon it since. */
export function isUnheard({ unheard, danger, status, withdrawn, unsent }: AlertState): boolean {
  return Boolean(unheard && danger && status === "open" && !withdrawn && !unsent);
}

/** Reminders wait for the team's hours. Infinity if the alert has none to come. */
export function nextReminderAt({ remindAt }: AlertState, now: number, { hours }: Policy): number {
  return remindAt === undefined ? Number.POSITIVE_INFINITY : nextOpening(hours, Math.max(remindAt, now));
}

export function sendDueReminders(step: Step): void {
  for (const alert of step.episodes) {
    if (nextReminderAt(alert, step.now, step.policy) > step.now) continue;
    const reopens = alert.status === "acknowledged";
    if (reopens) {
      openAgain(alert);
      record(step, alert, { type: "reopened", note: "It was acknowledged, but not resolved." });
    }
    tell(step, alert, reopens ? "reopened" : "escalated");
  }
}

/** A message is for the team that the patient has when it leaves. */
export function toMessage(
  { care }: Pick<TriageState, "care">,
  alert: AlertState,
  event: MessageEvent,
  number = 0,
): Message {
  const { id: alertId, severity, danger = false, unanswered = false } = alert;
  return { alertId, number, team: care.team, severity, event, danger, unanswered: unanswered || event === "escalated" };
}

/** What is waiting to be sent. Each stays so until its `sent` event. */
export function listMessages(state: Pick<TriageState, "care" | "episodes">): Message[] {
  const waiting = state.episodes.filter(({ unsent }) => unsent);
  return waiting.map((alert) => toMessage(state, alert, alert.unsent?.event ?? "opened", alert.unsent?.number));
}
