import SVM from "ml-svm";
import { clamp } from "../../../signal/statistics.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import { measureHeartbeatIndices, type QualityIndices } from "./indices.ts";
import MODELS from "./models.json" with { type: "json" };

/** A linear SVM, as `npm run train -- ecg` writes it. Each input is scaled from its range in training to 0 to 1. */
export interface LinearModel {
  bias: number;
  inputs: Record<string, { lowest: number; highest: number; weight: number }>;
}

/** What no model is asked about. By reasoning: two beats repeat nothing, and a steady tone is under twice its own background. */
export const HEARTBEAT = { fewestBeats: 3, leastProminence: 2 } as const;

/** Set by hand on the recorded noise of `nstdb`, whose peaks seldom keep a pace. */
const STEADY_MARGIN = -1.1;

/** However good it is, a smaller part cannot speak for the recording. Set by hand. */
export const LEAST_CLEAN_SHARE = 1 / 3;

/** An index beyond the range seen in training is held at its end, so that no one of them can outvote the rest. */
export function scaleInputs({ inputs }: LinearModel, indices: Record<string, number>): number[] {
  return Object.entries(inputs).map(([name, { lowest, highest }]) =>
    clamp((indices[name] - lowest) / (highest - lowest), 0, 1),
  );
}

/** Gives the SVM's margin: positive for the good class, and NaN if an index is. */
export function loadClassifier(model: LinearModel): (indices: Record<string, number>) => number {
  const W = Object.values(model.inputs).map(({ weight }) => weight);
  const svm = SVM.load({ options: { kernel: "linear", whitening: false }, W, b: model.bias });
  return (indices) => svm.marginOne(scaleInputs(model, indices));
}

const qualityMargin = loadClassifier(MODELS.quality);
const heartbeatMargin = loadClassifier(MODELS.heartbeat);

/** From 0 to 1. From 0.5 up, the trace is like those that experts could read. */
export function scoreQuality(indices: QualityIndices): number {
  return Math.min(1 / (1 + Math.exp(-2 * qualityMargin(indices))), (0.5 * indices.cleanShare) / LEAST_CLEAN_SHARE) || 0;
}

/** The heartbeat SVM's margin for some of a trace's peaks. */
function measureHeartbeatMargin(peaks: readonly RPeak[], all: readonly RPeak[]): number {
  if (peaks.filter(({ usual }) => usual).length < HEARTBEAT.fewestBeats) return Number.NEGATIVE_INFINITY;
  const indices = measureHeartbeatIndices(peaks, all);
  return indices.prominence >= Math.log(HEARTBEAT.leastProminence)
    ? heartbeatMargin(indices)
    : Number.NEGATIVE_INFINITY;
}

/** Whether some of a trace's peaks are a heart's, and not the tallest points of noise. */
export function isHeartbeat(peaks: readonly RPeak[], all: readonly RPeak[]): boolean {
  return measureHeartbeatMargin(peaks, all) > 0;
}

/** Whether a trace with no clean part shows a heartbeat. Peaks that keep a steady pace need less to be believed. */
export function showsHeartbeat(peaks: readonly RPeak[], isSteady: boolean): boolean {
  return measureHeartbeatMargin(peaks, peaks) > (isSteady ? STEADY_MARGIN : 0);
}
