import { writeFileSync } from "node:fs";
import EVIDENCE_MODEL from "../../shared/core/quality/ecg/qrs/evidence-model.json" with { type: "json" };
import { createRandom } from "../../shared/core/signal/random.ts";
import { hasData } from "../support/data.ts";
import { trainEvidenceModel } from "./ecg-evidence.ts";
import { measureExamples, trainQualityModels } from "./ecg-quality.ts";

const SEED = 1;

function saveModel(path, model) {
  writeFileSync(
    new URL(`../../shared/core/quality/ecg/${path}`, import.meta.url),
    `${JSON.stringify(model, null, 2)}\n`,
  );
  console.log(`Wrote ${path}`);
}

/** Rebuilds the weights of the QRS evidence and the two signal-quality SVMs, from the records that are not held out. */
export async function run() {
  if (!hasData) throw new Error("The ECG models are trained on the recordings in ../shared/data, which is not there");
  // The quality indices depend on the beats, so the detector takes its new weights first.
  saveModel("qrs/evidence-model.json", Object.assign(EVIDENCE_MODEL, trainEvidenceModel()));
  saveModel("signal-quality/models.json", trainQualityModels(measureExamples(), createRandom(SEED)));
}
