import { highPass } from "../../../signal/filter.ts";
import { clamp, mean, median } from "../../../signal/statistics.ts";
import type { LocatedPeaks, RPeak } from "../beats/r-peaks.ts";
import { listSwings, measurePeakToPeak } from "../preprocess/range.ts";
import { type EcgTrace, TRACE, toSamples } from "../preprocess/trace.ts";

/** The bands and the matching distance are those of the published indices. The lengths are those of `cinc2017`. */
export const INDICES = {
  baselineHz: 1,
  sameBeatSeconds: 0.15,
  lengthSeconds: [9, 30],
  /** Half of a QRS complex. */
  reachSeconds: 0.064,
} as const;

/** Signal quality indices (SQIs) of a whole trace. Those that span orders of magnitude are logarithms. */
export interface QualityIndices extends Record<string, number> {
  /** The agreement of two beat detectors: Pan and Tompkins's rules, and the review by shape and rhythm. */
  bSqi: number;
  /** The kurtosis of the QRS band, which sharp beats on a quiet line raise. */
  kSqi: number;
  /** The share of the QRS band's power that lies in its middle. */
  pSqi: number;
  /** The share of the power above the baseline that lies in the QRS band. */
  basSqi: number;
  /** How far the mean correlation of the beats with their template falls short of 1. */
  templateMismatch: number;
  /** The share of the time in cycles whose template residual is small, and which no fault touches. */
  cleanShare: number;
  /** How far each second's swing exceeds the height of a beat, on average. */
  excessSwing: number;
  /** A short recording has less to spare. */
  length: number;
}

/** Indices of whether some peaks are a heart's, and not the tallest points of noise. */
export interface HeartbeatIndices extends Record<string, number> {
  /** How many have the usual shape, and what share of all the trace's peaks they are. Few may be luck. */
  count: number;
  share: number;
  /** How far those stand over their background. */
  prominence: number;
  /** Noise keeps neither one shape nor one size. */
  templateMismatch: number;
  sizeChange: number;
  recurringShare: number;
}

function measureAgreement(times: readonly number[], others: readonly number[]): number {
  let matched = 0;
  let next = 0;
  for (const time of times) {
    while (others[next] < time - INDICES.sameBeatSeconds) next++;
    if (others[next] <= time + INDICES.sameBeatSeconds) [matched, next] = [matched + 1, next + 1];
  }
  return matched / (times.length + others.length - matched);
}

function measurePowers(bands: LocatedPeaks["bands"], aboveBaseline: Float64Array) {
  const [{ samples: low }, { samples: middle }, { samples: high }] = bands;
  let [qrs, qrsSquared, inMiddle, all] = [0, 0, 0, 0];
  for (let at = 0; at < low.length; at++) {
    const value = low[at] + middle[at] + high[at];
    qrs += value * value;
    qrsSquared += value * value * value * value;
    inMiddle += middle[at] * middle[at];
    all += aboveBaseline[at] * aboveBaseline[at];
  }
  return { kSqi: Math.log((low.length * qrsSquared) / (qrs * qrs)), pSqi: inMiddle / qrs, basSqi: qrs / all };
}

function measureExcessSwing(aboveBaseline: Float64Array, usual: readonly RPeak[]): number {
  const reach = toSamples(INDICES.reachSeconds);
  const heights = usual.map(({ time }) => {
    const first = clamp(toSamples(time) - reach, 0, aboveBaseline.length - 2 * reach);
    return measurePeakToPeak(aboveBaseline.subarray(first, first + 2 * reach));
  });
  const height = median(heights);
  return mean(listSwings(aboveBaseline, TRACE.rateHz).map((swing) => Math.log(Math.max(1, swing / height))));
}

/** `cleanIntervals` are in seconds, with NaN for those that are not clean. There must be a usual beat. */
export function measureQualityIndices(
  { samples }: EcgTrace,
  { bands, peaks, firstGuess }: LocatedPeaks,
  cleanIntervals: readonly number[],
): QualityIndices {
  const aboveBaseline = highPass(samples, TRACE.rateHz, INDICES.baselineHz);
  const seconds = samples.length / TRACE.rateHz;
  const correlations = peaks.map(({ fit, complex }) => Math.max(0, (fit ?? complex.fit).correlation));
  // The part cycles at the two ends can never be counted, which must not tell against a short or slow recording.
  const ends = Math.min(median(cleanIntervals.filter(Number.isFinite)) || 0, seconds / 4);
  return {
    bSqi: measureAgreement(
      peaks.map(({ complex }) => complex.time),
      firstGuess,
    ),
    ...measurePowers(bands, aboveBaseline),
    templateMismatch: Math.log(1.01 - mean(correlations)),
    cleanShare: Math.min(1, cleanIntervals.reduce((sum, interval) => sum + (interval || 0), 0) / (seconds - ends)),
    excessSwing: measureExcessSwing(
      aboveBaseline,
      peaks.filter(({ usual }) => usual),
    ),
    length: Math.log(clamp(seconds, ...INDICES.lengthSeconds)),
  };
}

/** Measures some of a trace's peaks. At least three of them must have the usual shape. */
export function measureHeartbeatIndices(peaks: readonly RPeak[], all: readonly RPeak[]): HeartbeatIndices {
  const usual = peaks.filter((peak) => peak.usual);
  const sizes = usual.map(({ fit }) => Math.log(fit?.gain ?? 1));
  // Comparing with the last two lets the size alternate.
  const sizeChanges = sizes
    .slice(2)
    .map((size, index) => Math.min(Math.abs(size - sizes[index]), Math.abs(size - sizes[index + 1])));
  return {
    count: Math.log(Math.min(30, usual.length)),
    share: peaks.length / all.length,
    prominence: Math.log(median(usual.map(({ complex }) => complex.height / complex.background))),
    templateMismatch: Math.log(1.005 - median(usual.map(({ fit }) => fit?.correlation ?? 0))),
    sizeChange: Math.log(0.02 + median(sizeChanges)),
    recurringShare: peaks.filter(({ fit }) => fit).length / peaks.length,
  };
}
