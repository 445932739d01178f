import { expect, it } from "vitest";
import { isMoving } from "../../../../shared/core/quality/posture/model/classifier.ts";
import {
  crossValidate,
  sessionFeatures,
  trainTouchModel,
} from "../../../../shared/core/quality/posture/model/train.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";

const OPTIONS = { seed: 1, trainedOn: "site" };
const features = (x, y) => ({ varianceXMm2: x ** 2 / 12, varianceYMm2: y ** 2 / 12, rangeXMm: x, rangeYMm: y });
const sessions = (label, count, ranges) =>
  Array.from({ length: count }, (_, index) => ({ label, features: features(...ranges(index)) }));
const still = sessions("still", 10, (index) => [1 + index / 10, 2 - index / 10]);
const moving = sessions("moving", 10, (index) => (index % 2 ? [12 + index, 1] : [1, 12 + index]));
const relabel = (some, label) => some.map((session) => ({ ...session, label }));

it("puts the boundary where a site's sessions put it", () => {
  const noisyStill = sessions("still", 10, (index) => [4 + index / 10, 5 - index / 10]);
  const fineMoving = sessions("moving", 10, (index) => (index % 2 ? [5 + index / 2, 1] : [1, 5 + index / 2]));
  expect(isMoving(trainTouchModel([...noisyStill, ...moving], OPTIONS), features(5, 4))).toBe(false);
  expect(isMoving(trainTouchModel([...still, ...fineMoving], OPTIONS), features(5, 4))).toBe(true);
});

it("cross-validates perfectly on separate labels, and at chance on random ones", () => {
  const perfect = { trials: 10, accuracy: 1, accuracyDeviation: 0, stillCorrect: 1, movingCorrect: 1 };
  expect(crossValidate([...still, ...moving], OPTIONS)).toEqual(perfect);
  const random = createRandom(4);
  const noise = ["still", "moving"].flatMap((label) =>
    sessions(label, 40, () => [random.uniform(0, 20), random.uniform(0, 20)]),
  );
  const { accuracy, accuracyDeviation } = crossValidate(noise, OPTIONS);
  expect(Math.abs(accuracy - 0.5)).toBeLessThan(0.12);
  expect(accuracyDeviation).toBeGreaterThan(0);
});

it.each([
  ["one label", still, /at least 5 .* 10 still and 0 moving/],
  ["too few", [...still, ...moving.slice(0, 4)], /10 still and 4 moving/],
  ["too many", [...still, ...sessions("moving", 991, () => [20, 20])], /at most 1000/],
  ["swapped labels", [...relabel(still, "moving"), ...relabel(moving, "still")], /motionless arm moving.*swapped/],
  ["identical sessions", ["still", "moving"].flatMap((label) => sessions(label, 5, () => [0, 0])), /same features/],
  ["a constant feature", [...sessions("still", 5, () => [1, 0]), ...sessions("moving", 5, () => [20, 0])], /along y/],
  ["NaN", [...still, ...moving, ...sessions("moving", 1, () => [Number.NaN, 1])], /Session 21 .* not a number/],
])("refuses a training set with %s", (_, set, cause) => {
  expect(() => trainTouchModel(set, OPTIONS)).toThrow(cause);
});

it("takes a session in which the arm only touched down as motionless", () => {
  const touch = { unit: "mm", events: [{ time: 0, contact: 0, phase: "down", x: 5, y: 5 }] };
  expect(sessionFeatures(touch)).toEqual(features(0, 0));
  expect(sessionFeatures(touch, { start: 3 })).toEqual(features(0, 0));
  expect(sessionFeatures({ unit: "mm", events: [] })).toBeUndefined();
});
