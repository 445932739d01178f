import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../core/time/days.ts";
import type { AlertState, MessageEvent } from "../../../core/triage/machine/state.ts";
import type { Episode } from "../../../core/triage/rules/episode.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { READING_RULES } from "../../../core/triage/rules/rules.ts";
import type { StoredAlert } from "../items/alerts.ts";

/** Earlier releases kept an alert's reminders on its item. */
export interface EarlierAlert extends StoredAlert {
  unsent?: { event: MessageEvent };
  escalateAt?: string;
  escalations?: number;
  heldUntil?: string;
}

/** An urgent alert from before the safety promise comes under it if anything happened to it this recently. */
const ADOPTED_MS = 7 * DAY_MS;

function findRemindAt(alert: EarlierAlert, now: number, { promise }: Policy): number | undefined {
  const { status, severity, withdrawn, danger, escalateAt, heldUntil, acknowledged, unsent } = alert;
  if (severity !== "urgent" || status === "resolved" || withdrawn || (unsent && status === "open")) return undefined;
  const held = heldUntil ? Date.parse(heldUntil) : 0;
  if (status === "open" && escalateAt) return Math.max(Date.parse(escalateAt), held);
  const reopensAt = acknowledged ? Date.parse(acknowledged.at) + promise.unresolvedHours * HOUR_MS : 0;
  if (danger) return Math.max(reopensAt, held, now);
  const lastEventAt = Math.max(...[alert.lastSeenAt, ...alert.events.map(({ at }) => at)].map(Date.parse));
  if (now - lastEventAt > ADOPTED_MS) return undefined;
  // Its id picks a moment within the usual wait, so that a whole clinic's are not sent together, nor mid-deployment.
  const share = Number.parseInt(alert.id.slice(-4), 16) / 2 ** 16;
  const waitMs = (status === "open" ? promise.reminderHours : promise.unresolvedHours) * HOUR_MS;
  return Math.max(reopensAt, Math.round(now + Math.max(share * waitMs, 5 * MINUTE_MS)));
}

/** How grave its worst reading is, by the rule that it met. */
function findGravity({ rule, figures, worst }: StoredAlert, policy: Policy): number {
  const met = READING_RULES.find(({ name }) => name === (figures.wouldBe ?? rule));
  const reading = worst && { ...worst, id: worst.recordingId, revision: 0, time: 0, day: 0 };
  return (met && reading && met.judge(reading, policy.rules[met.name], policy)?.gravity) || 0;
}

/** The machine's state of an alert that it does not hold, from the alert's item. Without an `episode`, nothing joins it. */
export function recallAlert(alert: EarlierAlert, now: number, policy: Policy, episode?: Episode): AlertState {
  const { id, rule, status, severity, quiet, withdrawn, unsent, sequence } = alert;
  const handled = alert.resolved ?? alert.acknowledged;
  const seenAt = Date.parse(alert.lastSeenAt);
  const isDanger = alert.danger ?? (severity === "urgent" || (rule === "unconfirmed-extreme" && !quiet));
  return {
    ...(episode ?? { variant: "", from: seenAt, to: seenAt, severity, grades: [], quiet, ended: true }),
    id,
    rule,
    status,
    handledAt: handled && status !== "open" ? Date.parse(handled.at) : undefined,
    changed: sequence,
    danger: isDanger || undefined,
    withdrawn,
    revisedIds: episode?.ended ? alert.discarded.slice(-10).map(({ recordingId }) => recordingId) : undefined,
    gravity: findGravity(alert, policy),
    unsent: unsent && status !== "resolved" ? { event: unsent.event, number: 0 } : undefined,
    sentAt: alert.notifiedAt ? Date.parse(alert.notifiedAt) : undefined,
    unheard: alert.danger && alert.unheard,
    reminders: alert.escalations,
    unanswered: (status === "open" && alert.escalatedAt !== undefined) || undefined,
    remindAt: findRemindAt(alert, now, policy),
  };
}
