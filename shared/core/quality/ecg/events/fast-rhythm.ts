import { indexOfLargest, refinePeak } from "../../../signal/envelope.ts";
import { highPass } from "../../../signal/filter.ts";
import type { Span } from "../../../signal/spans.ts";
import { median, roundTo } from "../../../signal/statistics.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";

export const FAST_RHYTHM = {
  /** From 300 to 130 a minute. */
  periodSeconds: [0.2, 0.46],
  /** What repeats sooner than the shortest period is hum or tremor. Periods are tried from here, to rule it out. */
  firstLagSeconds: 0.08,
  highPassHz: 1.5,
  windowSeconds: 2,
  stepSeconds: 1,
  /** To save time, only every so many windows are tried, and then those around one that repeats. */
  probeSteps: 3,
  /** A window repeats when it correlates this well with itself one period on. */
  correlation: 0.85,
  /** From one window to the next the period changes by less than this share. */
  periodChange: 0.12,
  shortestSeconds: 5,
  /** Where this share of the repeats are clean beats of the usual shape, the beats already tell the pulse. */
  countedShare: 0.7,
} as const;

/** A stretch in which one wave repeats `pulse` times a minute. */
export interface FastRhythm extends Span {
  pulse: number;
}

const WINDOW = toSamples(FAST_RHYTHM.windowSeconds);
const FIRST_LAG = toSamples(FAST_RHYTHM.firstLagSeconds);
const LAST_LAG = toSamples(FAST_RHYTHM.periodSeconds[1]) + 1;

/** The first lag, in seconds, at which a window repeats itself, if it is a fast heart's. */
function findPeriod(samples: Float64Array, first: number): number | undefined {
  const likeness = new Float64Array(LAST_LAG + 1);
  let power = 0;
  for (let at = first; at < first + WINDOW; at++) power += samples[at] * samples[at];
  let laterPower = power;
  for (let lag = 1; lag <= LAST_LAG; lag++) {
    laterPower += samples[first + WINDOW + lag - 1] ** 2 - samples[first + lag - 1] ** 2;
    if (lag < FIRST_LAG - 1) continue;
    let cross = 0;
    for (let at = first; at < first + WINDOW; at++) cross += samples[at] * samples[at + lag];
    // The mean of the powers, unlike their product, also asks for the same size: a dying transient does not repeat.
    likeness[lag] = (2 * cross) / (power + laterPower);
  }
  for (let lag = FIRST_LAG; lag < LAST_LAG; lag++) {
    if (!(likeness[lag] >= FAST_RHYTHM.correlation) || indexOfLargest(likeness, lag - 1, lag + 2) !== lag) continue;
    const seconds = refinePeak(likeness, lag) / TRACE.rateHz;
    return seconds >= FAST_RHYTHM.periodSeconds[0] ? seconds : undefined;
  }
  return undefined;
}

function findPeriods(samples: Float64Array): (number | undefined)[] {
  const { probeSteps } = FAST_RHYTHM;
  const stride = toSamples(FAST_RHYTHM.stepSeconds);
  const length = Math.max(0, Math.floor((samples.length - WINDOW - LAST_LAG) / stride) + 1);
  const probes = Array.from({ length: Math.ceil(length / probeSteps) }, (_, probe) =>
    findPeriod(samples, probe * probeSteps * stride),
  );
  return Array.from({ length }, (_, step) => {
    const isNear = probes[Math.floor(step / probeSteps)] ?? probes[Math.ceil(step / probeSteps)];
    return isNear && findPeriod(samples, step * stride);
  });
}

/**
 * Fast ventricular tachycardia and flutter leave no quiet for a beat to stand out from, so a beat detector takes them
 * for noise, or counts every other beat. But they repeat themselves, as noise does not. This finds such stretches,
 * unless `countedTimes`, the clean beats of the usual shape, account for them.
 */
export function findFastRhythms(trace: Float64Array, countedTimes: readonly number[]): FastRhythm[] {
  const samples = highPass(trace, TRACE.rateHz, FAST_RHYTHM.highPassHz);
  const runs: (Span & { periods: number[] })[] = [];
  for (const [step, period] of findPeriods(samples).entries()) {
    if (period === undefined) continue;
    const start = step * FAST_RHYTHM.stepSeconds;
    const end = start + FAST_RHYTHM.windowSeconds + period;
    const run = runs.at(-1);
    if (
      run &&
      start < run.end &&
      Math.abs(period / run.periods[run.periods.length - 1] - 1) < FAST_RHYTHM.periodChange
    ) {
      run.end = end;
      run.periods.push(period);
    } else runs.push({ start, end, periods: [period] });
  }
  return runs.flatMap(({ start, end, periods }) => {
    if (end - start < FAST_RHYTHM.shortestSeconds) return [];
    const period = median(periods);
    const counted = countedTimes.filter((time) => time >= start && time <= end).length;
    if (counted * period >= FAST_RHYTHM.countedShare * (end - start)) return [];
    return { start, end: roundTo(end, 3), pulse: roundTo(60 / period, 1) };
  });
}
