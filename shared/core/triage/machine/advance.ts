import type { JournalEntry } from "../alerts/journal.ts";
import { CONDITION_RULES } from "../rules/rules.ts";
import { changeCare, isWatching, readCare } from "./care.ts";
import { followCondition, pruneEpisodes } from "./episodes.ts";
import { tellDueDangers } from "./follow-up.ts";
import {
  act,
  isUnheard,
  listMessages,
  markSent,
  nextReminderAt,
  type Refusal,
  sendDueReminders,
  tell,
} from "./lifecycle.ts";
import { countsFrom, isAwaited } from "./obligations.ts";
import { takeInReading } from "./readings.ts";
import type { Message, Step, TriageEvent, TriageState } from "./state.ts";

export interface Outcome {
  state: TriageState;
  journal: JournalEntry[];
  /** All that is waiting to be sent. Each is given again until its `sent` event. */
  messages: Message[];
  /** When a tick is next needed. Infinity if never. */
  wakeAt: number;
  /** Why a clinician's action changed nothing. */
  refused?: Refusal;
}

const MOST_SEEN = 40;

const TIMED_RULES = CONDITION_RULES.filter(({ dueAt }) => dueAt);

function passTime(step: Step): void {
  tellDueDangers(step);
  for (const rule of CONDITION_RULES) {
    if (!isWatching(step, rule) && (rule.dueAt || rule.whilePaused)) followCondition(step, rule, "off");
    else if (rule.dueAt) followCondition(step, rule, { receivedAt: step.now });
  }
  sendDueReminders(step);
}

function findWakeAt(step: Step): number {
  const { now, policy, care } = step;
  let wakeAt =
    step.pausedSince === undefined ? Number.POSITIVE_INFINITY : (care.pausedUntil ?? Number.POSITIVE_INFINITY);
  for (const one of step.obligations) {
    if (isAwaited(one)) wakeAt = Math.min(wakeAt, one.dueAt, countsFrom(one) > now ? countsFrom(one) : one.dueAt);
  }
  for (const alert of step.episodes) wakeAt = Math.min(wakeAt, nextReminderAt(alert, now, policy));
  for (const rule of TIMED_RULES) {
    const dueAt =
      policy.rules[rule.name].enabled && isWatching(step, rule) && rule.dueAt?.(step, policy.rules[rule.name]);
    if (dueAt && dueAt > now) wakeAt = Math.min(wakeAt, dueAt);
  }
  return wakeAt;
}

/** Whether a reading's revision or an action is new. It is remembered if so. */
function isNew(step: Step, id: string, revision: number): boolean {
  if (step.seen.some((seen) => seen[0] === id && seen[1] >= revision)) return false;
  step.seen = [...step.seen.slice(1 - MOST_SEEN), [id, revision]];
  return true;
}

function applyEvent(step: Step, event: TriageEvent): Refusal | undefined {
  if (event.type === "care") {
    step.policy = event.policy;
    changeCare(step, event.care);
  }
  readCare(step);
  if (event.type === "reading" && isNew(step, event.reading.id, event.reading.revision)) takeInReading(step, event);
  if (event.type === "reading" || event.type === "tick") passTime(step);
  if (event.type === "baseline-reset") step.resetDay = event.fromDay - 1;
  if (event.type === "sent") markSent(step, event.message, event.unheard);
  if (event.type === "audible") {
    for (const alert of step.episodes) if (alert.id === event.alertId && isUnheard(alert)) tell(step, alert, "opened");
  }
  if (!("id" in event) || step.seen.some(([id]) => id === event.id)) return undefined;
  const refused = act(step, event);
  if (!refused) isNew(step, event.id, 0);
  return refused;
}

/**
 * Triage's one step. It changes nothing that it is given, and repeating an event changes nothing. The backend, `replay`
 * and the policy's preview all call it. Readings and ticks also do whatever time has made due.
 */
export function advance(before: TriageState, event: TriageEvent, now: number): Outcome {
  const step: Step = {
    ...before,
    now,
    journal: [],
    pausedSince: undefined,
    reviewOn: undefined,
    episodes: before.episodes.map((alert) => ({ ...alert })),
    obligations: before.obligations.map((one) => ({ ...one })),
  };
  const refused = applyEvent(step, event);
  const wakeAt = findWakeAt(step);
  if (step.episodes.length > before.episodes.length) {
    step.episodes = pruneEpisodes(step.episodes, ({ status }) => status !== "resolved");
  }
  const { now: _now, pausedSince: _pausedSince, reviewOn: _reviewOn, journal, ...state } = step;
  return { state, journal, messages: listMessages(state), wakeAt, refused };
}
