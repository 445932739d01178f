import { mean } from "../signal/statistics.ts";
import type { Rhythm } from "./result.ts";

export const RHYTHM = {
  /** A beat is irregular when its interval lies this far from the mean interval (Watanabe 2021). */
  deviation: 0.15,
  /** A rhythm is irregular when this share of its beats are (Watanabe 2021). */
  irregularShare: 0.2,
  /** The criterion was made for one cuff deflation. A mean over no more lets the rate drift in a longer recording. */
  meanOverIntervals: 31,
  /** With fewer, the two intervals around one premature beat would decide the answer. */
  fewestIntervals: 11,
} as const;

/** Judges beat-to-beat intervals, in order. Pass only those between neighbouring beats that are both trusted. */
export function classifyRhythm(intervalsSeconds: readonly number[]): Rhythm {
  const intervals = intervalsSeconds.filter((interval) => Number.isFinite(interval) && interval > 0);
  if (intervals.length < RHYTHM.fewestIntervals) return "unknown";
  const width = RHYTHM.meanOverIntervals;
  const irregular = intervals.filter((interval, index) => {
    const start = Math.max(0, Math.min(index - (width >> 1), intervals.length - width));
    return Math.abs(interval / mean(intervals.slice(start, start + width)) - 1) >= RHYTHM.deviation;
  });
  return irregular.length / intervals.length >= RHYTHM.irregularShare ? "irregular" : "regular";
}
