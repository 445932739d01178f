import { clamp } from "../../signal/statistics.ts";

/** One local day's mean of a measure, and how many sittings made it. */
export interface DailyMean {
  day: number;
  value: number;
  sittings: number;
}

export interface ShiftParameters {
  /** The long-run standard deviation of a typical patient's days, which stands in until a patient's own is known. */
  typicalSpread: number;
  /** The shift looked for. Any larger one is found sooner; one under half of it is never found. */
  shift: number;
  /** About the log likelihood ratio at which a shift is believed. */
  evidence: number;
  /** Days with readings that make a baseline, at first and after each shift. */
  learningDays: number;
}

/** A departure of this many days or fewer is an excursion, and no shift. */
export const EXCURSION_DAYS = 3;

/** Fitted together on both simulated cohorts, with seeds below 10,000. `npm run evaluate` uses others. */
const CUSUM = {
  /** The share of a sitting's variance that the whole day has in common, so that more sittings do not lessen it. */
  dayShare: 0.3,
  /** No day counts as further from the baseline than this many shifts, or typical spreads if that is more. */
  clipShifts: 1.7,
  clipSpreads: 3,
  /** The spread is that of an exponential moving average with this memory, so that runs of bad days widen it. */
  smoothing: 0.4,
  /** The typical spread weighs as much as this many of the patient's own days. */
  priorDays: 35,
  /** The threshold grows as this power of a run's length, because a level that wanders makes long, shallow runs. */
  thresholdGrowth: 0.4,
  /** The threshold of a four-day run, over the one that `evidence` would give if the spread were known and noise normal. */
  thresholdScale: 1.25,
  /** The sum stops at this many thresholds, so that a return to the baseline empties it within days. */
  mostThresholds: 2,
  /** The rest of a run must have moved by this share of what any three days in it have. */
  lastingShare: 0.34,
};

export interface Level {
  /** The days that it was learned from: indexes from `start` up to `end`. */
  start: number;
  end: number;
  mean: number;
  spread: number;
}

/** A run of days on which one side's cumulative sum has stayed above zero. */
export interface Shift {
  /** 1 for a rise, and -1 for a fall. */
  sign: number;
  /** The level that was left. The run starts at its `end`. */
  before: Level;
  sum: number;
  /** The index of the day on which it was first believed. */
  believedAt?: number;
  /** It has been believed, and its sum is still at the threshold. */
  found: boolean;
}

export interface LevelShifts {
  /** Absent while it is being learned. */
  baseline?: Level;
  /** The runs that are alive on the latest day: at most one a side. */
  shifts: Shift[];
}

function weighDay({ sittings }: DailyMean): number {
  return 1 / (CUSUM.dayShare + (1 - CUSUM.dayShare) / sittings);
}

function clipResidual(residual: number, { shift, typicalSpread }: ShiftParameters): number {
  const reach = Math.max(CUSUM.clipShifts * shift, CUSUM.clipSpreads * typicalSpread);
  return clamp(residual, -reach, reach);
}

/** Whether a run, up to the day at `last`, is more than an excursion with ordinary days beside it. */
function outlastsExcursion(days: readonly DailyMean[], last: number, run: Shift, parameters: ShiftParameters): boolean {
  const onset = run.before.end;
  const own = days.slice(onset, last + 1);
  if (own.length < EXCURSION_DAYS) return false;
  // Three days in a row are enough after a single day without readings, on which the shift may have begun.
  if (days[last].day - days[onset].day < EXCURSION_DAYS) return days[onset].day - days[onset - 1].day === 2;
  const meanMove = (some: DailyMean[]): number => {
    let [sum, weight] = [0, 0];
    for (const day of some) {
      sum += weighDay(day) * run.sign * clipResidual(day.value - run.before.mean, parameters);
      weight += weighDay(day);
    }
    return sum / weight;
  };
  return own.every(({ day: first }) => {
    const isWithin = ({ day }: DailyMean): boolean => day >= first && day < first + EXCURSION_DAYS;
    return meanMove(own.filter((day) => !isWithin(day))) >= CUSUM.lastingShare * meanMove(own.filter(isWithin));
  });
}

/** Adds the day at `at` to a run's cumulative sum, and judges the run. */
function extendRun(run: Shift, days: readonly DailyMean[], at: number, parameters: ShiftParameters): void {
  const { shift, evidence } = parameters;
  const { mean, spread, end: onset } = run.before;
  const excess = run.sign * clipResidual(days[at].value - mean, parameters) - shift / 2;
  const shortest = (CUSUM.thresholdScale * evidence * spread * spread) / shift;
  run.sum += weighDay(days[at]) * excess;
  run.found = false;
  if (run.sum < shortest) return;
  const threshold = shortest * Math.max(1, (at + 1 - onset) / (EXCURSION_DAYS + 1)) ** CUSUM.thresholdGrowth;
  run.sum = Math.min(run.sum, CUSUM.mostThresholds * threshold);
  if (run.sum < threshold) return;
  if (run.believedAt === undefined && excess > 0 && outlastsExcursion(days, at, run, parameters)) run.believedAt = at;
  run.found = run.believedAt !== undefined;
}

/** Whether a shift has lasted long enough to be the baseline, and to have been reported first. */
function hasSettled({ found, before, believedAt = 0 }: Shift, at: number, { learningDays }: ShiftParameters): boolean {
  return found && at + 1 - before.end >= learningDays + EXCURSION_DAYS && at - believedAt >= EXCURSION_DAYS;
}

/** Follows the level that begins at `start`, until the days end or a shift from it settles. */
function followLevel(
  days: readonly DailyMean[],
  start: number,
  priorSpread: number,
  parameters: ShiftParameters,
): LevelShifts {
  const { smoothing, priorDays } = CUSUM;
  let [mean, smoothed, squares] = [days[start].value, 0, priorDays * priorSpread * priorSpread];
  const levelUpTo = (end: number): Level => ({
    start,
    end,
    mean,
    spread: Math.sqrt(squares / (priorDays + end - start - 1)),
  });
  let shifts: Shift[] = [];
  for (let at = start + 1; at < days.length; at++) {
    const residual = days[at].value - mean;
    const sign = residual > 0 ? 1 : -1;
    const departs = at - start >= parameters.learningDays && sign * residual > parameters.shift / 2;
    if (departs && !shifts.some((run) => run.sign === sign))
      shifts.push({ sign, before: levelUpTo(at), sum: 0, found: false });
    for (const run of shifts) {
      extendRun(run, days, at, parameters);
      if (run.sum <= 0) shifts = shifts.filter((other) => other !== run);
      if (hasSettled(run, at, parameters)) return followLevel(days, run.before.end, run.before.spread, parameters);
    }
    mean += residual / (at + 1 - start);
    smoothed = smoothing * smoothed + (1 - smoothing) * clipResidual(residual, parameters);
    squares += (weighDay(days[at]) * smoothed * smoothed * (1 + smoothing)) / (1 - smoothing);
  }
  return {
    baseline: shifts.find(({ believedAt }) => believedAt !== undefined)?.before ?? levelUpTo(days.length),
    shifts,
  };
}

/**
 * Finds a measure's baseline and any shift from it, by a two-sided cumulative sum (Page's CUSUM) of clipped residuals.
 * Nothing is carried from one call to the next, so the order in which readings arrived cannot matter.
 * A drift too slow to move the mean by half of `shift` within the days given is not found.
 */
export function findLevelShifts(days: readonly DailyMean[], parameters: ShiftParameters): LevelShifts {
  return days.length < parameters.learningDays
    ? { shifts: [] }
    : followLevel(days, 0, parameters.typicalSpread, parameters);
}
