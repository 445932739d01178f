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
import { publishInjected, publishRealCuffs, publishSqueezed, publishTremor } from "./cuff-real.ts";
import { publishStillPatients } from "./cuff-still.ts";
import { CUFF_ONLY, publish, seeds, spread, WITH_SENSORS } from "./cuff-tables.ts";
import { percent } from "./publish.ts";

const cuffAlone = (recording) => ({ ...recording, channels: recording.channels.slice(0, 1) });

function publishFibrillation() {
  const cuffs = ["201", "203"].flatMap((record) => [...simulateFibrillation(record, 30)]);
  const rows = CUFF_ONLY.map((method) => {
    const judged = cuffs.map(({ recording, truth }) => ({ reference: truth, result: judge(recording, { method }) }));
    const results = judged.map(({ result }) => result);
    return [
      method,
      percent(shareOf(results, isKept)),
      percent(shareOf(results, ({ rhythm }) => rhythm === "irregular")),
      spread(pressureErrors(judged).systolic),
    ];
  });
  publish("fibrillation", ["Method", "Kept", "Irregular", "Systolic"], rows);
}

function publishTasks() {
  const rows = TAMURA_TASKS.map((task) => {
    const cuffs = seeds(12).map((seed) => simulateCuff({ ...drawPatient(seed), task, sensors: EVERY_SENSOR }));
    const cell = (method, choose = (recording) => recording) => {
      const { sensitivity, specificity } = poolSamples(
        cuffs.map(({ recording, truth }) => ({
          counts: countSamples(judge(choose(recording), { method }).artifacts, truth.movements, truth.measuring),
        })),
      );
      return [sensitivity, specificity].map((share) => (Number.isNaN(share) ? "-" : Math.round(100 * share))).join("/");
    };
    return [task, cell("fused", cuffAlone), ...WITH_SENSORS.map((method) => cell(method))];
  });
  publish("tasks", ["Task", "fused, cuff only", ...WITH_SENSORS], rows);
}

function publishTablet() {
  const rows = [
    ["Still", ["still"]],
    ["Moving", ARM_MOVEMENTS],
  ].map(([name, tasks]) => {
    const cuffs = tasks.flatMap((task) =>
      seeds(20).map((seed) => simulateCuff({ ...drawPatient(seed), task, sensors: ["tablet"] })),
    );
    const countKept = (method) => cuffs.filter(({ recording }) => isKept(judge(recording, { method }))).length;
    return [name, cuffs.length, countKept("fused"), countKept("murthy")];
  });
  publish("tablet", ["Arm", "Cuffs", "fused", "murthy"], rows);
}

function publishVehicle() {
  const cuffs = seeds(30).map((seed) =>
    simulateCuff({ ...drawPatient(seed), task: "vehicle", sensors: ["accelerometer"] }),
  );
  const row = (name, options, fitted) => {
    const judged = cuffs.map(({ recording, truth }) => ({ truth, result: judge(recording, options) }));
    const kept = judged.filter(({ result }) => isKept(result));
    const wrong = kept.filter(({ truth, result }) => distance(result.measurements, truth) > 10);
    const removed = fitted === undefined ? Number.NaN : mean(cuffs.map((cuff) => peakRemoved(cuff, fitted)));
    const figures = judged.flatMap(({ result }) => result.cuff.correction ?? []);
    const ripple = figures.length > 0 ? mean(figures.map(({ rippleRatio }) => rippleRatio)).toFixed(2) : "-";
    return [name, percent(removed), ripple, kept.length, wrong.length];
  };
  publish(
    "vehicle",
    ["Correction", "Peak removed", "Ripple ratio", "Kept", "Kept, over 10 off"],
    [row("fitted", {}, true), row("paper", { method: "koo" }, false), row("off", { motionCorrection: "off" })],
  );
}

export async function run() {
  if (hasData) {
    const sets = [loadRealCuffs(), loadLaterCuffs()];
    const [first, later] = sets.map(prepareTrials);
    publishRealCuffs(sets.flat());
    publishInjected(first, later);
    publishTremor([...first, ...later]);
    publishSqueezed([...first, ...later]);
    publishFibrillation();
  } else console.log("Skipped the real cuffs and real intervals: they need the public recordings in ../shared/data\n");
  publishStillPatients();
  publishTasks();
  publishVehicle();
  publishTablet();
}
