import { describe, expect, it } from "vitest";
import { classifyRhythm } from "../../../shared/core/quality/rhythm.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";

const series = (length, interval) => Array.from({ length }, (_, index) => interval(index));
const withOdd = (count, share) => series(20, (index) => (index < count ? 1 + share * (-1) ** index : 1));
const repeat = (length, pattern) => series(length, (index) => pattern[index % pattern.length]);

/** How many of 100 seeded rhythms of 35 intervals are called irregular. */
const countIrregular = (interval) =>
  series(100, createRandom).filter((random) => classifyRhythm(series(35, (at) => interval(at, random))) === "irregular")
    .length;

describe("classifyRhythm", () => {
  it.each([
    ["a fifth of the beats 16% from the mean", "irregular", withOdd(4, 0.16)],
    ["a fifth of the beats 14% from the mean", "regular", withOdd(4, 0.14)],
    ["one premature beat and its pause", "regular", withOdd(2, 0.4)],
    ["a pulse that drifts from 55 to 100 in two minutes", "regular", series(150, (index) => 1.1 - index / 300)],
    ["a premature beat in every twelve", "regular", repeat(36, [1, 1, 1, 0.6, 1.4, 1, 1, 1, 1, 1, 1, 1])],
    ["bigeminy", "irregular", repeat(30, [0.6, 1.1])],
    ["trigeminy", "irregular", repeat(30, [0.85, 0.6, 1.1])],
    ["a premature beat in every four", "irregular", repeat(32, [0.85, 0.85, 0.6, 1.1])],
    ["eight wild intervals", "irregular", [0.5, 0.9, 0.62, 0.7, 1.1, 0.55, 0.6, 0.95]],
    [
      "two steady rates, with lost beats between",
      "regular",
      repeat(40, [1, 1, 1, Number.NaN, 0.8, 0.8, 0.8, Number.NaN]),
    ],
    ["intervals of which no two are neighbours", "unknown", repeat(40, [1, Number.NaN])],
    ["ten intervals", "unknown", series(10, () => 1)],
    ["intervals that are no numbers", "unknown", series(30, () => Number.NaN)],
  ])("calls %s %s", (_, rhythm, intervals) => {
    expect(classifyRhythm(intervals)).toBe(rhythm);
  });

  it.each([3.8, 5, 6.5, 10])("calls a sinus arrhythmia of 20%% regular, at %d beats to a breath", (beats) => {
    const breathing = (at, random) => 1 + 0.2 * Math.sin((2 * Math.PI * at) / beats) + random.normal(0, 0.015);
    expect(countIrregular(breathing)).toBeLessThan(3);
  });

  it.each([0.45, 0.7, 1.1])("calls fibrillation irregular when intervals of %d s vary by only 12%%", (seconds) => {
    expect(countIrregular((_, random) => seconds * random.normal(1, 0.12))).toBeGreaterThanOrEqual(90);
  });
});
