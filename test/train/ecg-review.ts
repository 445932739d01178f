import { readTrace } from "../../shared/core/quality/ecg/beats/read-trace.ts";
import { isFinal, listCandidates, measureDoubtful } from "../../shared/core/quality/ecg/beats/review.ts";
import { splitBands } from "../../shared/core/quality/ecg/preprocess/bands.ts";
import { fitBags } from "./multiple-instance.ts";
import { loadStressedForTuning } from "./stressed-ecgs.ts";

const MATCH_SECONDS = 0.1;

/** Fits the model that decides the bumps which the network is unsure of. */
export function trainReviewModel() {
  const bags = loadStressedForTuning().flatMap(({ samples, rateHz, labels }) => {
    const read = readTrace(samples, rateHz);
    return listCandidates(read, splitBands(read.trace.samples))
      .filter((bump) => !isFinal(bump))
      .map((bump) => ({
        isPositive: labels.some(({ time }) => Math.abs(time - bump.time) < MATCH_SECONDS),
        rows: [measureDoubtful(bump)],
      }));
  });
  return fitBags(bags, 1);
}
