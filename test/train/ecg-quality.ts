import { labelEcgBeats } from "../../shared/core/quality/ecg/beats/labels.ts";
import { locatePeaks } from "../../shared/core/quality/ecg/beats/r-peaks.ts";
import { prepareEcgTrace } from "../../shared/core/quality/ecg/preprocess/trace.ts";
import {
  HEARTBEAT,
  LEAST_CLEAN_SHARE,
  loadClassifier,
} from "../../shared/core/quality/ecg/signal-quality/classifier.ts";
import {
  measureHeartbeatIndices,
  measureQualityIndices,
} from "../../shared/core/quality/ecg/signal-quality/indices.ts";
import { quantile, roundTo } from "../../shared/core/signal/statistics.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";
import { countMatches } from "../support/signals/chest-scoring.ts";
import { annotatedNames, loadAnnotated, loadHomeEcgs, loadNoiseAlone } from "../support/signals/ecg-data.ts";
import { cutEcg } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { drawSample, trainLinearSvm } from "./linear-svm.ts";
import { loadStressedForTuning } from "./stressed-ecgs.ts";

const TRAINING = {
  /** ml-svm's time grows with the cube of the rows. Thinning the good ones also weighs the rarer bad ones up. */
  mostGood: 450,
  mostNoise: { quality: 60, heartbeat: 350 },
  /** With fewer, the luck of the draw shows in which recordings are kept. */
  draws: 20,
  cost: 2,
  /** The heartbeat model's bias is set to pass this share of the examples of noise. */
  passedNoiseShare: 0.005,
  /** The quality model's bias is set to discard this share of the home recordings that experts could read. */
  discardedShare: 0.036,
  /** A labelled piece is good when this share of its peaks and beats match, and bad under the second. */
  goodMatch: 0.95,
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
  const trace = prepareEcgTrace(samples, rateHz);
  const located = locatePeaks(trace);
  const { peaks } = located;
  const { cleanPeaks, cleanIntervals } = labelEcgBeats(trace, located);
  const hasEnough = (some) => some.filter(({ usual }) => usual).length >= HEARTBEAT.fewestBeats;
  const [found, truth] = [peaks, labels].map((some) => some.map(({ time }) => time));
  return {
    label,
    cleanHeartbeat: hasEnough(cleanPeaks) ? measureHeartbeatIndices(cleanPeaks, peaks) : undefined,
    match: (2 * countMatches(found, truth, 0.15)) / (found.length + truth.length),
    quality: hasEnough(peaks) ? [measureQualityIndices(trace, located, cleanIntervals)] : [],
    heartbeat: (cleanPeaks.length < peaks.length ? [cleanPeaks, peaks] : [peaks])
      .filter(hasEnough)
      .map((some) => measureHeartbeatIndices(some, peaks)),
  };
}

/** Traces with no heartbeat in them: the recorded noise of `nstdb`, and simulated white noise and motion. */
function listNoisePieces() {
  const simulated = Array.from({ length: 120 }, (_, seed) => {
    const durationSeconds = TRAINING.pieceSeconds[(seed >> 1) % TRAINING.pieceSeconds.length];
    const motion = seed % 2 ? [{ start: 0, end: durationSeconds }] : [];
    return { rateHz: 250, samples: simulateEcg({ seed, rateHz: 250, durationSeconds, rPeaksSeconds: [], motion }) };
  });
  return [...loadNoiseAlone("tuning").flatMap((record) => cutMixedPieces(record, 8)), ...simulated];
}

export function measureExamples() {
  const labelled = ["mitdb", "nstdb"].flatMap((set) =>
    annotatedNames(set)
      .filter(isForTuning)
      .flatMap((name) => cutMixedPieces(loadAnnotated(set, name), 110).map(measureRecord)),
  );
  const stressed = loadStressedForTuning().flatMap((record) => cutMixedPieces(record, 30).map(measureRecord));
  return {
    home: loadHomeEcgs(isForTuning).map(measureRecord),
    labelled,
    stressed,
    noise: listNoisePieces().map(measureRecord),
  };
}

/** Moves a model's boundary so that a share of some margins fall under it. */
function shiftBias(model, margins, share) {
  const boundary = quantile(margins, share);
  if (!Number.isFinite(boundary))
    throw new Error(`Over ${share} of the good records are discarded before the SVM is asked`);
  model.bias = roundTo(model.bias - boundary, 3);
}

/** Trains the two SVMs: whether experts could read a trace, and whether some peaks are a heartbeat at all. */
export function trainQualityModels({ home, labelled, stressed, noise }, random) {
  const { mostGood, mostNoise, cost, goodMatch, badMatch } = TRAINING;
  const rowsOf = (records, model) => records.flatMap((record) => record[model]);
  const readable = home.filter(({ label }) => label !== "noisy");
  const good = [...readable, ...labelled.filter(({ match }) => match >= goodMatch)];
  const bad = [...home.filter(({ label }) => label === "noisy"), ...labelled.filter(({ match }) => match < badMatch)];
  const train = (model, goodRecords, badRows) => {
    const draws = Array.from({ length: TRAINING.draws }, () => ({
      good: drawSample(rowsOf(goodRecords, model), mostGood, random),
      bad: [...badRows, ...drawSample(rowsOf(noise, model), mostNoise[model], random)],
    }));
    return trainLinearSvm(draws, cost, random);
  };

  const heartbeat = train("heartbeat", [...good, ...stressed.filter(({ match }) => match >= goodMatch)], []);
  shiftBias(heartbeat, rowsOf(noise, "heartbeat").map(loadClassifier(heartbeat)), 1 - TRAINING.passedNoiseShare);
  const quality = train("quality", good, rowsOf(bad, "quality"));
  const [heartbeatMargin, qualityMargin] = [heartbeat, quality].map(loadClassifier);
  const isJudged = ({ cleanHeartbeat, quality: [indices] }) =>
    indices?.cleanShare >= LEAST_CLEAN_SHARE &&
    cleanHeartbeat?.prominence >= Math.log(HEARTBEAT.leastProminence) &&
    heartbeatMargin(cleanHeartbeat) > 0;
  const margins = readable.map((record) =>
    isJudged(record) ? qualityMargin(record.quality[0]) : Number.NEGATIVE_INFINITY,
  );
  shiftBias(quality, margins, TRAINING.discardedShare);
  return { quality, heartbeat };
}
