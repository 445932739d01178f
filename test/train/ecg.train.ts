import { writeFileSync } from "node:fs";
import REVIEW_MODEL from "../../shared/core/quality/ecg/beats/review-model.json" with { type: "json" };
import { createRandom } from "../../shared/core/signal/random.ts";
import { hasData } from "../support/data.ts";
import { measureExamples, trainQualityModel } from "./ecg-quality.ts";
import { trainReviewModel } from "./ecg-review.ts";

const SEED = 1;

function saveModel(path, model) {
  const url = new URL(`../../shared/core/quality/ecg/${path}`, import.meta.url);
  writeFileSync(url, `${JSON.stringify(model, null, 2)}\n`);
}

/** Rebuilds the review of doubtful beats and the quality SVM, from the tuning records. Both depend on the beat network. */
export async function run() {
  if (!hasData) throw new Error("The ECG models are trained on the recordings in ../shared/data, which is not there");
  // The quality indices depend on the beats, so the review takes its new weights first.
  saveModel("beats/review-model.json", Object.assign(REVIEW_MODEL, trainReviewModel()));
  saveModel("signal-quality/models.json", { quality: trainQualityModel(measureExamples(), createRandom(SEED)) });
}
