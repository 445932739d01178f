import { expect, it } from "vitest";
import { fitNonNegativePair, LeastSquares } from "../../../shared/core/signal/least-squares.ts";
import { smoothWhittaker } from "../../../shared/core/signal/whittaker.ts";

const closeTo = (values) => values.map((value) => expect.closeTo(value, 3));

it("fits a line, gives its residual, and starts afresh when cleared", () => {
  const fit = new LeastSquares(2);
  fit.add(Float64Array.of(1, 9, 99));
  fit.clear();
  for (const [x, y] of [6, 5, 7, 10].entries()) fit.add(Float64Array.of(1, x + 1, y));
  expect(fit.solve()).toBeCloseTo(4.2);
  expect([...fit.weights]).toEqual(closeTo([3.5, 1.4]));
});

it("gives no weight to a term that repeats another", () => {
  const fit = new LeastSquares(2);
  for (const x of [1, 2, 3]) fit.add(Float64Array.of(x, 2 * x, 3 * x));
  expect(fit.solve()).toBeCloseTo(0);
  expect([...fit.weights]).toEqual(closeTo([3, 0]));
});

it.each([
  [3, 3],
  [-3, 0],
])("fits a second term of weight %d as %d", (weight, expected) => {
  const [first, second] = [Float64Array.of(1, -1, 0, 0), Float64Array.of(0, 0, 1, -1)];
  const target = first.map((value, at) => 5 + 2 * value + weight * second[at]);
  const fit = fitNonNegativePair(first, second, target, [{ start: 0, end: 4 }], true);
  expect([fit.first, fit.second, fit.constant]).toEqual(closeTo([2, expected, 5]));
});

it("smooths scattered points on a line into that line, across a hole and past an outlier of no weight", () => {
  const { heights } = smoothWhittaker(6, [0.5, 1.25, 3, 4.5], [1, 2.5, 50, 9], [1, 1, 0, 1], 10);
  expect([...heights]).toEqual(closeTo([0, 2, 4, 6, 8, 10]));
});
