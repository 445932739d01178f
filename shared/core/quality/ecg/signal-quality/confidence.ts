import { clamp, mean, median, standardDeviation } from "../../../signal/statistics.ts";
import { DETECTION, measureExpectedErrors } from "../beats/detect.ts";
import type { LabelledBeat } from "../beats/labels.ts";
import type { LocatedPeaks, RPeak } from "../beats/r-peaks.ts";

/** Chosen on the tuning parts of `mitdb` and `cinc2017`, with and without added noise. */
const CONFIDENCE = {
  /** Two beats repeat nothing. */
  fewestBeats: 3,
  /** A steady tone is under twice its own background. */
  leastProminence: 2,
  /** However good it is, a smaller share of the time cannot speak for the recording. */
  leastSureShare: 0.5,
  /** Nor can cycles so few and uneven that the standard error of their mean is over this share of it. */
  mostError: 0.04,
  /** The beats are certain where sure cycles fill the first share of the time, and the expected errors are under the second. */
  certainShare: 0.95,
  certainErrors: 0.03,
} as const;

/** Whether some peaks are a heart's, and not the tallest points of noise. */
export function showsHeartbeat(peaks: readonly RPeak[]): boolean {
  const sure = peaks.filter(({ usual, complex }) => usual && complex.confidence >= DETECTION.sureConfidence);
  const prominence = median(sure.map(({ complex }) => complex.height / complex.background));
  return sure.length >= CONFIDENCE.fewestBeats && prominence >= CONFIDENCE.leastProminence;
}

/** The share of a trace that some cycles fill. NaN is a cycle that does not count. */
export function measureCycleShare(cycles: readonly number[], seconds: number): number {
  const known = cycles.filter(Number.isFinite);
  // The part cycles at the two ends can never be counted, which must not tell against a short or slow recording.
  const ends = Math.min(median(known) || 0, seconds / 4);
  return Math.min(1, known.reduce((sum, cycle) => sum + cycle, 0) / (seconds - ends));
}

/** From 0 to 1. From 0.5, the cycles that the network is sure of can speak for the whole trace. */
export function scoreConfidence(beats: readonly LabelledBeat[], seconds: number): number {
  const cycles = beats.map(({ sureSeconds }) => sureSeconds).filter(Number.isFinite);
  if (cycles.length < CONFIDENCE.fewestBeats) return 0;
  const share = measureCycleShare(cycles, seconds);
  const error = (standardDeviation(cycles) / mean(cycles)) * Math.sqrt((1 - share) / cycles.length);
  return clamp(0.5 * Math.min(share / CONFIDENCE.leastSureShare, CONFIDENCE.mostError / error), 0, 1);
}

/** Whether the network followed every beat, so that the pulse holds however noisy the trace is between them. */
export function isCertain({ peaks, rivals }: LocatedPeaks, beats: readonly LabelledBeat[], seconds: number): boolean {
  const share = measureCycleShare(
    beats.map(({ sureSeconds }) => sureSeconds),
    seconds,
  );
  const errors = measureExpectedErrors({ beats: peaks.map(({ complex }) => complex), rivals });
  return share >= CONFIDENCE.certainShare && errors <= CONFIDENCE.certainErrors;
}
