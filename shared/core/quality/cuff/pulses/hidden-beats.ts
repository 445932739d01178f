import type { Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";

/** Set by hand on the simulator, for want of real recordings. */
const PARAMETERS = {
  /** Periods from 170 down to 30 a minute are tried, each this many times the last. */
  periodSeconds: [0.35, 2],
  stepTimes: 1.02,
  /** A period explains an interval that is this close to a whole number of them. */
  closeShare: 0.15,
  /** A step hides an upstroke this near it. */
  nearSeconds: 0.14,
  /** A steady rhythm explains this share of the intervals. */
  steadyShare: 0.7,
  /** A period this much shorter that explains nearly as much leaves the rate in doubt. */
  rival: { periodTimes: 0.75, shareTimes: 0.9 },
  /** In an unsteady rhythm, the usual interval comes from those seen in full, which favour the short ones. */
  fewestInFull: 5,
  inFullTimes: 1.1,
} as const;

/**
 * In stepped deflation a step can hide a beat. This shares each interval among as many beats as it holds, by the
 * period that explains the intervals with every unseen beat under a step. It gives none if the rate stays in doubt.
 * Intervals are indexes, and so are the lengths given back.
 */
export function restoreHiddenBeats(intervals: Span[], hidden: Uint8Array): number[] {
  const near = toSamples(PARAMETERS.nearSeconds);
  const hides = (from: number, to: number): boolean => hidden.subarray(Math.max(0, from), to).includes(1);
  const beatsIn = ({ start, end }: Span, period: number): number => Math.max(1, Math.round((end - start) / period));
  const explains =
    (period: number) =>
    (interval: Span): boolean => {
      const [length, beats] = [interval.end - interval.start, beatsIn(interval, period)];
      const unseen = Array.from({ length: beats - 1 }, (_, beat) => interval.start + ((beat + 1) * length) / beats);
      return (
        Math.abs(length / period - beats) <= PARAMETERS.closeShare && unseen.every((at) => hides(at - near, at + near))
      );
    };
  const share = (interval: Span, beats: number): number[] =>
    new Array(beats).fill((interval.end - interval.start) / beats);

  const [shortest, longest] = PARAMETERS.periodSeconds.map(toSamples);
  const tried: { period: number; explained: number }[] = [];
  for (let period = shortest; period <= longest; period *= PARAMETERS.stepTimes) {
    tried.push({ period, explained: intervals.filter(explains(period)).length });
  }
  const best = tried.reduce((a, b) => (b.explained >= a.explained ? b : a));
  if (best.explained >= PARAMETERS.steadyShare * intervals.length) {
    const { periodTimes, shareTimes } = PARAMETERS.rival;
    const inDoubt = tried.some(
      ({ period, explained }) => period < periodTimes * best.period && explained >= shareTimes * best.explained,
    );
    return inDoubt
      ? []
      : intervals.filter(explains(best.period)).flatMap((interval) => share(interval, beatsIn(interval, best.period)));
  }
  const inFull = intervals.filter(({ start, end }) => !hides(start, end)).map(({ start, end }) => end - start);
  if (inFull.length < PARAMETERS.fewestInFull) return [];
  return intervals.flatMap((interval) =>
    share(
      interval,
      hides(interval.start, interval.end) ? beatsIn(interval, PARAMETERS.inFullTimes * median(inFull)) : 1,
    ),
  );
}
