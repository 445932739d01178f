import SVM from "ml-svm";
import { clamp } from "../../../signal/statistics.ts";
import type { QualityIndices } from "./indices.ts";
import MODELS from "./models.json" with { type: "json" };

/** A linear SVM, as `npm run train -- ecg` writes it. Each input is scaled from its range in training to 0 to 1. */
export interface LinearModel {
  bias: number;
  inputs: Record<string, { lowest: number; highest: number; weight: number }>;
}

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

/** From 0 to 1. From 0.5 up, the trace is like those that experts could read. */
export function scoreQuality(indices: QualityIndices): number {
  return 1 / (1 + Math.exp(-2 * qualityMargin(indices))) || 0;
}
