import { readdirSync, readFileSync } from "node:fs";
import { assessPosture } from "../../shared/core/quality/posture/analyze.ts";
import { crossValidate } from "../../shared/core/quality/posture/model/train.ts";
import { SHIPPED_STUDY, simulateLabelledSessions } from "../../shared/simulate/posture/labelled-sessions.ts";
import { simulatePosture, simulateStudy } from "../../shared/simulate/posture/posture.ts";
import { dataPath, hasData } from "../support/data.ts";
import { loadGestures } from "../support/signals/evemu.ts";
import { outOf, percent, publishTable } from "./publish.ts";

const SESSION = { start: 0, end: 30 };
/** No test uses it. */
const UNSEEN_SEED = 2014;
/** A phone-sized panel, a 10-inch tablet and a 13-inch one. */
const SCREEN_WIDTHS_MM = [95, 220, 290];

const publish = (name, header, rows) => publishTable("posture.md", name, header, rows);

/** The shipped model, through the whole check, on subjects from another seed than its own. */
export function judgeUnseenSubjects(seed, subjects) {
  return Array.from(simulateStudy(seed, subjects), ({ recording, truth }) => {
    const { details } = assessPosture(recording, SESSION);
    return {
      ...truth,
      correct: details.arm.state === (truth.movement === "still" ? "still" : "moving"),
    };
  });
}

export function judgeGestures(widthMm) {
  return loadGestures().map(({ name, kind, span, touchOn }) => {
    const { details } = assessPosture({ channels: [], touch: touchOn(widthMm) }, span);
    return { name, kind, moving: details.arm.state === "moving" };
  });
}

function publishSimulatedArms() {
  const sessions = judgeUnseenSubjects(UNSEEN_SEED, 100);
  const row = (name, holds) => {
    const some = sessions.filter(holds);
    return [name, some.length, percent(some.filter(({ correct }) => correct).length / some.length)];
  };
  const { seed, subjects } = SHIPPED_STUDY;
  const training = simulateLabelledSessions(seed, subjects);
  publish(
    "arms",
    ["Sessions", "Count", "Correct"],
    [
      row("All", () => true),
      row("Still", ({ movement }) => movement === "still"),
      row("Moved 5 mm or more", ({ distanceMm }) => distanceMm >= 5),
      row("Moved less", ({ during, distanceMm }) => during && distanceMm < 5),
      [
        "Training set, cross-validated",
        training.length,
        percent(crossValidate(training, { seed, trainedOn: "simulation" }).accuracy),
      ],
    ],
  );
}

function publishSimulatedTablets() {
  const rows = ["table", "propped", "hand-held"].map((support) => {
    const tablets = Array.from({ length: 100 }, (_, seed) => simulatePosture({ seed, support }).recording.channels);
    const refused = (method) =>
      tablets.filter((channels) => assessPosture({ channels }, SESSION, { support: method }).reasons.length > 0).length;
    return [support, refused("tilt-and-steadiness"), refused("murthy")];
  });
  publish("tablets", ["Tablet", "Default", "murthy"], rows);
}

function publishRealGestures() {
  const gestures = SCREEN_WIDTHS_MM.flatMap(judgeGestures);
  const rows = [...Map.groupBy(gestures, ({ kind }) => kind)].map(([kind, some]) => [
    kind,
    outOf(some, ({ moving }) => moving),
  ]);
  publish("gestures", ["Gesture", "Called moving"], rows);
}

/** A sensor worn on the arm stands in for the tablet's. Its attitude is arbitrary, so only steadiness is scored. */
function publishRealSteadiness() {
  const files = readdirSync(dataPath("motion", "arm-accel"));
  const rows = ["sitting", "lying", "standing", "walking"].map((activity) => {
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
    return [activity, outOf(unsteady, Boolean)];
  });
  publish("steadiness", ["Activity", "Unsteady"], rows);
}

export async function run() {
  publishSimulatedArms();
  publishSimulatedTablets();
  if (!hasData) return console.log("Skipped the real recordings: ../shared/data is absent.");
  publishRealGestures();
  publishRealSteadiness();
}
