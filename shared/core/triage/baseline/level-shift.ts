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
  /** The threshold is at least this many shifts, as a level wanders however little its days scatter. */
  leastShifts?: number;
  /** The mean has a memory of this many days, and so follows a level that wanders. Without it, all days weigh alike. */
  memoryDays?: number;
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

/** Set by hand, in days of the calendar. */
const STALE = {
  /** A run ends at a longer pause, or when it is this old and still not believed: it would date a shift too early. */
  pauseDays: 35,
  runDays: 70,
  /** After a longer pause the level is learned afresh. */
  levelDays: 180,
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

/** What is known of a level up to some day. */
export interface Watch {
  /** The index of its first day. */
  start: number;
  mean: number;
  /** The moving average of the residuals, and the sum of its squares that makes the spread. */
  smoothed: number;
  squares: number;
  /** The runs that are alive: at most one a side. */
  shifts: readonly Shift[];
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

/** A run with the day at `at` added to its cumulative sum. */
function extendRun(run: Shift, days: readonly DailyMean[], at: number, parameters: ShiftParameters): Shift {
  const { shift, evidence, leastShifts = 0 } = parameters;
  const { sign, before } = run;
  const excess = sign * clipResidual(days[at].value - before.mean, parameters) - shift / 2;
  const shortest = Math.max(leastShifts * shift, (CUSUM.thresholdScale * evidence * before.spread ** 2) / shift);
  const threshold = shortest * Math.max(1, (at + 1 - before.end) / (EXCURSION_DAYS + 1)) ** CUSUM.thresholdGrowth;
  const sum = Math.min(run.sum + weighDay(days[at]) * excess, CUSUM.mostThresholds * threshold);
  let { believedAt } = run;
  if (believedAt === undefined && sum >= threshold && excess > 0 && outlastsExcursion(days, at, run, parameters)) {
    believedAt = at;
  }
  return { sign, before, sum, believedAt, found: believedAt !== undefined && sum >= threshold };
}

/** Whether a shift has lasted long enough to be the baseline, and to have been reported first. */
function hasSettled({ found, before, believedAt = 0 }: Shift, at: number, { learningDays }: ShiftParameters): boolean {
  return found && at + 1 - before.end >= learningDays + EXCURSION_DAYS && at - believedAt >= EXCURSION_DAYS;
}

function beginWatch(days: readonly DailyMean[], start: number, priorSpread: number): Watch {
  return { start, mean: days[start].value, smoothed: 0, squares: CUSUM.priorDays * priorSpread ** 2, shifts: [] };
}

function levelUpTo({ start, mean, squares }: Watch, end: number): Level {
  return { start, end, mean, spread: Math.sqrt(squares / (CUSUM.priorDays + end - start - 1)) };
}

/** The runs that are alive after the day at `at`, which may begin one. */
function followRuns(watch: Watch, days: readonly DailyMean[], at: number, parameters: ShiftParameters): Shift[] {
  const { day, value } = days[at];
  const sign = value > watch.mean ? 1 : -1;
  const runs = watch.shifts.filter(
    ({ before, believedAt }) =>
      day - days[at - 1].day <= STALE.pauseDays &&
      (believedAt !== undefined || day - days[before.end].day <= STALE.runDays),
  );
  const departs = at - watch.start >= parameters.learningDays && sign * (value - watch.mean) > parameters.shift / 2;
  if (departs && !runs.some((run) => run.sign === sign)) {
    runs.push({ sign, before: levelUpTo(watch, at), sum: 0, believedAt: undefined, found: false });
  }
  return runs.map((run) => extendRun(run, days, at, parameters)).filter(({ sum }) => sum > 0);
}

/**
 * Takes the day at `at` into a two-sided cumulative sum (Page's CUSUM) of clipped residuals.
 * A drift too slow to move the mean by half of `shift` within the days given is not found.
 */
export function followDay(
  watch: Watch | undefined,
  days: readonly DailyMean[],
  at: number,
  parameters: ShiftParameters,
): Watch {
  const { day, value } = days[at];
  if (!watch || day - days[at - 1].day > STALE.levelDays) return beginWatch(days, at, parameters.typicalSpread);
  const { start, mean } = watch;
  const residual = value - mean;
  const isCalm = watch.shifts.length === 0 && Math.abs(residual) <= parameters.shift / 2;
  const shifts = isCalm ? watch.shifts : followRuns(watch, days, at, parameters);
  const left = shifts.find((run) => hasSettled(run, at, parameters))?.before;
  if (left) {
    let settled = beginWatch(days, left.end, left.spread);
    for (let next = left.end + 1; next <= at; next++) settled = followDay(settled, days, next, parameters);
    return settled;
  }
  const { smoothing } = CUSUM;
  const smoothed = smoothing * watch.smoothed + (1 - smoothing) * clipResidual(residual, parameters);
  const squares = watch.squares + (weighDay(days[at]) * smoothed * smoothed * (1 + smoothing)) / (1 - smoothing);
  const weight = 1 / Math.min(at + 1 - start, parameters.memoryDays ?? Number.POSITIVE_INFINITY);
  return { start, mean: mean + weight * residual, smoothed, squares, shifts };
}

/** The level that the days before `end` are compared with, once it has been learned. */
export function findBaseline(watch: Watch, end: number, { learningDays }: ShiftParameters): Level | undefined {
  if (end - watch.start < learningDays) return undefined;
  return watch.shifts.find(({ believedAt }) => believedAt !== undefined)?.before ?? levelUpTo(watch, end);
}
