import { highPass } from "../../../signal/filter.ts";
import { clamp, mean, median } from "../../../signal/statistics.ts";
import { measureExpectedErrors } from "../beats/detect.ts";
import type { LabelledBeat } from "../beats/labels.ts";
import type { LocatedPeaks, RPeak } from "../beats/r-peaks.ts";
import { listSwings, measurePeakToPeak } from "../preprocess/range.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";
import { measureCycleShare } from "./confidence.ts";

/** The bands are those of the published indices. The lengths are those of `cinc2017`. */
export const INDICES = {
  baselineHz: 1,
  lengthSeconds: [9, 30],
  /** Half of a QRS complex. */
  reachSeconds: 0.064,
} as const;

/** Signal quality indices (SQIs) of a whole trace. Those that span orders of magnitude are logarithms. */
export interface QualityIndices extends Record<string, number> {
  /** The share of the beats that the network expects to have got wrong, by its own confidence. */
  expectedErrors: number;
  /** The share of the time in cycles that it is sure of. */
  sureShare: number;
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

/** There must be a usual beat. */
export function measureQualityIndices(
  { trace: { samples }, bands, peaks, rivals }: LocatedPeaks,
  beats: readonly LabelledBeat[],
): QualityIndices {
  const aboveBaseline = highPass(samples, TRACE.rateHz, INDICES.baselineHz);
  const seconds = samples.length / TRACE.rateHz;
  const correlations = peaks.map(({ fit, complex }) => Math.max(0, (fit ?? complex.fit).correlation));
  return {
    expectedErrors: Math.log(0.02 + measureExpectedErrors({ beats: peaks.map(({ complex }) => complex), rivals })),
    sureShare: measureCycleShare(
      beats.map(({ sureSeconds }) => sureSeconds),
      seconds,
    ),
    ...measurePowers(bands, aboveBaseline),
    templateMismatch: Math.log(1.01 - mean(correlations)),
    cleanShare: measureCycleShare(
      beats.map(({ cleanSeconds }) => cleanSeconds),
      seconds,
    ),
    excessSwing: measureExcessSwing(
      aboveBaseline,
      peaks.filter(({ usual }) => usual),
    ),
    length: Math.log(clamp(seconds, ...INDICES.lengthSeconds)),
  };
}
