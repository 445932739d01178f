import { highPass, lowPass } from "../../../signal/filter.ts";
import { subtract } from "../../../signal/series.ts";
import { createSpanFinder, joinSpans, type Span } from "../../../signal/spans.ts";
import { meanMagnitude } from "../../../signal/statistics.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import { type EcgTrace, TRACE, toSamples } from "../preprocess/trace.ts";

/** From the spectra of the ECG's waves, and the length of a QRS complex. */
const WAVES = {
  baselineHz: 1,
  /** Ventricular waves lie under this, and much of a narrow complex above it. */
  smoothHz: 10,
  /** Most of a T wave lies under this. */
  qrsHz: 5,
  qrsReachSeconds: 0.08,
  surroundingSeconds: 0.4,
} as const;

export interface MeasuredPeak extends Pick<RPeak, "time" | "usual" | "fit"> {
  /** Its height in the `qrs` band. */
  height: number;
  /** Its height over the mean size of that band around it. */
  prominence: number;
  /** The network's chance that it is a beat, and a ventricular one. */
  ventricular: number;
}

/** The views of one ECG that every event detector shares. The arrays are at `TRACE.rateHz`. */
export interface EcgWaves {
  trace: EcgTrace;
  seconds: number;
  /** Without the baseline's wander. */
  wave: Float64Array;
  /** The same without the fast parts of a narrow complex. */
  smooth: Float64Array;
  /** What `smooth` leaves out. */
  sharp: Float64Array;
  /** Without the slow waves. */
  qrs: Float64Array;
  peaks: MeasuredPeak[];
  /** Whether the recorder gave no ECG at some time in a stretch. */
  isFaulty: (start: number, end?: number) => boolean;
}

export const surround = (time: number, reach: number): Span => ({ start: time - reach, end: time + reach });

export function sliceSpan(samples: Float64Array, { start, end }: Span): Float64Array {
  return samples.subarray(Math.max(0, toSamples(start)), Math.max(0, toSamples(end)));
}

/** From the lowest sample in a span to the highest; 0 for an empty span. */
export function measureSwing(samples: Float64Array, { start, end }: Span): number {
  const last = Math.min(samples.length, toSamples(end));
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (let index = Math.max(0, toSamples(start)); index < last; index++) {
    if (samples[index] < lowest) lowest = samples[index];
    if (samples[index] > highest) highest = samples[index];
  }
  return Math.max(0, highest - lowest);
}

export function separateWaves(trace: EcgTrace, found: readonly RPeak[]): EcgWaves {
  const wave = highPass(trace.samples, TRACE.rateHz, WAVES.baselineHz);
  const smooth = lowPass(wave, TRACE.rateHz, WAVES.smoothHz);
  const qrs = highPass(trace.samples, TRACE.rateHz, WAVES.qrsHz);
  const peaks = found.map(({ time, usual, fit, complex }) => {
    const height = measureSwing(qrs, surround(time, WAVES.qrsReachSeconds));
    const around = sliceSpan(qrs, surround(time, WAVES.surroundingSeconds));
    return {
      time,
      usual,
      fit,
      ventricular: complex.confidence * complex.ventricular,
      height,
      prominence: height / meanMagnitude(around),
    };
  });
  return {
    trace,
    seconds: wave.length / TRACE.rateHz,
    wave,
    smooth,
    sharp: subtract(wave, smooth, new Float64Array(wave.length)),
    qrs,
    peaks,
    isFaulty: createSpanFinder(joinSpans(trace.faults)),
  };
}

/** The peaks, or other things in order of time, that lie in a span. */
export function selectWithin<T extends { time: number }>(items: readonly T[], { start, end }: Span): T[] {
  let first = 0;
  for (let high = items.length; first < high; ) {
    const middle = (first + high) >> 1;
    if (items[middle].time < start) first = middle + 1;
    else high = middle;
  }
  let last = first;
  while (last < items.length && items[last].time <= end) last++;
  return items.slice(first, last);
}
