import { isWrongPulse, reportTruth, STILL_KINDS, simulateStill } from "../support/signals/cuff-patients.ts";
import { isKept, isUsable, judge, pressureErrors, shareOf } from "../support/signals/cuff-scoring.ts";
import { percent, seeds, show, spread } from "./cuff-tables.ts";

const EACH = 60;

function judgeKind(kind) {
  return seeds(EACH).map((seed) => {
    const cuff = simulateStill(kind, seed);
    return { reference: cuff.truth, result: judge(cuff.recording), checked: judge(reportTruth(cuff)) };
  });
}

export function printStillPatients() {
  const byKind = Object.keys(STILL_KINDS).map((kind) => [kind, judgeKind(kind)]);
  const isCovered = ({ result: { measurements }, reference }) =>
    Math.abs(measurements.systolic - reference.systolic) <= measurements.systolicUncertainty;
  const rows = [...byKind, ["All", byKind.flatMap(([, judged]) => judged)]].map(([name, judged]) => {
    const share = (holds) => percent(shareOf(judged, holds));
    const { systolic, diastolic } = pressureErrors(judged);
    return [
      name,
      share(({ checked }) => isUsable(checked)),
      share(({ result }) => isKept(result)),
      spread(systolic),
      spread(diastolic),
      percent(
        shareOf(
          judged.filter(({ result }) => isKept(result)),
          isCovered,
        ),
      ),
      share(({ result }) => result.trust.pulse === "reliable"),
      share(({ result, reference }) => isWrongPulse(result, reference)),
      share(({ result }) => result.rhythm === "irregular"),
    ];
  });
  show(
    `Simulated: ${EACH} still patients of each kind. The first column has the truth reported, and the rest no number.`,
    [
      "",
      "Usable",
      "Reliable",
      "Systolic error",
      "Diastolic error",
      "Systolic within uncertainty",
      "Pulse trusted",
      "Trusted and wrong",
      "Irregular",
    ],
    rows,
  );
}
