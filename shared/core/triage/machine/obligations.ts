import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { SITTING } from "../baseline/sittings.ts";
import { isDiscardedByClinician, isLate, type TriageReading, withFewEvents } from "../reading.ts";
import { type Danger, findDangers, isAverage, isPlainCopy } from "../rules/dangers.ts";
import { type Finding, gradesOf, isWorse, limitsOf, type Policy } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import { unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { recordFinding, type Telling } from "./episodes.ts";
import { DELIVERY_MS } from "./lifecycle.ts";
import { findAlertToJoin, findOwnAlert } from "./reading-episodes.ts";
import { followsInSync, isReassuring, isRetake, isSameSync, SYNC_MS } from "./retakes.ts";
import type { Arrival, Obligation, Step } from "./state.ts";

/**
 * The safety promise: doubt delays a danger, and never drops it. Each danger is written down as an obligation, which
 * ends only when the team is told, a retake clears it, or a clinician discards it.
 */

/** After an outage, the retake may be next in the queue. */
const CATCH_UP_MS = 5 * MINUTE_MS;

/** A file is taken to be on its way for this long after its announcement. */
const TRANSIT_MS = 5 * MINUTE_MS;

/** How far back an import or a reprocessing is followed up, and how long a discarded retake brings its danger back. */
export const WEEK_MS = 7 * DAY_MS;

const MOST_OBLIGATIONS = 100;

export const readingOf = ({ finding }: Danger): TriageReading => finding.readings[0];

/** The rule and the variant of the alert that tells of a danger. */
export function alertKindOf({ rule, finding, doubt }: Danger): { name: RuleName; on: string; variant: string } {
  return doubt
    ? { ...unconfirmedExtreme, variant: `${rule}-${finding.variant}` }
    : { name: rule, on: "reading", variant: finding.variant };
}

const isAsGrave = (known: Danger, { side, finding }: Danger): boolean =>
  known.side === side && !isWorse(finding, { ...known.finding, grades: gradesOf(known.finding) });

/** Whether a danger adds nothing to one that is known: it is no graver, and no more trusted. */
const covers = (known: Danger, danger: Danger): boolean => isAsGrave(known, danger) && !(known.doubt && !danger.doubt);

/** A late danger is told whatever follows it. */
export const isAwaited = ({ told, answer, late }: Obligation): boolean =>
  !told && (!answer || Boolean(late && answer.reassures));

/** From when a doubted danger counts towards a repeat, and calls for a retake. */
export const countsFrom = (one: Obligation): number => (readingOf(one).pending ? one.heardAt + TRANSIT_MS : 0);

function raise(step: Step, danger: Danger, finding: Finding, telling: Telling, words?: string[]): void {
  const kind = alertKindOf(danger);
  const raised = { ...finding, variant: kind.variant };
  recordFinding(step, kind, raised, telling, findAlertToJoin(step, kind.name, raised, telling), words);
}

/** The device learns of a retake request only once it has uploaded, so the wait runs from then. */
export function toObligation(danger: Danger, heardAt: number, now: number, policy: Policy): Obligation {
  const late = isLate(danger.finding.time, heardAt, policy) || undefined;
  const own = limitsOf(policy, unconfirmedExtreme);
  const finding = danger.doubt ? { ...danger.finding, limits: { ...danger.finding.limits, ...own } } : danger.finding;
  const waits = danger.bounds.length > 0 && (late || danger.doubt);
  const waitMs = late ? policy.promise.lateMinutes * MINUTE_MS - DELIVERY_MS : own.retakeMinutes * MINUTE_MS;
  return { ...danger, finding, heardAt, late, dueAt: waits ? Math.max(heardAt + waitMs, now + CATCH_UP_MS) : now };
}

/** A revision is judged by the limits that its dangers were first judged by. */
export function judgeDangers(step: Step, { reading, policy = step.policy }: Arrival): Danger[] {
  const held = step.obligations.filter((one) => readingOf(one).id === reading.id);
  const limits = held.map(({ rule, finding }) => [rule, { ...policy.rules[rule], ...finding.limits }]);
  const judgedBy = held.length > 0 ? { ...policy, rules: { ...policy.rules, ...Object.fromEntries(limits) } } : policy;
  const near = policy.rules.symptom.pregnancy ? readingsSince(step.history, reading.time - HOUR_MS) : [];
  const earlier = [...step.obligations.map(readingOf), ...near].filter(({ id }) => id !== reading.id);
  return findDangers(reading, judgedBy, earlier)
    .filter(({ doubt }) => !doubt || held.some((one) => one.doubt) || limitsOf(policy, unconfirmedExtreme).enabled)
    .map(({ finding, ...danger }) => {
      const kept = withFewEvents(reading, Number(finding.figures?.start), Number(finding.figures?.end));
      return { ...danger, finding: { ...finding, readings: [kept] } };
    });
}

/** Whether an earlier form of the same measurement brought this danger. A clinician's discarding covers its copies too. */
function isKnown(
  step: Step,
  danger: Danger,
  { reading, policy = step.policy }: Arrival,
  previous?: TriageReading,
): boolean {
  const { name, variant } = alertKindOf(danger);
  const own = findOwnAlert(step, name, { ...danger.finding, variant });
  if (
    own &&
    !own.quiet &&
    !isWorse({ ...danger.finding, severity: danger.doubt ? own.severity : danger.finding.severity }, own)
  )
    return true;
  const original = reading.duplicateOf
    ? readingsSince(step.history, 0).find(({ id }) => id === reading.duplicateOf)
    : undefined;
  if (original && isDiscardedByClinician(original) && danger.bounds.length > 0) return true;
  return [
    ...step.obligations.filter((one) => readingOf(one).id === reading.duplicateOf),
    ...[previous, original].flatMap((form) => (form ? findDangers(form, policy) : [])),
  ].some((known) => covers(known, danger));
}

/** Writes down a reading's dangers. No revision puts one off, and only a clinician's or a copy's takes one back. */
export function takeOnDangers(step: Step, dangers: Danger[], arrival: Arrival, previous?: TriageReading): void {
  const { reading, receivedAt, reprocessed, imported, policy = step.policy } = arrival;
  for (const one of step.obligations) if (one.answer?.id === reading.id) one.answer = undefined;
  const isOwn = (one: Obligation): boolean => readingOf(one).id === reading.id;
  if (reading.overruled || (isPlainCopy(reading) && !reprocessed)) {
    step.obligations = step.obligations.filter((one) => !isOwn(one) || dangers.some(({ side }) => side === one.side));
  }
  for (const danger of dangers) {
    const held = step.obligations.find((one) => isOwn(one) && one.side === danger.side);
    const fresh = toObligation(danger, receivedAt, step.now, policy);
    if (held && covers(held, danger)) {
      if (covers(danger, held)) Object.assign(held, { finding: fresh.finding, doubt: fresh.doubt });
    } else if (!held && isKnown(step, danger, arrival, previous)) {
      // The team has heard of it, or will.
    } else if (!held && (reprocessed || imported) && step.now - reading.time > WEEK_MS) {
      if (!danger.doubt && !imported) raise(step, danger, danger.finding, "reprocessed");
    } else {
      const dueAt = Math.min(fresh.dueAt, held?.dueAt ?? fresh.dueAt);
      step.obligations = [...step.obligations.filter((one) => one !== held), { ...fresh, dueAt }];
      if (dueAt > step.now && !danger.doubt) raise(step, danger, danger.finding, "backlog");
    }
  }
}

/** Whether two readings were taken this close together. Equal times may come from a stopped clock, so they must also have arrived together. */
function areWithin(withinMs: number, left: TriageReading, right: TriageReading): boolean {
  const arrivedApartMs = Math.abs((left.receipt?.at ?? 0) - (right.receipt?.at ?? 0));
  return left.time === right.time ? arrivedApartMs <= HOUR_MS : Math.abs(left.time - right.time) <= withinMs;
}

function areCopies(left: TriageReading, right: TriageReading): boolean {
  const alike = (["systolic", "diastolic", "pulse"] as const).every((key) => left[key] === right[key]);
  return (
    (left.duplicateOf ?? left.id) === (right.duplicateOf ?? right.id) ||
    (alike && !left.clock && areWithin(0, left, right))
  );
}

function findAnswer(step: Step, one: Obligation, arrived?: TriageReading): Obligation["answer"] {
  const danger = readingOf(one);
  // Results stored before there were events give a passing run only as this cause. No retake refutes it.
  if (danger.cause === "fast-rhythm" && !danger.events) return undefined;
  const alike = step.obligations.filter((other) => other !== one && other.side === one.side);
  const isInTime = (reading: TriageReading): boolean => one.told || (reading.receipt?.at ?? 0) <= one.dueAt;
  const retake = [...(arrived ? [arrived] : []), ...readingsSince(step.history, danger.time - 2 * SYNC_MS)].find(
    (reading) =>
      (one.late ? followsInSync : isRetake)(reading, danger) &&
      isInTime(reading) &&
      isReassuring(reading, one.bounds, danger.day, step) &&
      !alike.some((other) => readingOf(other).id === reading.id),
  );
  if (retake) return { id: retake.id, reassures: true };
  const confirming = alike
    .filter(({ doubt, late }) => one.doubt && !doubt && (!late || one.late))
    .map(readingOf)
    .find((reading) => areCopies(reading, danger) || (!one.late && isRetake(reading, danger) && isInTime(reading)));
  return confirming && { id: confirming.id, reassures: false };
}

/** Notes which of the doubted and late dangers are answered, now that a reading has arrived. */
export function answerDangers(step: Step, arrived?: TriageReading): void {
  for (const one of step.obligations) {
    const matters = !one.told || (one.doubt && step.now - one.heardAt <= step.policy.promise.repeatHours * HOUR_MS);
    if (!matters || one.answer?.reassures || one.bounds.length === 0 || !(one.doubt || one.late)) continue;
    one.answer = findAnswer(step, one, arrived) ?? one.answer;
  }
}

/** A monitor averages the readings of one sitting. */
const isPartOf = (part: TriageReading, average: TriageReading): boolean =>
  isAverage(average) && areWithin(SITTING.gapMinutes * MINUTE_MS, part, average);

/** Whether another doubted danger on the same side came within a day, and neither has been cleared. */
function isRepeated(one: Obligation, { obligations, now, policy }: Step): boolean {
  const stands = (other: Obligation): boolean =>
    Boolean(other.doubt) && !other.answer?.reassures && countsFrom(other) <= now;
  return (
    stands(one) &&
    obligations.some((other) => {
      const [left, right] = [readingOf(one), readingOf(other)];
      const apartMs = Math.min(
        Math.abs(one.heardAt - other.heardAt),
        Math.abs(left.time - right.time) || Number.POSITIVE_INFINITY,
      );
      const isAnother = !areCopies(left, right) && !isPartOf(left, right) && !isPartOf(right, left);
      return other.side === one.side && stands(other) && apartMs <= policy.promise.repeatHours * HOUR_MS && isAnother;
    })
  );
}

/** A danger as the team is told of it. They must not take an old reading for a present one, nor a slow clock for an old reading. */
function describeDanger(one: Obligation, step: Step): Finding {
  const { finding, doubt, late, answer, heardAt, rule, bounds } = one;
  const repeated = isRepeated(one, step);
  const hours = Math.round((heardAt - finding.time) / HOUR_MS);
  const age = hours < 48 ? `${hours} hours` : `${Math.round(hours / 24)} days`;
  const sentences = [
    doubt ? `Unconfirmed: ${finding.summary} ${doubt}` : finding.summary,
    repeated && "It is not the only such reading within a day, and no usable reading has cleared them.",
    doubt && !repeated && !answer && bounds.length > 0 && "No usable reading has cleared it.",
    late && `It seemed ${age} old on arrival, or the device's clock is slow.`,
    answer?.reassures && "A reading that came with it, and was stamped later, is within the limits.",
  ];
  const doubted = repeated || finding.limits?.severity === "urgent" ? "urgent" : "warning";
  const severity = answer?.reassures ? "warning" : doubt ? doubted : finding.severity;
  const figures = doubt ? { ...finding.figures, wouldBe: rule } : finding.figures;
  return { ...finding, severity, figures, summary: sentences.filter(Boolean).join(" ") };
}

/** Those that would be missed least come first: told, then answered, then late ones that a later one of their sync speaks for. */
function rankForKeeping(one: Obligation, { obligations }: Step): number {
  if (!isAwaited(one)) return one.told ? 0 : 1;
  const speaksFor = (other: Obligation): boolean =>
    isAwaited(other) && other.side === one.side && followsInSync(readingOf(other), readingOf(one));
  return one.late && obligations.some((other) => speaksFor(other) && !(other.doubt && !one.doubt)) ? 2 : 3;
}

/** Tells the team of each danger whose wait is over, gravest first. `words` are those of the reading that has just come. */
export function tellDueDangers(step: Step, words?: string[]): void {
  if (step.obligations.length === 0) return;
  const { now, obligations } = step;
  const ranked =
    obligations.length > MOST_OBLIGATIONS ? obligations.map((one) => ({ one, rank: rankForKeeping(one, step) })) : [];
  const surplus = ranked
    .sort((left, right) => left.rank - right.rank || (left.one.finding.gravity ?? 0) - (right.one.finding.gravity ?? 0))
    .slice(0, -MOST_OBLIGATIONS);
  const awaited = obligations.filter(isAwaited);
  // A late repeat still waits, since the rest of its sync may be on its way. A sync's late dangers then go together.
  const first = awaited.filter(
    (one) =>
      one.dueAt <= now || (!one.late && isRepeated(one, step)) || surplus.some((it) => it.one === one && it.rank === 3),
  );
  const goesWith = (one: Obligation, other: Obligation): boolean =>
    Boolean(one.late && other.late && other.bounds.length > 0) &&
    isSameSync(readingOf(one).receipt, readingOf(other).receipt);
  const due = awaited
    .filter((one) => first.some((other) => other === one || goesWith(one, other)))
    .map((one) => ({ one, finding: describeDanger(one, step), average: Number(isAverage(readingOf(one))) }))
    .sort(
      (left, right) =>
        left.average - right.average ||
        Number(right.finding.severity === "urgent") - Number(left.finding.severity === "urgent") ||
        (right.finding.gravity ?? 0) - (left.finding.gravity ?? 0),
    );
  for (const { one, finding } of due) {
    const isToldPart = (part: Obligation): boolean =>
      Boolean(part.told) &&
      !readingOf(part).excluded &&
      !isAverage(readingOf(part)) &&
      isPartOf(readingOf(part), readingOf(one)) &&
      isAsGrave(part, one);
    if (one.bounds.length === 0 || !obligations.some(isToldPart))
      raise(step, one, finding, "danger", one.side === "symptom" ? words : undefined);
    one.told = true;
  }
  step.obligations = obligations.filter(
    (one) => now <= one.dueAt + WEEK_MS + DAY_MS && !surplus.some((it) => it.one === one),
  );
}
