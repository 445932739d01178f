import { expect, it } from "vitest";
import { CUFF_TASKS, simulateCuff } from "../../shared/simulate/cuff/cuff.ts";

it("gives one recording for one seed", () => {
  const samplesOf = (seed) => simulateCuff({ seed, task: "tap-cuff" }).recording.channels[0].samples;
  expect(samplesOf(1)).toEqual(samplesOf(1));
  expect(samplesOf(1)).not.toEqual(samplesOf(2));
});

it.each(CUFF_TASKS.slice(1, 8))("disturbs the cuff in %s when its truth says so, and at no other time", (task) => {
  const { truth } = simulateCuff({ seed: 1, task, movements: [{ start: 20, end: 25 }] });
  const peak = (from, to) => Math.max(...truth.motionMmHg.subarray(100 * from, 100 * to).map(Math.abs));
  expect(peak(20, 25)).toBeGreaterThan(0.4);
  expect(Math.max(peak(0, 19.9), peak(25.5, 40))).toBeLessThan(0.01);
});

it.each(CUFF_TASKS.slice(8))("brings the tablet for %s", (task) => {
  const { recording } = simulateCuff({ seed: 1, task });
  expect(recording.channels.map(({ type }) => type)).toEqual(["cuff", "tablet-x", "tablet-y", "tablet-z"]);
  expect(recording.touch.events.length).toBeGreaterThan(0);
});

it("beats to the intervals given", () => {
  const { beatsSeconds } = simulateCuff({ seed: 1, intervalsSeconds: [0.5, 1.1] }).truth;
  expect(beatsSeconds[12] - beatsSeconds[10]).toBeCloseTo(1.6);
  expect(Math.abs(beatsSeconds[11] - beatsSeconds[10] - 0.8)).toBeCloseTo(0.3);
});

it("refuses an impossible patient", () => {
  expect(() => simulateCuff({ seed: 1, systolic: 70 })).toThrow(/systolic above diastolic/);
});
