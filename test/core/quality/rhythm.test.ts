import { describe, expect, it } from "vitest";
import { classifyRhythm } from "../../../shared/core/quality/rhythm.ts";

const series = (length, interval) => Array.from({ length }, (_, index) => interval(index));
const withOdd = (count, share) => series(20, (index) => (index < count ? 1 + share * (-1) ** index : 1));

describe("classifyRhythm", () => {
  it.each([
    ["a fifth of the beats 16% from the mean", "irregular", withOdd(4, 0.16)],
    ["a fifth of the beats 14% from the mean", "regular", withOdd(4, 0.14)],
    ["one premature beat and its pause", "regular", withOdd(2, 0.4)],
    ["a pulse that drifts from 55 to 100 in two minutes", "regular", series(150, (index) => 1.1 - index / 300)],
    ["ten intervals", "unknown", series(10, () => 1)],
    ["intervals that are no numbers", "unknown", series(30, () => Number.NaN)],
  ])("calls %s %s", (_, rhythm, intervals) => {
    expect(classifyRhythm(intervals)).toBe(rhythm);
  });
});
