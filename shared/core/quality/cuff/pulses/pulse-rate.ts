import type { Span } from "../../../signal/spans.ts";
import { mean, median } from "../../../signal/statistics.ts";
import type { Rhythm } from "../../result.ts";
import { classifyRhythm } from "../../rhythm.ts";
import { RATE_HZ } from "../preprocess/trace.ts";
import { restoreHiddenBeats } from "./hidden-beats.ts";
import type { CuffWaveform } from "./waveform.ts";

/** Set by hand on real cuffs and the simulator. */
const PARAMETERS = {
  fewestIntervals: 3,
  /** In a steady rhythm, an interval this close to twice the usual one or longer has lost a beat to noise. */
  missedBeatTimes: 1.8,
  longestSeconds: 3,
} as const;

/**
 * The rate and rhythm. `timed` marks the pulses that are clean and tall enough to be timed, and `unbroken` those
 * with no artifact between them and the pulse before.
 */
export function measureHeartbeat(
  { pulses, steady, oscillations }: CuffWaveform,
  timed: boolean[],
  unbroken: boolean[],
): { pulse?: number; rhythm: Rhythm } {
  const found: Span[] = [];
  let last: number | undefined;
  for (const [beat, { at, hidden }] of pulses.entries()) {
    if (!timed[beat] || !unbroken[beat]) last = undefined;
    if (!timed[beat] || hidden) continue;
    if (last !== undefined) found.push({ start: last, end: at });
    last = at;
  }
  const lengths = oscillations.stepped
    ? restoreHiddenBeats(found, oscillations.hidden)
    : found.map(({ start, end }) => end - start);
  const all = lengths.map((samples) => samples / RATE_HZ);
  const longest = steady ? PARAMETERS.missedBeatTimes * median(all) : PARAMETERS.longestSeconds;
  const intervals = all.filter((interval) => interval < longest);
  if (intervals.length < PARAMETERS.fewestIntervals) return { rhythm: "unknown" };
  return { pulse: Math.round(60 / mean(intervals)), rhythm: classifyRhythm(intervals) };
}
