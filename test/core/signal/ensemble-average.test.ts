import { expect, it } from "vitest";
import {
  addShifted,
  averageEpochs,
  splitIntoEpochs,
  subtractAverage,
} from "../../../shared/core/signal/ensemble-average.ts";
import { interpolateAt } from "../../../shared/core/signal/resample.ts";

const REACH = { before: 20, after: 30 };

it.each([-2.4, 0, 3.75, 17.5])("adds what interpolateAt gives, reading from %d and past the ends", (position) => {
  const source = Float64Array.from({ length: 20 }, (_, at) => Math.sin(at * at));
  const target = new Float64Array(8).fill(1);
  addShifted(target, 2, 8, source, position, 3);
  const expected = [0, 1, 2, 3, 4, 5].map((at) => expect.closeTo(1 + 3 * interpolateAt(source, position + at), 10));
  expect([...target]).toEqual([1, 1, ...expected]);
});

it("shares the samples between close centres, and stays inside the signal", () => {
  expect(splitIntoEpochs([10, 30, 100], 110, REACH, 0.25).map(({ first, last }) => [first, last])).toEqual([
    [0, 24],
    [25, 60],
    [83, 109],
  ]);
});

it("subtracts a repeating wave that falls between samples, and leaves what does not repeat", () => {
  const centres = Array.from({ length: 20 }, (_, beat) => 40 + 70.37 * beat);
  const signal = Float64Array.from({ length: 1450 }, (_, at) =>
    centres.reduce((sum, centre) => sum + Math.exp(-0.5 * ((at - centre) / 4) ** 2), 0),
  );
  signal[80] += 0.5;
  const epochs = splitIntoEpochs(centres, signal.length, REACH, 0.35);
  subtractAverage(signal, epochs, averageEpochs(signal, epochs, REACH, 5), REACH);
  expect([...signal.keys()].filter((at) => Math.abs(signal[at]) > 0.002)).toEqual([80]);
});
