import { clamp, differences, mean, median } from "../signal/statistics.ts";
import type { Rhythm } from "./result.ts";

/** Changes are logarithms of the ratio of two intervals, so 0.1 is about 10%. */

/** Chosen on the training part of `cinc2017`, for atrial fibrillation against normal rhythm. */
export const SUCCESSIVE_DIFFERENCES = {
  /** A rhythm is irregular when its mean change from beat to beat is over this, at the reference interval. */
  limit: 0.07,
  /** No one change counts for more, so that a few large ones cannot decide the answer. */
  largestChange: 0.2,
  /** A fast sinus rhythm is steadier than a slow one. The limit follows this power of the interval, within the range. */
  referenceSeconds: 0.8,
  rateExponent: 0.5,
  intervalRangeSeconds: [0.55, 0.9],
  /** Beats to a breath. Bigeminy and trigeminy repeat faster than any of these. */
  breathBeats: [3.6, 4, 4.5, 5, 6, 7, 9, 14],
  /** An interval under this share of the last is premature. It is single if the rhythm then resumes to within the second. */
  prematureShare: 0.85,
  resumedChange: 0.06,
  /** With fewer intervals no rhythm is called regular. From the second, one this many times the limit is irregular. */
  fewestIntervals: 11,
  fewestForIrregular: 7,
  plainRatio: 1.3,
} as const;

/** The home monitors' criterion for an irregular heartbeat (Watanabe 2021), which frequent ectopic beats meet. */
export const OUTLYING_INTERVALS = {
  /** A rhythm is irregular when the second share of its intervals lie the first from the mean. */
  deviation: 0.15,
  irregularShare: 0.2,
  /** The criterion was made for one cuff deflation. A mean over no more lets the rate drift in a longer recording. */
  meanOverIntervals: 31,
  /** It holds only with two changes this large that breathing does not explain. Chosen on `cinc2017`, as above. */
  abruptChange: 0.25,
} as const;

/** The limited mean size of the changes that are known; NaN if none is. */
function meanChange(changes: readonly number[]): number {
  const { largestChange } = SUCCESSIVE_DIFFERENCES;
  return mean(changes.filter(Number.isFinite).map((change) => Math.min(largestChange, Math.abs(change))));
}

/**
 * The changes that breathing does not explain. In sinus arrhythmia they follow a sine, each value of which is fixed by
 * its two neighbours. The residual is scaled so that random changes keep about their size.
 */
function removeBreathing(intervals: readonly number[]): number[] {
  const changes = differences(intervals.map(Math.log));
  let [best, least] = [changes, meanChange(changes)];
  for (const beats of SUCCESSIVE_DIFFERENCES.breathBeats) {
    const gain = 2 * Math.cos((2 * Math.PI) / beats);
    const residual = changes.slice(2).map((change, at) => (change + changes[at] - gain * changes[at + 1]) / Math.SQRT2);
    const size = meanChange(residual);
    if (size < least && residual.filter(Number.isFinite).length >= 5) [best, least] = [residual, size];
  }
  return best;
}

/** Smooths over each single premature beat and its pause. */
function smoothSingleEctopics(intervals: readonly number[]): number[] {
  const { prematureShare, resumedChange } = SUCCESSIVE_DIFFERENCES;
  const kept = [...intervals];
  for (let at = 1; at < intervals.length - 2; at++) {
    const [before, early, pause, after] = intervals.slice(at - 1, at + 3);
    const hasResumed = pause > (1 - resumedChange) * before && Math.abs(Math.log(after / before)) < resumedChange;
    if (early < prematureShare * before && hasResumed) kept.fill(Math.sqrt(before * after), at, at + 2);
  }
  return kept;
}

/** The mean successive difference, beyond breathing and single ectopic beats, over its limit. */
function measureIrregularity(intervals: readonly number[]): number {
  const { limit, referenceSeconds, rateExponent, intervalRangeSeconds } = SUCCESSIVE_DIFFERENCES;
  const usualSeconds = clamp(median(intervals.filter(Number.isFinite)), ...intervalRangeSeconds);
  const size = meanChange(removeBreathing(smoothSingleEctopics(intervals)));
  return size / (limit * (usualSeconds / referenceSeconds) ** rateExponent);
}

function hasFrequentOutliers(intervals: readonly number[]): boolean {
  const { meanOverIntervals: width, deviation, irregularShare, abruptChange } = OUTLYING_INTERVALS;
  const known = intervals.filter(Number.isFinite);
  const outliers = known.filter((interval, index) => {
    const start = Math.max(0, Math.min(index - (width >> 1), known.length - width));
    return Math.abs(interval / mean(known.slice(start, start + width)) - 1) >= deviation;
  });
  if (outliers.length / known.length < irregularShare) return false;
  return removeBreathing(intervals).filter((change) => Math.abs(change) > abruptChange).length >= 2;
}

/**
 * Judges beat-to-beat intervals, in order. Fibrillation and frequent ectopic beats are irregular; sinus arrhythmia and
 * single ectopic beats are not. Pass NaN for an interval that is not trusted, so that no difference is taken across it.
 */
export function classifyRhythm(intervalsSeconds: readonly number[]): Rhythm {
  const { fewestIntervals, fewestForIrregular, plainRatio } = SUCCESSIVE_DIFFERENCES;
  const intervals = intervalsSeconds.map((seconds) => (Number.isFinite(seconds) && seconds > 0 ? seconds : Number.NaN));
  const count = intervals.filter(Number.isFinite).length;
  const pairs = differences(intervals).filter(Number.isFinite).length;
  if (count < fewestForIrregular || pairs < fewestForIrregular - 2) return "unknown";
  const irregularity = measureIrregularity(intervals);
  if (count < fewestIntervals) return irregularity > plainRatio ? "irregular" : "unknown";
  return irregularity > 1 || hasFrequentOutliers(intervals) ? "irregular" : "regular";
}
