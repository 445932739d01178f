import { isWrongPulse, reportTruth, STILL_KINDS, simulateStill } from "../support/signals/cuff-patients.ts";
import { isKept, isUsable, judge, pressureErrors, shareOf } from "../support/signals/cuff-scoring.ts";
import { publish, seeds, spread } from "./cuff-tables.ts";
import { percent } from "./publish.ts";

const EACH = 60;

function judgeKind(kind) {
  return seeds(EACH).map((seed) => {
    const cuff = simulateStill(kind, seed);
    return { reference: cuff.truth, result: judge(cuff.recording), checked: judge(reportTruth(cuff)) };
  });
}

export function publishStillPatients() {
  const byKind = Object.keys(STILL_KINDS).map((kind) => [kind, judgeKind(kind)]);
  const all = byKind.flatMap(([, judged]) => judged);
  const share = (judged, holds) => percent(shareOf(judged, holds));
  publish(
    "still",
    ["Patient", "Kept", "Systolic", "Pulse trusted"],
    byKind.map(([name, judged]) => [
      name,
      share(judged, ({ result }) => isKept(result)),
      spread(pressureErrors(judged).systolic),
      share(judged, ({ result }) => result.trust.pulse === "reliable"),
    ]),
  );
  const isCovered = ({ result: { measurements }, reference }) =>
    Math.abs(measurements.systolic - reference.systolic) <= measurements.systolicUncertainty;
  publish(
    "still-together",
    ["Usable with the truth reported", "Diastolic", "Systolic within uncertainty", "Pulse trusted, 15% off"],
    [
      [
        share(all, ({ checked }) => isUsable(checked)),
        spread(pressureErrors(all).diastolic),
        share(
          all.filter(({ result }) => isKept(result)),
          isCovered,
        ),
        share(all, ({ result, reference }) => isWrongPulse(result, reference)),
      ],
    ],
  );
}
