import { expect, it } from "vitest";
import { learnUsualOffset } from "../../../../shared/core/quality/cuff/offset.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { judge } from "../../../support/signals/cuff-scoring.ts";

function drawOffsets(seed, count, systolicAt) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, index) => ({
    systolic: Math.round(random.normal(systolicAt(index), 3)),
    diastolic: Math.round(random.normal(-4, 2)),
  }));
}

it("records the offset of an undisturbed reading, and of no other", () => {
  const reported = { systolic: 130, diastolic: 75 };
  const { cuff, measurements } = judge({ ...simulateCuff({ seed: 1 }).recording, reported });
  expect(cuff.offsetMmHg).toEqual({ systolic: 130 - measurements.systolic, diastolic: 75 - measurements.diastolic });
  const moved = simulateCuff({ seed: 1, task: "bend-arm", movements: [{ start: 22, end: 24 }] });
  expect(judge({ ...moved.recording, reported }).cuff.offsetMmHg).toBeUndefined();
});

it("learns nothing from two readings, and is not misled by one odd reading in ten", () => {
  const offsets = drawOffsets(1, 9, () => 8);
  expect(learnUsualOffset(offsets.slice(0, 2))).toEqual({});
  const { usualOffset, driftMmHg } = learnUsualOffset([...offsets, { systolic: 60, diastolic: 40 }]);
  expect(Math.abs(usualOffset.mmHg.systolic - 8)).toBeLessThan(3);
  expect(Math.abs(usualOffset.mmHg.diastolic + 4)).toBeLessThan(2);
  expect(driftMmHg).toBeUndefined();
});

it.each([
  ["stays put", () => 8, 0],
  ["jumps by 12 mmHg", (index) => (index < 45 ? 8 : 20), 20],
  ["creeps by 15 mmHg in a month", (index) => 8 - index / 4, 20],
])("says whether an offset that %s drifts", (_, systolicAt, expected) => {
  const devices = Array.from({ length: 20 }, (_, seed) => learnUsualOffset(drawOffsets(seed, 60, systolicAt)));
  expect(devices.filter(({ driftMmHg }) => driftMmHg).length).toBe(expected);
});
