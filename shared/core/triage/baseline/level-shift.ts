import { clamp } from "../../signal/statistics.ts";

/** One local day's mean of a measure, and how many readings made it. */
export interface DailyMean {
  day: number;
  value: number;
  count: number;
}

export interface ShiftParameters {
  /** The standard deviation of one patient's readings, in a typical patient. */
  typicalSpread: number;
  /** The share of that variance which a day's readings have in common, so that more of them do not lessen it. */
  dayShare: number;
  /** The shift looked for. Any larger one is found sooner; one under half of it is never found. */
  shift: number;
  /** The log likelihood ratio at which a shift is believed. */
  evidence: number;
  /** Days with readings that make a baseline, at first and after each shift. */
  learningDays: number;
}

const MODEL = {
  /** Between one day's drift and the next's, as in the scoring cohort. */
  dayToDayCorrelation: 0.3,
  /** The typical spread weighs as much as this many of the patient's own days. */
  priorDays: 10,
  /** A shift is lasting once this many days, the latest among them, have moved by `movedShare` of it. */
  lastingDays: 3,
  movedShare: 0.25,
  /** A day counts as no further than this from its neighbours, in typical spreads or, if larger, the patient's daily steps. */
  spikeSpreads: 2.5,
};

export interface Level {
  /** The days that it was learned from: indexes from `start` up to `end`. */
  start: number;
  end: number;
  mean: number;
  spread: number;
}

export interface Shift {
  /** The level that was left. The shift starts at its `end`. */
  before: Level;
  /** Signed, in the measure's unit. */
  size: number;
  /** 1 or more where the shift is believed. */
  strength: number;
  /** It has lasted long enough to be the baseline. */
  settled: boolean;
}

/** Running totals of weight, weighted value and weighted square, so that any stretch of days costs the same. */
interface Totals {
  values: number[];
  weights: number[];
  sums: number[];
  squares: number[];
}

function accumulate(days: readonly DailyMean[], { dayShare, typicalSpread }: ShiftParameters): Totals {
  const [values, weights, sums, squares] = [0, 1, 1, 1].map((extra) => new Array<number>(days.length + extra));
  weights[0] = sums[0] = squares[0] = 0;
  let travel = 0;
  for (let at = 1; at < days.length; at++) travel += Math.abs(days[at].value - days[at - 1].value);
  const reach = MODEL.spikeSpreads * Math.max(typicalSpread, travel / days.length);
  for (let at = 0; at < days.length; at++) {
    const left = days[at > 0 ? at - 1 : days.length > 1 ? 1 : 0].value;
    const right = at + 1 < days.length ? days[at + 1].value : left;
    const value = clamp(days[at].value, Math.min(left, right) - reach, Math.max(left, right) + reach);
    const weight = 1 / (dayShare + (1 - dayShare) / days[at].count);
    values[at] = value;
    weights[at + 1] = weights[at] + weight;
    sums[at + 1] = sums[at] + weight * value;
    squares[at + 1] = squares[at] + weight * value * value;
  }
  return { values, weights, sums, squares };
}

function meanOf({ weights, sums }: Totals, start: number, end: number): number {
  return (sums[end] - sums[start]) / (weights[end] - weights[start]);
}

/** The variance of one reading, shrunk towards the typical: a few quiet days must not make a hair trigger. */
function varianceOf(totals: Totals, start: number, end: number, typicalSpread: number): number {
  const { squares, sums } = totals;
  const scatter = squares[end] - squares[start] - meanOf(totals, start, end) * (sums[end] - sums[start]);
  return (scatter + MODEL.priorDays * typicalSpread * typicalSpread) / (end - start - 1 + MODEL.priorDays);
}

/** The variance of a stretch's mean, in variances of one reading. Correlated days say less than independent ones. */
function uncertaintyOf({ weights }: Totals, start: number, end: number, dayShare: number): number {
  const weight = weights[end] - weights[start];
  const count = end - start;
  const carried = MODEL.dayToDayCorrelation / (1 - MODEL.dayToDayCorrelation);
  return 1 / weight + (2 * dayShare * carried * (count - 1)) / (count * count);
}

function levelOf(totals: Totals, start: number, end: number, { typicalSpread }: ShiftParameters): Level {
  return {
    start,
    end,
    mean: meanOf(totals, start, end),
    spread: Math.sqrt(varianceOf(totals, start, end, typicalSpread)),
  };
}

/** The day between `start` and `end` on which a step fits best, by the generalised likelihood ratio. */
function likeliestShift(totals: Totals, start: number, end: number, parameters: ShiftParameters): Shift | undefined {
  const { learningDays, typicalSpread, dayShare, shift } = parameters;
  let bestAt = -1;
  let bestEvidence = 0;
  for (let at = start + learningDays; at <= end - MODEL.lastingDays; at++) {
    const size = Math.abs(meanOf(totals, at, end) - meanOf(totals, start, at));
    if (size <= shift / 2) continue;
    const uncertainty = uncertaintyOf(totals, start, at, dayShare) + uncertaintyOf(totals, at, end, dayShare);
    const supposed = Math.max(size, shift);
    const evidence = (supposed * (size - supposed / 2)) / (uncertainty * varianceOf(totals, start, at, typicalSpread));
    if (evidence > bestEvidence) [bestAt, bestEvidence] = [at, evidence];
  }
  if (bestAt < 0) return undefined;
  const before = levelOf(totals, start, bestAt, parameters);
  const size = meanOf(totals, bestAt, end) - before.mean;
  const settled = end - bestAt >= learningDays + MODEL.lastingDays;
  const moved = totals.values
    .slice(bestAt, end)
    .map((value) => Math.sign(size) * (value - before.mean) >= MODEL.movedShare * shift);
  const lasting = settled || (moved.at(-1) && moved.filter(Boolean).length >= MODEL.lastingDays);
  const strength = bestEvidence / parameters.evidence;
  return { before, size, strength: lasting ? strength : Math.min(strength, 0.99), settled };
}

/**
 * Finds the level that a measure now has as its baseline, and its latest shift, by binary segmentation.
 * Nothing is carried from one call to the next, so the order in which readings arrived cannot matter.
 * A drift too slow to move the mean by half of `shift` within the days given is not found.
 */
export function findLevelShift(
  days: readonly DailyMean[],
  parameters: ShiftParameters,
): { baseline?: Level; shift?: Shift } {
  if (days.length < parameters.learningDays) return {};
  const totals = accumulate(days, parameters);
  let start = 0;
  let lastSettled: Shift | undefined;
  for (;;) {
    const latest = likeliestShift(totals, start, days.length, parameters);
    const believed = latest && latest.strength >= 1 ? latest : undefined;
    // A fresh shift must be measured from the level just before it, and not from a blend with an older one.
    const older =
      believed?.settled === false ? likeliestShift(totals, start, believed.before.end, parameters) : believed;
    if (older?.settled && older.strength >= 1) {
      lastSettled = older;
      start = older.before.end;
    } else if (believed) return { baseline: believed.before, shift: believed };
    else return { baseline: levelOf(totals, start, days.length, parameters), shift: lastSettled ?? latest };
  }
}
