import { expect, it } from "vitest";
import { loadClassifier, scoreQuality } from "../../../../shared/core/quality/ecg/signal-quality/classifier.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { trainLinearSvm } from "../../../train/linear-svm.ts";

function train(seed) {
  const random = createRandom(seed);
  const draw = (centre) =>
    Array.from({ length: 30 }, () => ({ telling: random.normal(centre, 5), idle: random.normal() }));
  return trainLinearSvm([{ good: draw(130), bad: draw(100) }], 2, random);
}

it("runs a trained model on unscaled indices, and trains the same one from the same seed", () => {
  const margin = loadClassifier(train(1));
  expect([128, 102].map((telling) => Math.sign(margin({ telling, idle: 0 })))).toEqual([1, -1]);
  expect(train(1)).toEqual(train(1));
});

it("lets no wild index outvote the rest", () => {
  const margin = loadClassifier(train(1));
  expect([1e9, -1e9].map((idle) => Math.sign(margin({ telling: 100, idle })))).toEqual([-1, -1]);
});

it("gives no quality to indices that are not numbers", () => {
  expect(scoreQuality({ cleanShare: 1, kSqi: Number.NaN })).toBe(0);
});
