import { readdirSync, readFileSync } from "node:fs";
import { printTable } from "../../cli/output.ts";
import { assessPosture } from "../../shared/core/quality/posture/analyze.ts";
import { crossValidate } from "../../shared/core/quality/posture/model/train.ts";
import { overlapSeconds } from "../../shared/core/signal/spans.ts";
import { SHIPPED_STUDY, simulateLabelledSessions } from "../../shared/simulate/posture/labelled-sessions.ts";
import { ARM_MOVEMENTS, simulatePosture, simulateStudy } from "../../shared/simulate/posture/posture.ts";
import { dataPath, hasData } from "../support/data.ts";
import { loadGestures } from "../support/signals/evemu.ts";

const SESSION = { start: 0, end: 30 };
const UNSEEN_SEED = 2014;
/** A phone-sized panel, a 10-inch tablet and a 13-inch one. */
const SCREEN_WIDTHS_MM = [95, 220, 290];

const share = (items, holds) => items.filter(holds).length / items.length;
const percent = (value) => `${(100 * value).toFixed(1)}%`;
const count = (items, holds) => `${items.filter(holds).length} of ${items.length}`;

/** The shipped model, through the whole check, on subjects from another seed than its own. */
export function judgeUnseenSubjects(subjects) {
  return Array.from(simulateStudy(UNSEEN_SEED, subjects), ({ recording, truth }) => {
    const { details, artifacts } = assessPosture(recording, SESSION);
    return {
      ...truth,
      correct: details.arm.state === (truth.movement === "still" ? "still" : "moving"),
      placed: truth.during && artifacts.some((artifact) => overlapSeconds(artifact, truth.during) > 0),
    };
  });
}

export function judgeGestures(widthMm) {
  return loadGestures().map(({ name, kind, span, touchOn }) => {
    const { details } = assessPosture({ channels: [], touch: touchOn(widthMm) }, span);
    return { name, kind, moving: details.arm.state === "moving" };
  });
}

function printSimulatedArms() {
  const sessions = judgeUnseenSubjects(100);
  const row = (name, holds) => {
    const some = sessions.filter(holds);
    return [name, String(some.length), percent(share(some, ({ correct }) => correct))];
  };
  console.log("Simulated: the shipped model on 100 subjects that it was not trained on\n");
  printTable(
    ["Sessions", "Count", "Correct"],
    [
      row("all", () => true),
      ...["still", ...ARM_MOVEMENTS].map((name) => row(name, ({ movement }) => movement === name)),
      row("moved under 5 mm", ({ during, distanceMm }) => during && distanceMm < 5),
      row("moved 5 mm or more", ({ distanceMm }) => distanceMm >= 5),
    ],
  );
  const caught = sessions.filter(({ during, correct }) => during && correct);
  console.log(`\nAn artifact overlaps the true movement in ${count(caught, ({ placed }) => placed)} caught.`);
  const { seed, subjects } = SHIPPED_STUDY;
  const validation = crossValidate(simulateLabelledSessions(seed, subjects), { seed, trainedOn: "simulation" });
  console.log(
    `Ten-times two-fold cross-validation on its ${subjects} training subjects: ${percent(validation.accuracy)} ` +
      `(SD ${percent(validation.accuracyDeviation)}; the paper had 90% on 12 people).`,
  );
}

function printSimulatedTablets() {
  console.log("\nSimulated: tablets called unsupported\n");
  const rows = ["table", "propped", "hand-held"].map((support) => {
    const tablets = Array.from({ length: 100 }, (_, seed) => simulatePosture({ seed, support }).recording.channels);
    const refused = (method) =>
      count(tablets, (channels) => assessPosture({ channels }, SESSION, { support: method }).reasons.length > 0);
    return [support, refused("tilt-and-steadiness"), refused("murthy")];
  });
  printTable(["Tablet", "tilt-and-steadiness", "murthy"], rows);
}

function printRealGestures() {
  console.log("\nReal: finger gestures (evemu-devices) called moving\n");
  const rows = SCREEN_WIDTHS_MM.map((widthMm) => {
    const gestures = judgeGestures(widthMm);
    const moving = (wanted) =>
      count(
        gestures.filter(({ kind }) => kind === wanted),
        (gesture) => gesture.moving,
      );
    return [`${widthMm} mm`, moving("drag"), moving("tap")];
  });
  printTable(["Screen taken as", "Drags", "Taps and presses"], rows);
}

/** A sensor worn on the arm stands in for the tablet's. Its attitude is arbitrary, so only steadiness is scored. */
function printRealSteadiness() {
  console.log("\nReal: 30 s spans of a right-arm accelerometer (Barshan and Altun) called unsteady\n");
  const files = readdirSync(dataPath("motion", "arm-accel"));
  const rows = ["sitting", "lying_back", "standing", "walking"].map((activity) => {
    const unsteady = files
      .filter((file) => file.includes(activity))
      .flatMap((file) => {
        const lines = readFileSync(dataPath("motion", "arm-accel", file), "utf8")
          .trim()
          .split("\n")
          .slice(1);
        const channels = ["tablet-x", "tablet-y", "tablet-z"].map((type, axis) => {
          const samples = Float64Array.from(lines, (line) => Number(line.split(",")[axis + 1]));
          return { type, unit: "m/s2", rateHz: 25, samples };
        });
        return Array.from({ length: Math.floor(lines.length / 25 / 30) }, (_, part) => {
          const { artifacts } = assessPosture({ channels }, { start: 30 * part, end: 30 * (part + 1) });
          return artifacts.some(({ detector }) => detector === "tablet-steadiness");
        });
      });
    return [activity, count(unsteady, Boolean)];
  });
  printTable(["Activity", "Unsteady"], rows);
}

export async function run() {
  printSimulatedArms();
  printSimulatedTablets();
  if (!hasData) return console.log("\nSkipped the real recordings: ../shared/data is absent.");
  printRealGestures();
  printRealSteadiness();
}
