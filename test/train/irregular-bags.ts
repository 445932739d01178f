import { analyzePiece } from "../../shared/core/quality/ecg/analyze-piece.ts";
import { IRREGULAR, measureIrregularity } from "../../shared/core/quality/ecg/irregular-spans.ts";
import { secondsWithin } from "../../shared/core/signal/spans.ts";
import { annotatedNames, loadAnnotated, loadFibrillationSpans, loadHomeEcgs } from "../support/signals/ecg-data.ts";
import { cutEcg } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";

const isForTuning = (name) => !isHeldOut(name);

function measureWindow(record, start, isPositive) {
  const { samples, rateHz } = cutEcg(record, start, start + IRREGULAR.windowSeconds);
  const { beats, quality } = analyzePiece(samples, rateHz);
  const features = quality >= 0.5 && measureIrregularity(beats);
  return features ? { isPositive, rows: [features] } : [];
}

/** Windows with and without atrial fibrillation. Those without include the frequent ectopic beats of `mitdb`. */
export function collectIrregularBags() {
  const home = loadHomeEcgs(isForTuning)
    .filter(({ label }) => label !== "noisy")
    .flatMap((record) => measureWindow(record, 0, record.label === "af"));
  const clinical = annotatedNames("mitdb")
    .filter(isForTuning)
    .flatMap((name) => {
      const [record, spans] = [loadAnnotated("mitdb", name), loadFibrillationSpans(name)];
      return Array.from({ length: 20 }, (_, window) => 90 * window).flatMap((start) => {
        const share = secondsWithin(spans, { start, end: start + IRREGULAR.windowSeconds }) / IRREGULAR.windowSeconds;
        return share > 0.1 && share < 0.9 ? [] : measureWindow(record, start, share > 0.5);
      });
    });
  return [...home, ...clinical];
}
