import { expect, it } from "vitest";
import { sessionFeatures } from "../../shared/core/quality/posture/model/train.ts";
import { touchSchema } from "../../shared/core/recording/touch.ts";
import { simulatePosture, simulateStudy } from "../../shared/simulate/posture/posture.ts";

it("gives one valid session for one seed", () => {
  const session = simulatePosture({ seed: 7, movement: "gradual" });
  expect(touchSchema.parse(session.recording.touch)).toEqual(session.recording.touch);
  expect(simulatePosture({ seed: 7, movement: "gradual" })).toEqual(session);
  expect(simulatePosture({ seed: 8, movement: "gradual" }).truth).not.toEqual(session.truth);
});

it.each([
  ["slide-x", 40, 0],
  ["slide-y", 0, 40],
  ["slide-both", 28, 28],
])("moves the arm as far and when its truth says in %s", (movement, xMm, yMm) => {
  const { recording, truth } = simulatePosture({ seed: 2, movement, distanceMm: 40 });
  const during = sessionFeatures(recording.touch, truth.during);
  const before = sessionFeatures(recording.touch, { end: truth.during.start });
  expect(Math.hypot(during.rangeXMm - xMm, during.rangeYMm - yMm)).toBeLessThan(10);
  expect(Math.hypot(before.rangeXMm, before.rangeYMm)).toBeLessThan(5);
});

it("follows the paper's protocol, with a tablet for each subject", () => {
  const study = [...simulateStudy(1, 4)];
  const densities = study.map(({ recording }) => recording.touch.pixelsPerInch);
  expect(study.filter(({ truth }) => truth.movement === "still")).toHaveLength(20);
  expect(new Set(study.slice(0, 10).map(({ truth }) => truth.movement)).size).toBe(6);
  expect(new Set(densities.slice(0, 10)).size).toBe(1);
  expect(new Set(densities).size).toBeGreaterThan(1);
});
