import { labelEcgBeats } from "../../shared/core/quality/ecg/beats/labels.ts";
import { locatePeaks } from "../../shared/core/quality/ecg/beats/r-peaks.ts";
import { loadClassifier } from "../../shared/core/quality/ecg/signal-quality/classifier.ts";
import { scoreConfidence, showsHeartbeat } from "../../shared/core/quality/ecg/signal-quality/confidence.ts";
import { measureQualityIndices } from "../../shared/core/quality/ecg/signal-quality/indices.ts";
import { quantile, roundTo } from "../../shared/core/signal/statistics.ts";
import { countMatches } from "../support/signals/chest-scoring.ts";
import { annotatedNames, loadAnnotated, loadHomeEcgs } from "../support/signals/ecg-data.ts";
import { cutEcg } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { drawSample, trainLinearSvm } from "./linear-svm.ts";
import { loadStressedForTuning } from "./stressed-ecgs.ts";

const TRAINING = {
  /** ml-svm's time grows with the cube of the rows. Thinning the good ones also weighs the rarer bad ones up. */
  mostGood: 450,
  /** With fewer, the luck of the draw shows in which recordings are kept. */
  draws: 20,
  cost: 2,
  /** The bias is set to discard this share of the home recordings that experts could read. */
  discardedShare: 0.036,
  /** A labelled piece is bad when under this share of its peaks and beats match. */
  badMatch: 0.9,
  pieceSeconds: [30, 10, 60, 15, 30, 6],
};

const isForTuning = (name) => !isHeldOut(name);

/** Pieces of each length in turn, one starting every `stepSeconds`. */
function cutMixedPieces(record, stepSeconds) {
  const { pieceSeconds } = TRAINING;
  const length = Math.floor((record.samples.length / record.rateHz - Math.max(...pieceSeconds)) / stepSeconds);
  return Array.from({ length }, (_, piece) =>
    cutEcg(record, piece * stepSeconds, piece * stepSeconds + pieceSeconds[piece % pieceSeconds.length]),
  );
}

function measureRecord({ samples, rateHz, labels = [], label }) {
  const located = locatePeaks(samples, rateHz);
  const { beats } = labelEcgBeats(located);
  const [found, truth] = [beats, labels].map((some) => some.map(({ time }) => time));
  const indices = showsHeartbeat(located.peaks) ? measureQualityIndices(located, beats) : undefined;
  return {
    label,
    indices,
    match: (2 * countMatches(found, truth, 0.15)) / (found.length + truth.length),
    isJudged: indices !== undefined && scoreConfidence(beats, samples.length / rateHz) >= 0.5,
  };
}

export function measureExamples() {
  const records = annotatedNames("mitdb").filter(isForTuning);
  return {
    home: loadHomeEcgs(isForTuning).map(measureRecord),
    clinical: records.flatMap((name) => cutMixedPieces(loadAnnotated("mitdb", name), 110).map(measureRecord)),
    stressed: loadStressedForTuning().flatMap((record) => cutMixedPieces(record, 15).map(measureRecord)),
  };
}

/** Trains the SVM that says whether experts could read a trace. */
export function trainQualityModel({ home, clinical, stressed }, random) {
  const { mostGood, cost, badMatch, discardedShare } = TRAINING;
  const rowsOf = (records) => records.flatMap(({ indices }) => indices ?? []);
  const readable = home.filter(({ label }) => label !== "noisy");
  const good = rowsOf([...readable, ...clinical.filter(({ match }) => match >= badMatch)]);
  const bad = rowsOf([
    ...home.filter(({ label }) => label === "noisy"),
    ...[...clinical, ...stressed].filter(({ match }) => match < badMatch),
  ]);
  const draws = Array.from({ length: TRAINING.draws }, () => ({ good: drawSample(good, mostGood, random), bad }));
  const model = trainLinearSvm(draws, cost, random);
  const marginOf = loadClassifier(model);
  const margins = readable.map(({ isJudged, indices }) => (isJudged ? marginOf(indices) : Number.NEGATIVE_INFINITY));
  const boundary = quantile(margins, discardedShare);
  if (!Number.isFinite(boundary))
    throw new Error(`Over ${discardedShare} of the good records are discarded before the SVM is asked`);
  return { ...model, bias: roundTo(model.bias - boundary, 3) };
}
