import * as fc from "fast-check";
import { expect, it } from "vitest";
import { fillGaps } from "../../../shared/core/signal/gaps.ts";
import { resample } from "../../../shared/core/signal/resample.ts";
import { movingMean } from "../../../shared/core/signal/smooth.ts";
import { findSpans, joinSpans } from "../../../shared/core/signal/spans.ts";
import { correlation, quantile, standardDeviation } from "../../../shared/core/signal/statistics.ts";

const tone = (hz, rateHz) =>
  Float64Array.from({ length: 2 * rateHz }, (_, i) => Math.sin((2 * Math.PI * hz * i) / rateHz));

it("bridges gaps, holds the ends, and says where they were", () => {
  const given = Float64Array.of(Number.NaN, 2, Number.NaN, Number.NaN, 8);
  const { samples, gaps } = fillGaps(given, 10);
  expect([...samples]).toEqual([2, 2, 4, 6, 8]);
  expect(gaps).toEqual([
    { start: 0, end: 0.1 },
    { start: 0.2, end: 0.4 },
  ]);
  expect(given[0]).toBeNaN();
});

it.each([
  [1000, 250],
  [360, 1000],
])("resamples from %i Hz to %i Hz with no delay", (fromHz, toHz) => {
  const [got, wanted] = [resample(tone(7, fromHz), fromHz, toHz), tone(7, toHz)];
  for (let index = toHz / 2; index < toHz; index++) expect(got[index]).toBeCloseTo(wanted[index], 3);
});

it("does not fold a high tone down when the rate falls", () => {
  expect(standardDeviation(resample(tone(240, 1000), 1000, 250).subarray(50, 450))).toBeLessThan(0.001);
});

it("finds and joins spans", () => {
  const spans = findSpans(10, 2, (index) => [1, 2, 4, 9].includes(index));
  expect(joinSpans(spans, 1)).toEqual([
    { start: 0.5, end: 2.5 },
    { start: 4.5, end: 5 },
  ]);
});

it("summarises", () => {
  expect([...movingMean([1, 2, 6, 4], 1)]).toEqual([1.5, 3, 4, 5]);
  expect(quantile([10, 1, 2, 3], 0.5)).toBe(2.5);
  expect([correlation([1, 2, 3], [6, 4, 2]), correlation([1, 2, 3], [5, 5, 5])]).toEqual([-1, 0]);
});

it("finds the quantile that sorting would, ties and all, and leaves the values as they were", () => {
  const values = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 60 });
  fc.assert(
    fc.property(values, fc.integer({ min: 0, max: 20 }), (numbers, twentieths) => {
      const sorted = numbers.toSorted((a, b) => a - b);
      const rank = (twentieths / 20) * (numbers.length - 1);
      const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
      expect(quantile(Object.freeze(numbers), twentieths / 20)).toBeCloseTo(below + (rank % 1) * (above - below), 9);
    }),
    { numRuns: 500, seed: 1 },
  );
  expect([0.5, 1].map((fraction) => quantile([Number.NaN, 2, 1], fraction))).toEqual([2, Number.NaN]);
});
