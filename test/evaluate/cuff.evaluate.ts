import { mean } from "../../shared/core/signal/statistics.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { TAMURA_TASKS } from "../../shared/simulate/cuff/tasks.ts";
import { ARM_MOVEMENTS } from "../../shared/simulate/posture/posture.ts";
import { hasData } from "../support/data.ts";
import {
  countSamples,
  distance,
  drawPatient,
  EVERY_SENSOR,
  isKept,
  judge,
  loadLaterCuffs,
  loadRealCuffs,
  peakRemoved,
  poolSamples,
  pressureErrors,
  shareOf,
  simulateFibrillation,
} from "../support/signals/cuff-scoring.ts";
import { prepareTrials } from "../support/signals/cuff-trials.ts";
import { printInjected, printRealCuffs, printSqueezed, printTremor } from "./cuff-real.ts";
import { printStillPatients } from "./cuff-still.ts";
import { outOf, percent, seeds, show, spread, WITH_SENSORS } from "./cuff-tables.ts";

function printFibrillation() {
  const cuffs = ["201", "203"].flatMap((record) => [...simulateFibrillation(record, 30, EVERY_SENSOR)]);
  const row = (name, method, channels) => {
    const judged = cuffs.map(({ recording, truth }) => ({
      reference: truth,
      result: judge({ ...recording, channels: recording.channels.slice(0, channels) }, { method }),
    }));
    const results = judged.map(({ result }) => result);
    const { systolic, diastolic } = pressureErrors(judged);
    return [
      name,
      percent(shareOf(results, isKept)),
      percent(shareOf(results, ({ rhythm }) => rhythm === "irregular")),
      spread(systolic),
      spread(diastolic),
    ];
  };
  show(
    "Simulated: 60 still cuffs beating to the real intervals of mitdb 201 and 203",
    ["", "Kept", "Irregular", "Systolic error", "Diastolic error"],
    [row("fused, cuff only", "fused", 1), ...WITH_SENSORS.map((method) => row(method, method))],
  );
}

function printTasks() {
  const methods = WITH_SENSORS.filter((method) => method !== "koo");
  const rows = TAMURA_TASKS.map((task) => {
    const cuffs = seeds(12).map((seed) => simulateCuff({ ...drawPatient(seed), task, sensors: EVERY_SENSOR }));
    const cell = (method, channels) => {
      const cases = cuffs.map(({ recording, truth }) => {
        const { artifacts } = judge({ ...recording, channels: recording.channels.slice(0, channels) }, { method });
        return { counts: countSamples(artifacts, truth.movements, truth.measuring) };
      });
      return Object.values(poolSamples(cases))
        .map((share) => (Number.isNaN(share) ? "-" : Math.round(100 * share)))
        .join(" / ");
    };
    return [task, cell("fused", 1), ...methods.map((method) => cell(method))];
  });
  show(
    "Simulated: Tamura's tasks, 12 each. Sensitivity / specificity / accuracy in %.",
    ["Task", "fused, cuff only", ...methods],
    rows,
  );
  const onTablet = ["still", ...ARM_MOVEMENTS].map((task) => {
    const cuffs = seeds(20).map((seed) => simulateCuff({ ...drawPatient(seed), task, sensors: ["tablet"] }));
    return [
      task,
      ...["fused", "murthy"].map((method) => outOf(cuffs, ({ recording }) => isKept(judge(recording, { method })))),
    ];
  });
  show(
    "Simulated: Murthy's movements, readings kept. `npm run evaluate -- posture` scores the classifier.",
    ["Movement", "fused", "murthy"],
    onTablet,
  );
}

function printVehicle() {
  const cuffs = seeds(30).map((seed) =>
    simulateCuff({ ...drawPatient(seed), task: "vehicle", sensors: ["accelerometer"] }),
  );
  const row = (name, options, fitted) => {
    const judged = cuffs.map(({ recording, truth }) => ({ truth, result: judge(recording, options) }));
    const wrong = ({ truth, result }) => isKept(result) && distance(result.measurements, truth) > 10;
    const removed = fitted === undefined ? Number.NaN : mean(cuffs.map((cuff) => peakRemoved(cuff, fitted)));
    const figures = judged.flatMap(({ result }) => result.cuff.correction ?? []);
    const ratios = ["constructionRatio", "correlation", "rippleMmHg", "rippleRatio"].map((key) =>
      figures.length > 0 ? mean(figures.map((figure) => figure[key])).toFixed(2) : "-",
    );
    return [name, percent(removed), outOf(judged, ({ result }) => isKept(result)), outOf(judged, wrong), ...ratios];
  };
  show(
    "Simulated: 30 cuffs in a vehicle",
    [
      "",
      "Peak removed",
      "Kept",
      "Kept, over 10 mmHg off",
      "Construction",
      "Correlation",
      "Ripple mmHg",
      "Ripple ratio",
    ],
    [
      row("fused", {}, true),
      row("koo", { method: "koo" }, false),
      row("fused, no correction", { motionCorrection: "off" }),
    ],
  );
}

export async function run() {
  if (hasData) {
    const sets = [loadRealCuffs(), loadLaterCuffs()];
    const [first, later] = sets.map(prepareTrials);
    printRealCuffs(sets.flat());
    printInjected(first, later);
    printTremor([...first, ...later]);
    printSqueezed([...first, ...later]);
    printFibrillation();
  } else console.log("Skipped the real cuffs and real intervals: they need the public recordings in ../shared/data\n");
  printStillPatients();
  printTasks();
  printVehicle();
}
