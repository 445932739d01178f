import { expect, it } from "vitest";
import { bandPass, highPass, lowPass } from "../../../shared/core/signal/filter.ts";

const signal = Float64Array.from(
  { length: 6000 },
  (_, i) => 1 + 0.3 * Math.sin(i * 0.011) + 0.1 * Math.sin(i * i * 1e-5) + (i > 3000 ? 0.5 : 0),
);
const INDEXES = [0, 1, 50, 2999, 3001, 5950, 5999];

/** SciPy 1.17's `sosfiltfilt` of the same signal with `butter` designs, at those indexes. */
const SCIPY = {
  highPass: [
    -0.0641053636047, -0.0610459426003, 0.0848927752747, 0.140193441826, 0.632682611866, 0.0589278241803,
    -0.0656269177726,
  ],
  lowPass: [0.999608886418, 1.00302324098, 1.15930580039, 1.54678500794, 1.66919126576, 1.7319445703, 1.59534985167],
  bandPass: [
    0.000743682847596, 0.000529326146293, 0.000121808444264, -0.21797518136, 0.0905522371093, 0.0291936587673,
    0.00385386003416,
  ],
};

it.each([
  ["highPass", () => highPass(signal, 100, 0.1, 4)],
  ["lowPass", () => lowPass(signal, 100, 6)],
  ["bandPass", () => bandPass(signal, 100, [2, 20], 4)],
])("%s agrees with SciPy, edges included", (name, filter) => {
  const filtered = filter();
  for (const [at, index] of INDEXES.entries()) expect(filtered[index]).toBeCloseTo(SCIPY[name][at], 8);
});

it("takes gravity out right up to the edges", () => {
  expect(Math.max(...highPass(new Float64Array(5000).fill(1), 1000, 0.1, 4).map(Math.abs))).toBeLessThan(1e-6);
});

it.each([0, 1, 2, 5])("filters %i samples", (length) => {
  expect([...lowPass(new Float64Array(length).fill(3), 100, 6)]).toEqual(Array(length).fill(expect.closeTo(3, 9)));
});

it("refuses a cutoff that the rate cannot carry", () => {
  expect(() => lowPass(signal, 100, 50)).toThrow(/50 Hz/);
});
