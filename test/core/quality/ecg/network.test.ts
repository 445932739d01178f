import { expect, it } from "vitest";
import { decodeFloats, runNetwork } from "../../../../shared/core/quality/ecg/network/network.ts";
import ANSWERS from "./network-answers.json" with { type: "json" };

const samples = Float64Array.from(decodeFloats(ANSWERS.samples));
const toChances = (logOdds) => [...logOdds].map((value) => 1 / (1 + Math.exp(-value)));
const measureGap = (ours, theirs) => Math.max(...ours.map((chance, at) => Math.abs(chance - theirs[at])));

it.each(["beat", "ventricular", "fibrillation"].entries().toArray())(
  "gives PyTorch's answers for output %d, %s, to within the rounding of 16 bits",
  (output, name) => {
    const [ours, theirs] = [toChances(runNetwork(samples)[name]), decodeFloats(ANSWERS.outputs[output])];
    expect(ours).toHaveLength(theirs.length);
    expect(measureGap(ours, theirs)).toBeLessThan(0.01);
  },
);

it("leaves no seam in a trace that it reads in turns, and no trace of it in the next answer", () => {
  const first = runNetwork(samples);
  // A cycle a little shorter than the stretches that the height is measured over gives every turn one height.
  const [period, from] = [248, Math.max(0, samples.indexOf(Math.max(...samples)) - 100)];
  const beat = toChances(
    runNetwork(Float64Array.from({ length: 180 * period }, (_, at) => samples[from + (at % period)])).beat,
  );
  const frames = (3 * period) / 4;
  expect(Math.max(...beat)).toBeGreaterThan(0.5);
  expect(measureGap(beat.slice(frames, -2 * frames), beat.slice(2 * frames, -frames))).toBeLessThan(0.001);
  expect(runNetwork(samples)).toEqual(first);
});
