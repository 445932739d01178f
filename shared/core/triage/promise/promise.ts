import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { raiseOnReading } from "../engine/reading-episodes.ts";
import { isLate } from "../engine/slow-clock.ts";
import type { Arrival, Doubt, Step } from "../engine/step.ts";
import { isDiscardedByClinician, type TriageReading } from "../reading.ts";
import { type Finding, limitsOf, type Policy } from "../rules/rule.ts";
import { unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { type Danger, findDangers } from "./dangers.ts";
import { assessDoubt, countsFrom, type DoubtedDanger, isRepeat, startDoubt } from "./doubts.ts";

/**
 * The safety promise: doubt delays a danger, and never drops it. Every reading comes through `followUpDangers`, and
 * every passing of time through `raiseDueDoubts`. `reminders.ts` takes over once an alert has been sent.
 */

/** After an outage, the retake may be next in the queue. */
const CATCH_UP_MS = 5 * MINUTE_MS;

/** A danger in an imported log, or newly found by reprocessing, is followed up if it is this recent. */
const PAST_FOLLOWED_MS = 7 * DAY_MS;

/** Past this many, those that are settled are forgotten, and then the oldest stop waiting and are raised at once. */
const MOST_DOUBTS = 20;

/** The variant of the `unconfirmed-extreme` episode that a danger is raised in while it is doubted. */
export const doubtedVariant = ({ rule, finding }: Danger): string => `${rule.name}-${finding.variant}`;

function toUnconfirmed(danger: DoubtedDanger, repeated: boolean, policy: Policy): Finding {
  const own = limitsOf(policy, unconfirmedExtreme);
  const outcome = repeated
    ? "It is not the only such reading within a day, and no usable reading has cleared them."
    : "No usable reading has cleared it.";
  return {
    ...danger.finding,
    variant: doubtedVariant(danger),
    severity: repeated ? "urgent" : own.severity,
    summary: `Unconfirmed: ${danger.finding.summary} ${danger.doubt} ${outcome}`,
    figures: { wouldBe: danger.rule.name },
    limits: { ...policy.rules[danger.rule.name], ...own },
  };
}

/** The team must not take an old reading for a present one, nor a slow clock for an old reading. */
function noteLateness(finding: Finding, heardAt: number): Finding {
  const hours = Math.round((heardAt - finding.time) / HOUR_MS);
  const age = hours < 48 ? `${hours} hours` : `${Math.round(hours / 24)} days`;
  return { ...finding, summary: `${finding.summary} It seemed ${age} old on arrival, or the device's clock is slow.` };
}

/** Whether an earlier form of the same measurement had this danger, as grave and at least as trusted. */
function hadDanger(earlier: TriageReading, danger: Danger, policy: Policy): boolean {
  const { severity, grades } = danger.finding;
  return findDangers(earlier, policy).some(
    ({ side, doubt, finding }) =>
      side === danger.side &&
      finding.severity === severity &&
      (!doubt || Boolean(danger.doubt)) &&
      grades.every((grade, at) => !(grade >= finding.grades[at] + 1)),
  );
}

/** Whether a reading is only being looked at again, or filed away, so that nobody needs to hear of this danger. */
function isOldNews(step: Step, danger: Danger, arrival: Arrival, previous: TriageReading | undefined): boolean {
  if (!arrival.reprocessed && !arrival.imported) return false;
  if (step.now - danger.finding.time > PAST_FOLLOWED_MS) return true;
  const awaited = step.doubts.some(({ reading }) => reading.id === previous?.id);
  return previous !== undefined && !awaited && hadDanger(previous, danger, step.policy);
}

/** A copy brings only the dangers that its original lacked. A clinician's discarding of the numbers covers both. */
function findNewDangers({ history, policy }: Step, reading: TriageReading): Danger[] {
  const dangers = findDangers(reading, policy);
  const { duplicateOf } = reading;
  const original = duplicateOf && dangers.length > 0 && readingsSince(history, 0).find(({ id }) => id === duplicateOf);
  if (!original) return dangers;
  return dangers.filter(
    (danger) => !hadDanger(original, danger, policy) && !(danger.rule.bounds && isDiscardedByClinician(original)),
  );
}

/** Raises a reading's trusted dangers at once, and starts the wait on those that are doubted or late. */
export function followUpDangers(step: Step, reading: TriageReading, arrival: Arrival, previous?: TriageReading): void {
  const { policy } = step;
  const held = step.doubts.find((doubt) => doubt.reading.id === reading.id);
  const late = isLate(reading.time, arrival.receivedAt, policy);
  let waits = false;
  for (const danger of findNewDangers(step, reading)) {
    const { rule, finding, doubt } = danger;
    if (isOldNews(step, danger, arrival, previous)) {
      if (!doubt && !arrival.imported) raiseOnReading(step, rule.name, finding, { quiet: "reprocessed" });
    } else if (doubt || (late && rule.bounds)) {
      waits = true;
      if (!doubt) raiseOnReading(step, rule.name, finding, { quiet: "backlog" });
    } else {
      raiseOnReading(step, rule.name, late ? noteLateness(finding, arrival.receivedAt) : finding, { danger: true });
    }
  }
  step.doubts = step.doubts.filter((doubt) => doubt !== held);
  if (!waits) return;
  const fresh = startDoubt(reading, arrival, policy);
  // A revision, such as a file that arrives at last, never puts off the time at which the team is told.
  const dueAt = Math.min(held?.dueAt ?? Number.POSITIVE_INFINITY, Math.max(fresh.dueAt, step.now + CATCH_UP_MS));
  step.doubts.push({ ...fresh, heardAt: held?.heardAt ?? fresh.heardAt, told: held?.told ?? [], dueAt });
}

const keyOf = (danger: Danger): string => (danger.doubt ? doubtedVariant(danger) : danger.rule.name);

const isAwaited = (danger: DoubtedDanger): boolean =>
  danger.standing === "open" && !danger.of.told.includes(keyOf(danger));

function raiseDoubt(step: Step, danger: DoubtedDanger, repeated: boolean): void {
  const { late, heardAt } = danger.of;
  const finding = danger.doubt ? toUnconfirmed(danger, repeated, step.policy) : danger.finding;
  const rule = danger.doubt ? unconfirmedExtreme : danger.rule;
  const told = late ? noteLateness(finding, heardAt) : finding;
  raiseOnReading(step, rule.name, told, { danger: true, untold: !danger.doubt });
}

/** The doubts that can still matter, each marked with what has just been raised from it. */
function keepDoubts(
  { now, policy }: Step,
  doubts: readonly Doubt[],
  dangers: readonly DoubtedDanger[],
  raised: readonly DoubtedDanger[],
): Doubt[] {
  const having = (doubt: Doubt, test: (danger: DoubtedDanger) => boolean): number =>
    Number(dangers.some((danger) => danger.of === doubt && test(danger)));
  const worth = (doubt: Doubt): number =>
    having(doubt, (danger) => isAwaited(danger) && !raised.includes(danger)) +
    having(doubt, ({ standing }) => standing !== "cleared");
  // A cleared doubt is kept for a while too, in case the reading that cleared it is discarded.
  return doubts
    .filter(({ dueAt }) => now <= dueAt + policy.promise.repeatHours * HOUR_MS)
    .sort((left, right) => worth(left) - worth(right))
    .slice(-MOST_DOUBTS)
    .map((doubt) => ({ ...doubt, told: [...doubt.told, ...raised.filter(({ of }) => of === doubt).map(keyOf)] }));
}

/** Tells the team of each doubted or late danger whose wait is over, and forgets those that can no longer matter. */
export function raiseDueDoubts(step: Step): void {
  if (step.doubts.length === 0) return;
  const { now, policy } = step;
  const doubts = step.doubts.toSorted((left, right) => left.reading.time - right.reading.time);
  const dangers = doubts.flatMap((doubt) => assessDoubt(doubt, step));
  const isRepeated = (danger: DoubtedDanger): boolean => dangers.some((other) => isRepeat(danger, other, now, policy));
  // A repeat that is late still waits, since the rest of its backlog may be on its way and may clear it.
  const due = dangers
    .filter(isAwaited)
    .filter(
      (danger, at, awaited) =>
        danger.of.dueAt <= now || (danger.seemsCurrent && isRepeated(danger)) || at < awaited.length - MOST_DOUBTS,
    );
  for (const danger of due) raiseDoubt(step, danger, isRepeated(danger));
  step.doubts = keepDoubts(step, doubts, dangers, due);
}

/** When a doubt next needs looking at. Infinity if none does. */
export function nextDoubtAt(doubts: readonly Doubt[], now: number): number {
  return Math.min(...doubts.flatMap((doubt) => [doubt.dueAt, countsFrom(doubt)]).filter((time) => time > now));
}
