import { mean, median, quantile, roundTo } from "../../../signal/statistics.ts";
import type { Rhythm } from "../../result.ts";

/** Set by hand on `mitdb` and `nstdb`. */
const PULSE = {
  fewestCycles: 3,
  /** Where ectopic beats touch more of the cycles than this, as in bigeminy, they are the rhythm and count. */
  mostEctopicShare: 0.6,
  /** A cycle this many times the upper quartile is a break in the recording. */
  longestCycles: 3,
  /** Noisy beats give a pulse if there are this many cycles, and this share lie within `steadyChange` of their median. */
  fewestNoisyCycles: 10,
  steadyShare: 0.75,
  steadyChange: 0.2,
} as const;

/**
 * Beats a minute. `intervals` holds the seconds from each beat to the next, or NaN where that is not known.
 * In an irregular rhythm every beat counts, so it takes the mean of all cycles.
 */
export function measurePulse(
  beats: readonly { ectopic?: boolean }[],
  intervals: readonly number[],
  rhythm: Rhythm,
): number | undefined {
  const clean = intervals.filter(Number.isFinite);
  const usual = intervals.filter((seconds, at) => seconds > 0 && !beats[at].ectopic && !beats[at + 1].ectopic);
  const ectopyCounts = rhythm === "irregular" || usual.length < (1 - PULSE.mostEctopicShare) * clean.length;
  const cycles = ectopyCounts ? clean : usual;
  if (cycles.length < PULSE.fewestCycles) return undefined;
  const longest = PULSE.longestCycles * quantile(cycles, 0.75);
  const unbroken = cycles.filter((seconds) => seconds <= longest);
  return roundTo(60 / (ectopyCounts ? mean(unbroken) : median(cycles)), 1);
}

/** False and missed beats make the cycles uneven, so even ones are the heart's. */
export function measureNoisyPulse(intervals: readonly number[]): number | undefined {
  const cycles = intervals.filter(Number.isFinite);
  const middle = median(cycles);
  const steady = cycles.filter((seconds) => Math.abs(seconds / middle - 1) <= PULSE.steadyChange);
  const isSteady = cycles.length >= PULSE.fewestNoisyCycles && steady.length >= PULSE.steadyShare * cycles.length;
  return isSteady ? roundTo(60 / middle, 1) : undefined;
}
