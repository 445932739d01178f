import SVM from "ml-svm";
import type { Touch } from "../../../recording/touch.ts";
import { createRandom, type Random } from "../../../signal/random.ts";
import type { Span } from "../../../signal/spans.ts";
import { mean, roundTo, standardDeviation } from "../../../signal/statistics.ts";
import type { TouchFeatures, TouchModel } from "../schema.ts";
import { boundByEvents, contactsDuring, followContacts } from "../touch/contacts.ts";
import { touchFeatures } from "../touch/features.ts";
import { classifierInputs, findModelFault, isMoving } from "./classifier.ts";

const PARAMETERS = {
  /** Murthy and Kotz, section IV. */
  trials: 10,
  /** Five of each label, as one of the paper's subjects gave, leaves two in a fold. */
  fewestOfEachLabel: 5,
  /** ml-svm's time grows with the cube of the count, and five numbers need no more. */
  mostSessions: 1000,
  /** Inputs are divided by this. ml-svm's own scaling is off: it gives NaN for a constant feature. */
  scaleMm: 5,
  cost: 1,
  decimals: 6,
} as const;

/** Sessions from which no sound model can be trained. The message says what to change. */
export class TrainingError extends Error {
  override readonly name = "TrainingError";
}

export interface LabelledSession {
  label: "still" | "moving";
  features: TouchFeatures;
}

export interface TrainingOptions {
  seed: number;
  trainedOn: TouchModel["trainedOn"];
}

/** Shares from 0 to 1, as means over the trials. */
export interface CrossValidation {
  trials: number;
  accuracy: number;
  accuracyDeviation: number;
  stillCorrect: number;
  movingCorrect: number;
}

/** A session's features, over all of it or the part given. Undefined if it holds only taps or too few events. */
export function sessionFeatures(touch: Touch, span: Partial<Span> = {}): TouchFeatures | undefined {
  const { start = Number.NEGATIVE_INFINITY, end = Number.POSITIVE_INFINITY } = span;
  return touchFeatures(contactsDuring(followContacts(touch), boundByEvents(touch, { start, end })));
}

const withLabel = (sessions: readonly LabelledSession[], wanted: LabelledSession["label"]): LabelledSession[] =>
  sessions.filter(({ label }) => label === wanted);

function checkSessions(sessions: readonly LabelledSession[]): void {
  const { fewestOfEachLabel, mostSessions } = PARAMETERS;
  const [still, moving] = [withLabel(sessions, "still").length, withLabel(sessions, "moving").length];
  if (Math.min(still, moving) < fewestOfEachLabel) {
    throw new TrainingError(
      `Training needs at least ${fewestOfEachLabel} sessions of each label, and has ${still} still and ${moving} moving`,
    );
  }
  if (sessions.length > mostSessions) {
    throw new TrainingError(
      `Training takes at most ${mostSessions} sessions, and has ${sessions.length}: use a sample`,
    );
  }
  const rows = sessions.map(({ features }) => classifierInputs(features));
  const broken = rows.findIndex((row) => !row.every(Number.isFinite));
  if (broken >= 0) throw new TrainingError(`Session ${broken + 1} has a feature that is not a number`);
  if (new Set(rows.map(String)).size === 1) {
    throw new TrainingError("Every session has the same features: check that the app records moves, and their unit");
  }
}

function fitModel(sessions: readonly LabelledSession[], { seed, trainedOn }: TrainingOptions): TouchModel {
  const { scaleMm, cost, decimals } = PARAMETERS;
  const svm = new SVM({ kernel: "linear", C: cost, whitening: false, random: createRandom(seed).uniform });
  try {
    svm.train(
      sessions.map(({ features }) => classifierInputs(features).map((input) => input / scaleMm)),
      sessions.map(({ label }) => (label === "moving" ? 1 : -1)),
    );
  } catch (cause) {
    throw new TrainingError("Training did not settle: check the labels, or try another seed", { cause });
  }
  const { W, b } = svm.toJSON();
  const [deviationX, deviationY, rangeX, rangeY] = W.map((weight) => roundTo(weight / scaleMm, decimals));
  return {
    format: 1,
    trainedOn,
    sessions: { still: withLabel(sessions, "still").length, moving: withLabel(sessions, "moving").length },
    seed,
    weights: { deviationX, deviationY, rangeX, rangeY },
    bias: roundTo(b, decimals),
  };
}

/** Trains the linear SVM. The same sessions, in the same order, and the same seed give the same model. */
export function trainTouchModel(sessions: readonly LabelledSession[], options: TrainingOptions): TouchModel {
  checkSessions(sessions);
  const model = fitModel(sessions, options);
  const fault = findModelFault(model);
  if (fault) {
    throw new TrainingError(
      `The model from these sessions ${fault}: check that the labels are not swapped or mixed, ` +
        "and that the moving sessions slide along each axis",
    );
  }
  return model;
}

/** Two random halves, each with half of either label. */
function splitInTwo(sessions: readonly LabelledSession[], random: Random): LabelledSession[][] {
  const shuffled = sessions
    .map((session) => ({ session, place: random.uniform() }))
    .sort((a, b) => a.place - b.place)
    .map(({ session }) => session);
  const byLabel = [...withLabel(shuffled, "still"), ...withLabel(shuffled, "moving")];
  return [0, 1].map((half) => byLabel.filter((_, index) => index % 2 === half));
}

/** The paper's ten trials of two-fold cross-validation. Each half is judged by a model trained on the other. */
export function crossValidate(
  sessions: readonly LabelledSession[],
  options: TrainingOptions,
  onTrial?: (trial: number, trials: number) => void,
): CrossValidation {
  checkSessions(sessions);
  const { trials } = PARAMETERS;
  const random = createRandom(options.seed);
  const correct = Array.from({ length: trials }, (_, trial) => {
    onTrial?.(trial + 1, trials);
    const halves = splitInTwo(sessions, random);
    return halves.flatMap((half, index) => {
      const model = fitModel(halves[1 - index], options);
      return half.filter(({ label, features }) => isMoving(model, features) === (label === "moving"));
    });
  });
  const accuracies = correct.map(({ length }) => length / sessions.length);
  const shareCorrect = (label: LabelledSession["label"]): number =>
    roundTo(withLabel(correct.flat(), label).length / (trials * withLabel(sessions, label).length), 4);
  return {
    trials,
    accuracy: roundTo(mean(accuracies), 4),
    accuracyDeviation: roundTo(standardDeviation(accuracies), 4),
    stillCorrect: shareCorrect("still"),
    movingCorrect: shareCorrect("moving"),
  };
}
