import { splitBands } from "../../shared/core/quality/ecg/preprocess/bands.ts";
import { prepareEcgTrace } from "../../shared/core/quality/ecg/preprocess/trace.ts";
import { fitCandidates } from "../../shared/core/quality/ecg/qrs/detect.ts";
import { measureQrsFeatures } from "../../shared/core/quality/ecg/qrs/evidence.ts";
import { findRunBeats } from "../../shared/core/quality/ecg/qrs/runs.ts";
import { LeastSquares } from "../../shared/core/signal/least-squares.ts";
import { clamp, roundTo } from "../../shared/core/signal/statistics.ts";
import { annotatedNames, loadAnnotated } from "../support/signals/ecg-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { loadStressedForTuning } from "./stressed-ecgs.ts";

const FIT = {
  /**
   * The fit is drawn towards these weights, which were set by hand on `mitdb`, `nstdb`, `cinc2016` and simulated tall
   * P and T waves. The features overlap, and left to itself the fit counts prominence against a beat.
   */
  prior: {
    bias: -2.6,
    smallness: 1.8,
    prominence: 1.3,
    quietness: 1.3,
    likeness: 2,
    afterSteeper: 2,
    beforeTaller: 2,
    detected: 1,
  },
  priorPrecision: 6000,
  /** The choice of a sequence drops many false candidates afterwards, but can seldom restore a beat. */
  missedBeatCost: 4,
  steps: 8,
};

/** The tallest candidate this near a labelled beat is that beat. The others this near are neither a beat nor none. */
const SAME_BEAT_SECONDS = 0.1;

function listExamples({ samples, rateHz, labels }) {
  const trace = prepareEcgTrace(samples, rateHz);
  const bands = splitBands(trace.samples);
  const { complexes, detected } = fitCandidates(trace, bands);
  const inRuns = findRunBeats(trace.samples, bands, complexes);
  const truths = complexes.map(() => false);
  let first = 0;
  for (const { time } of labels) {
    while (complexes[first]?.time < time - SAME_BEAT_SECONDS) first++;
    let tallest;
    for (let at = first; complexes[at]?.time <= time + SAME_BEAT_SECONDS; at++) {
      truths[at] = undefined;
      if (!(complexes[tallest]?.height > complexes[at].height)) tallest = at;
    }
    if (tallest !== undefined) truths[tallest] = true;
  }
  return measureQrsFeatures(complexes, detected)
    .map((features, at) => ({ features, isBeat: truths[at] }))
    .filter(({ isBeat }, at) => isBeat !== undefined && !inRuns.has(complexes[at]));
}

/** One step of iteratively reweighted least squares, with a Gaussian prior on each weight. */
function refineWeights(weights, rows) {
  const solver = new LeastSquares(weights.length);
  const scaled = new Float64Array(weights.length + 1);
  for (const { terms, isBeat } of rows) {
    const logOdds = clamp(
      terms.reduce((sum, term, at) => sum + term * weights[at], 0),
      -20,
      20,
    );
    const chance = 1 / (1 + Math.exp(-logOdds));
    const variance = chance * (1 - chance);
    const scale = Math.sqrt(variance * (isBeat ? FIT.missedBeatCost : 1));
    for (let at = 0; at < terms.length; at++) scaled[at] = scale * terms[at];
    scaled[terms.length] = scale * (logOdds + (Number(isBeat) - chance) / variance);
    solver.add(scaled);
  }
  for (const [at, centre] of Object.values(FIT.prior).entries()) {
    scaled.fill(0)[at] = Math.sqrt(FIT.priorPrecision);
    scaled[weights.length] = scaled[at] * centre;
    solver.add(scaled);
  }
  solver.solve();
  return [...solver.weights];
}

/** Fits the logistic regression of `weighEvidence` on both leads of `mitdb`, with and without noise. Nothing is random. */
export function trainEvidenceModel() {
  const ofMitdb = annotatedNames("mitdb")
    .filter((name) => !isHeldOut(name))
    .flatMap((name) => [0, 1].flatMap((lead) => listExamples(loadAnnotated("mitdb", name, lead))));
  const names = Object.keys(FIT.prior);
  const rows = [...ofMitdb, ...loadStressedForTuning().flatMap(listExamples)].map(({ features, isBeat }) => ({
    terms: names.map((name) => (name === "bias" ? 1 : features[name])),
    isBeat,
  }));
  let fitted = Object.values(FIT.prior);
  for (let step = 0; step < FIT.steps; step++) fitted = refineWeights(fitted, rows);
  const { bias, ...weights } = Object.fromEntries(names.map((name, at) => [name, roundTo(fitted[at], 2)]));
  return { bias, weights };
}
