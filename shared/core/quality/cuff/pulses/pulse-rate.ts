import type { Span } from "../../../signal/spans.ts";
import { mean, median, quantile } from "../../../signal/statistics.ts";
import type { Rhythm } from "../../result.ts";
import { classifyRhythm } from "../../rhythm.ts";
import { RATE_HZ } from "../preprocess/trace.ts";
import { restoreHiddenBeats } from "./hidden-beats.ts";
import type { Oscillations } from "./oscillations.ts";
import { restorePrematureBeats } from "./premature-beats.ts";
import type { CuffWaveform } from "./waveform.ts";

/** Set by hand on real cuffs and the simulator. */
const PARAMETERS = {
  fewestIntervals: 3,
  fewestSureIntervals: 5,
  /** If this share of the intervals are twice the short ones, to within this much, beats are going unseen. */
  doubled: { share: 0.2, closeShare: 0.08 },
  /** In a steady rhythm, an interval this close to twice the usual one or longer has lost a beat to noise. */
  missedBeatTimes: 1.8,
  longestSeconds: 3,
  /** With blurred times, this share of the variation must be enough to call a rhythm irregular. */
  blurredShare: 0.55,
} as const;

export interface Heartbeat {
  pulse?: number;
  rhythm: Rhythm;
  /** Whether there were enough intervals, and no sign of beats too weak to count. */
  counted: boolean;
}

/** A beat that never reaches the arm and one that the heart dropped both leave an interval of twice the length. */
function hasDoubledIntervals(intervals: number[]): boolean {
  const { share, closeShare } = PARAMETERS.doubled;
  const isNear =
    (length: number) =>
    (interval: number): boolean =>
      Math.abs(interval / length - 1) < closeShare;
  const least = Math.max(2, share * intervals.length);
  return [0.2, 0.35, 0.5]
    .map((rank) => quantile(intervals, rank))
    .some((short) => [short, 2 * short].every((length) => intervals.filter(isNear(length)).length >= least));
}

/** Rounding and tremor blur each upstroke's time, so there a rhythm is irregular only if it is plainly so. */
function classifyPulseRhythm(intervals: number[], { narrowedToHz }: Oscillations): Rhythm {
  const rhythm = classifyRhythm(intervals);
  if (rhythm !== "irregular" || !narrowedToHz) return rhythm;
  const usual = median(intervals.filter(Number.isFinite));
  const calmer = intervals.map((interval) => usual + PARAMETERS.blurredShare * (interval - usual));
  return classifyRhythm(calmer) === "irregular" ? "irregular" : "unknown";
}

/**
 * The rate and rhythm. `timed` marks the pulses that are clean and tall enough to be timed, and `unbroken` those
 * with no artifact between them and the pulse before.
 */
export function measureHeartbeat(waveform: CuffWaveform, timed: boolean[], unbroken: boolean[]): Heartbeat {
  const { pulses, steady, oscillations } = waveform;
  const found: Span[] = [];
  let last: number | undefined;
  for (const [beat, { at, hidden }] of pulses.entries()) {
    if (!timed[beat] || !unbroken[beat]) last = undefined;
    if (!timed[beat] || hidden) continue;
    if (last !== undefined) found.push({ start: last, end: at });
    last = at;
  }
  const { lengths, inDoubt } = restorePrematureBeats(waveform, found);
  // No difference between intervals may be taken across a break, which is marked by NaN.
  const inOrder = oscillations.stepped
    ? restoreHiddenBeats(found, oscillations.hidden)
    : lengths.flatMap((parts, at) =>
        at > 0 && found[at - 1].end !== found[at].start ? [Number.NaN, ...parts] : parts,
      );
  const all = inOrder.map((samples) => samples / RATE_HZ);
  const seen = all.filter(Number.isFinite);
  const keepsTime = steady && lengths.every(({ length }) => length === 1);
  const longest = keepsTime ? PARAMETERS.missedBeatTimes * median(seen) : PARAMETERS.longestSeconds;
  const intervals = seen.filter((interval) => interval < longest);
  if (intervals.length < PARAMETERS.fewestIntervals) return { rhythm: "unknown", counted: false };
  const rhythm = classifyPulseRhythm(
    all.map((interval) => (interval < longest ? interval : Number.NaN)),
    oscillations,
  );
  return {
    pulse: Math.round(60 / mean(intervals)),
    rhythm: inDoubt && rhythm === "regular" ? "unknown" : rhythm,
    counted: intervals.length >= PARAMETERS.fewestSureIntervals && !inDoubt && !hasDoubledIntervals(seen),
  };
}
