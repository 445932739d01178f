import { writeFile } from "node:fs/promises";
import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf } from "../../shared/core/error-text.ts";
import {
  type CrossValidation,
  crossValidate,
  type LabelledSession,
  trainTouchModel,
} from "../../shared/core/quality/posture/model/train.ts";
import type { TouchModel } from "../../shared/core/quality/posture/schema.ts";
import { SHIPPED_STUDY, simulateLabelledSessions } from "../../shared/simulate/posture/labelled-sessions.ts";
import { plain, printJson, printTable, showProgress } from "../output.ts";
import { loadTouchSessions } from "../touch-sessions.ts";

/** Murthy and Kotz reached this on 12 people. */
const PAPER_ACCURACY = 0.9;
const MOST_SUBJECTS = 100;

interface TrainOptions {
  still?: string[];
  moving?: string[];
  from?: number;
  to?: number;
  simulate?: boolean;
  subjects: number;
  seed: number;
  out?: string;
  json?: boolean;
}

function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${lowest} to ${highest}.`);
  };
}

function seconds(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("Expected seconds, such as 2.5.");
  return Number(text);
}

async function gatherSessions(options: TrainOptions): Promise<LabelledSession[]> {
  const { still, moving, from, to, simulate, subjects, seed, out } = options;
  if (simulate) {
    showProgress(`Simulating ${subjects} subjects`);
    return simulateLabelledSessions(seed, subjects);
  }
  if (!still || !moving) throw new Error("Give both --still and --moving sessions, or --simulate");
  if (to !== undefined && to <= (from ?? 0)) throw new Error("--to must be later than --from");
  return loadTouchSessions({ still, moving }, { span: { start: from, end: to }, output: out });
}

function printReport({ trainedOn, sessions }: TouchModel, validation: CrossValidation, out?: string): void {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const { trials, accuracy, accuracyDeviation, stillCorrect, movingCorrect } = validation;
  const source = trainedOn === "simulation" ? "simulated sessions" : "sessions";
  console.log(`Trained on ${sessions.still} still and ${sessions.moving} moving ${source}.`);
  console.log(
    `Two-fold cross-validation, ${trials} times: ${percent(accuracy)} correct (SD ${percent(accuracyDeviation)}).\n`,
  );
  printTable(
    ["Label", "Called still", "Called moving"],
    [
      ["still", percent(stillCorrect), percent(1 - stillCorrect)],
      ["moving", percent(1 - movingCorrect), percent(movingCorrect)],
    ],
  );
  console.log(
    out ? `\nWrote ${plain(out)}. Use it with analyze --touch-model.` : "\nAdd --out FILE to keep the model.",
  );
}

async function trainTouch(options: TrainOptions): Promise<void> {
  const { seed, out } = options;
  const training = { seed, trainedOn: options.simulate ? "simulation" : "site" } as const;
  let model: TouchModel;
  let crossValidation: CrossValidation;
  try {
    const sessions = await gatherSessions(options);
    showProgress("Training");
    model = trainTouchModel(sessions, training);
    crossValidation = crossValidate(sessions, training, (trial, trials) =>
      showProgress(`Cross-validating: trial ${trial} of ${trials}`),
    );
  } finally {
    showProgress();
  }
  if (out) {
    await writeFile(out, `${JSON.stringify(model, null, 2)}\n`).catch((cause) => {
      throw new Error(`The model cannot be written to ${out}: ${messageOf(cause)}`, { cause });
    });
  }
  if (options.json) printJson({ model, crossValidation, file: out });
  else printReport(model, crossValidation, out);
  if (crossValidation.accuracy < PAPER_ACCURACY) {
    console.error(`Warning: accuracy is under ${100 * PAPER_ACCURACY}%. Check the labels before using this model.`);
  }
}

export function addTrainTouchCommand(program: Command): void {
  const command = program
    .command("train-touch")
    .description("train the still-arm classifier on a site's labelled sessions, or on simulated ones")
    .option("--still <path...>", "recordings of a still arm, or folders of them")
    .option("--moving <path...>", "recordings of a moving arm, or folders of them")
    .option("--from <seconds>", "leave out what comes earlier in each session, such as lowering the arm", seconds)
    .option("--to <seconds>", "leave out what comes later in each session", seconds)
    .addOption(
      new Option("--simulate", "train on simulated sessions; the defaults rebuild the shipped model").conflicts([
        "still",
        "moving",
        "from",
        "to",
      ]),
    )
    .addOption(
      new Option("--subjects <count>", "simulated subjects, of ten sessions each")
        .argParser(wholeNumber(1, MOST_SUBJECTS))
        .default(SHIPPED_STUDY.subjects)
        .conflicts(["still", "moving"]),
    )
    .option("--seed <number>", "seeds simulation, training and folds", wholeNumber(0, 2 ** 32 - 1), SHIPPED_STUDY.seed)
    .option("--out <file>", "where to write the model");
  command.action(() => trainTouch(command.optsWithGlobals<TrainOptions>()));
}
