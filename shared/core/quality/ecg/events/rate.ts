import { joinSpans, type Span } from "../../../signal/spans.ts";
import { differences, mean, median } from "../../../signal/statistics.ts";
import type { EcgEvent } from "./event.ts";
import { type BeatSize, PAUSE } from "./pause.ts";
import { type EcgWaves, type MeasuredPeak, measureSwing, selectWithin } from "./waves.ts";

/**
 * After the bedside alarms of PhysioNet/CinC 2015, and NEWS2's pulse of 131. Experts allowed those alarms some slack, so
 * the rates and the counts were set by hand on the tuning part of `cinc2015`.
 */
const RATE = {
  slow: { beats: 4, pulse: 43 },
  fast: { beats: 13, pulse: 131 },
  /** One long cycle counts for no more than this, so that it takes more than a dropped beat to make a rhythm slow. */
  longestCycleSeconds: 2.1,
  /** A swing of this share of the smaller beat, between two, may be a beat that was missed. */
  hidingShare: 0.55,
  /** What comes sooner than this after an R peak may be the beat's own waves. */
  ownWavesSeconds: 0.48,
  /** This share of a stretch's beats must be of a shape that recurs, and typically correlate this well with it. */
  recurringShare: 0.7,
  leastCorrelation: 0.85,
} as const;

type PulseTest = (pulse: number) => boolean;

const isSlow: PulseTest = (pulse) => pulse <= RATE.slow.pulse;
const isFast: PulseTest = (pulse) => pulse >= RATE.fast.pulse;

function areHeartbeats(beats: readonly MeasuredPeak[]): boolean {
  const correlations = beats.flatMap(({ fit }) => (fit ? fit.correlation : []));
  return correlations.length >= RATE.recurringShare * beats.length && median(correlations) >= RATE.leastCorrelation;
}

/** Every stretch of `count` beats whose pulse passes a test. */
function findStretches(
  beats: readonly MeasuredPeak[],
  count: number,
  isExtreme: PulseTest,
): (Span & { beats: MeasuredPeak[] })[] {
  const cycles = differences(beats.map(({ time }) => time)).map((seconds) =>
    Math.min(seconds, RATE.longestCycleSeconds),
  );
  return beats.slice(count - 1).flatMap(({ time: end }, first) => {
    if (!isExtreme(60 / mean(cycles.slice(first, first + count - 1)))) return [];
    const start = beats[first].time;
    const within = beats.slice(first, first + count);
    return areHeartbeats(within) ? { start, end, beats: within } : [];
  });
}

/** A slow or fast stretch, with the time of each of its beats. */
export interface RateStretch extends Span {
  times: number[];
}

/** A window at either end of a stretch reaches into the ordinary rhythm, whose cycles are no part of it. */
function joinWindows(windows: readonly Span[], beats: readonly MeasuredPeak[], isExtreme: PulseTest): RateStretch[] {
  return joinSpans(windows).map((span) => {
    const all = selectWithin(beats, span).map(({ time }) => time);
    const extreme = differences(all).map((seconds) => isExtreme(60 / seconds));
    const times = all.slice(extreme.indexOf(true), extreme.lastIndexOf(true) + 2);
    return { start: times[0], end: times[times.length - 1], times };
  });
}

export function findFastStretches({ peaks }: EcgWaves): RateStretch[] {
  return joinWindows(findStretches(peaks, RATE.fast.beats, isFast), peaks, isFast);
}

/** A slow stretch counts only if nothing between its beats could hide another. */
export function findSlowStretches(
  waves: EcgWaves,
  size: BeatSize,
  beats: readonly MeasuredPeak[],
  pauses: readonly EcgEvent[],
): RateStretch[] {
  const mayHideBeat = (before: MeasuredPeak, after: MeasuredPeak): boolean =>
    (after.time - before.time >= PAUSE.shortestSeconds && !pauses.some(({ start }) => start === before.time)) ||
    waves.trace.faults.some(
      ({ detector, start, end }) => detector !== "ecg-flat" && start < after.time && end > before.time,
    ) ||
    measureSwing(waves.qrs, { start: before.time + RATE.ownWavesSeconds, end: after.time - PAUSE.leadSeconds }) >
      RATE.hidingShare * Math.min(size.height, Math.max(before.height, after.height));
  const stretches = findStretches(beats, RATE.slow.beats, isSlow).filter(
    ({ beats: within }) => !within.slice(1).some((after, at) => mayHideBeat(within[at], after)),
  );
  return joinWindows(stretches, beats, isSlow);
}
