import { highPass, lowPass } from "../../../signal/filter.ts";
import { createSpanFinder, joinSpans, type Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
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
} as const;

export interface MeasuredPeak extends RPeak {
  /** Its height in the `qrs` band. */
  height: number;
}

/** The views of one ECG that every event detector shares. The arrays are at `TRACE.rateHz`. */
export interface EcgWaves {
  trace: EcgTrace;
  seconds: number;
  /** Without the baseline's wander. */
  wave: Float64Array;
  /** The same without the fast parts of a narrow complex. */
  smooth: Float64Array;
  /** Without the slow waves. */
  qrs: Float64Array;
  peaks: MeasuredPeak[];
  /** The median height of the beats of the usual shape; NaN where there are none. */
  usualHeight: number;
  /** Whether the recorder gave no ECG at some time in a stretch. */
  isFaulty: (start: number, end?: number) => boolean;
}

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
  const { qrsReachSeconds: reach } = WAVES;
  const wave = highPass(trace.samples, TRACE.rateHz, WAVES.baselineHz);
  const qrs = highPass(trace.samples, TRACE.rateHz, WAVES.qrsHz);
  const peaks = found.map((peak) => ({
    ...peak,
    height: measureSwing(qrs, { start: peak.time - reach, end: peak.time + reach }),
  }));
  return {
    trace,
    seconds: wave.length / TRACE.rateHz,
    wave,
    smooth: lowPass(wave, TRACE.rateHz, WAVES.smoothHz),
    qrs,
    peaks,
    usualHeight: median(peaks.filter(({ usual }) => usual).map(({ height }) => height)),
    isFaulty: createSpanFinder(joinSpans(trace.faults)),
  };
}
