import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { SITTING } from "../baseline/sittings.ts";
import type { TriageReading } from "../reading.ts";
import { isAverage } from "../rules/dangers.ts";
import type { Finding } from "../rules/rule.ts";
import { countsFrom, isAsGrave, isAwaited, raise, readingOf, WEEK_MS } from "./obligations.ts";
import { followsInSync, isReassuring, isRetake, isSameSync, SYNC_MS } from "./retakes.ts";
import type { Obligation, Step } from "./state.ts";

/** Follows up the obligations: which are answered by a later reading, and which are now due to be told. */

const MOST_OBLIGATIONS = 100;

const arrivedApartMs = (left: TriageReading, right: TriageReading): number =>
  Math.abs((left.receipt?.at ?? 0) - (right.receipt?.at ?? 0));

/** Whether two readings were taken this close together. Equal times may come from a stopped clock, so they must also have arrived together. */
function areWithin(withinMs: number, left: TriageReading, right: TriageReading): boolean {
  return left.time === right.time
    ? arrivedApartMs(left, right) <= HOUR_MS
    : Math.abs(left.time - right.time) <= withinMs;
}

/** A refused request or a missing file with no usable time. Only its numbers can show that it was sent again. */
const isBareStatement = ({ clock, cause }: TriageReading): boolean =>
  Boolean(clock) && (cause === "unreadable-file" || cause === "upload-incomplete");

function areCopies(left: TriageReading, right: TriageReading): boolean {
  const alike = (["systolic", "diastolic", "pulse"] as const).every((key) => left[key] === right[key]);
  if ((left.duplicateOf ?? left.id) === (right.duplicateOf ?? right.id)) return true;
  if (isBareStatement(left) || isBareStatement(right)) return alike && arrivedApartMs(left, right) <= SYNC_MS;
  return alike && !left.clock && areWithin(0, left, right);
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

/** Whether a danger is an average, and the team has been told of a part that is as grave. */
function isExplained(one: Obligation, obligations: readonly Obligation[]): boolean {
  const explains = (part: Obligation, reading = readingOf(part)): boolean =>
    !reading.excluded && !isAverage(reading) && isPartOf(reading, readingOf(one)) && isAsGrave(part, one);
  return one.bounds.length > 0 && isAverage(readingOf(one)) && obligations.some((part) => part.told && explains(part));
}

/** Whether another doubted danger on the same side came within a day, and neither has been cleared. */
function isRepeated(one: Obligation, { obligations, now, policy }: Step): boolean {
  const stands = (other: Obligation): boolean =>
    Boolean(other.doubt) && !other.answer?.reassures && countsFrom(other) <= now && !isExplained(other, obligations);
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
    if (!isExplained(one, obligations)) raise(step, one, finding, "danger", one.side === "symptom" ? words : undefined);
    one.told = true;
  }
  step.obligations = obligations.filter(
    (one) => now <= one.dueAt + WEEK_MS + DAY_MS && !surplus.some((it) => it.one === one),
  );
}
