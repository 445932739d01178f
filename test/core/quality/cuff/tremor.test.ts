import { expect, it } from "vitest";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { editChannel, editSpan } from "../../../support/signals/cuff-edits.ts";
import { codesOf, distance, judge } from "../../../support/signals/cuff-scoring.ts";

const patient = { seed: 1, systolic: 118, diastolic: 74, pulse: 70 };
const steady = judge(simulateCuff(patient).recording).measurements;

it.each([4, 5, 6].flatMap((tremorHz) => [0.25, 1, 2].map((tremorMmHg) => [tremorHz, tremorMmHg])))(
  "removes a tremor at %d Hz of %d mmHg, and says so",
  (tremorHz, tremorMmHg) => {
    const result = judge(simulateCuff({ ...patient, tremorHz, tremorMmHg }).recording);
    expect(result).toMatchObject({
      trust: { pressure: "reliable", pulse: "reliable" },
      reasons: [{ code: "tremor-removed" }],
    });
    expect(distance(result.measurements, steady)).toBeLessThanOrEqual(4);
    expect(Math.abs(result.measurements.pulse - 70)).toBeLessThanOrEqual(2);
    expect(Math.abs(result.cuff.tremor.rateHz - tremorHz)).toBeLessThan(0.4);
  },
);

it.each(["move-arm", "move-fingers", "tap-cuff", "bend-arm"])("still sees %s under a tremor", (task) => {
  const result = judge(simulateCuff({ ...patient, task, tremorMmHg: 1 }).recording);
  expect([result.verdict, codesOf(result)[0]]).toEqual(["unreliable", "motion"]);
});

it("still sees a fast rattle, which the low-pass removes with the tremor", () => {
  const { recording } = simulateCuff({ ...patient, tremorMmHg: 1 });
  const { artifacts } = judge(editSpan(recording, "cuff", [23, 26], (mmHg, time) => mmHg + 2 * Math.sin(95 * time)));
  expect(artifacts).toEqual([{ detector: "pulse-shape", start: expect.closeTo(23, 0), end: expect.closeTo(26, 0) }]);
});

it("keeps a reading whose tremor the accelerometer feels too", () => {
  const { recording } = simulateCuff({ ...patient, tremorMmHg: 1, sensors: ["accelerometer"] });
  const shake = (g, time) => g * (1 + 0.1 * Math.sin(2 * Math.PI * 5.3 * time));
  const felt = ["x", "y", "z"].reduce((edited, axis) => editChannel(edited, `accel-${axis}`, shake), recording);
  expect(judge(felt).verdict).toBe("reliable");
});

it.each([2.8, 3.1, 3.4])("does not take a tremor at %d Hz, too slow to remove, for the pulse", (tremorHz) => {
  for (const seed of [1, 2, 3]) {
    const { trust, measurements } = judge(simulateCuff({ ...patient, seed, tremorHz, tremorMmHg: 2 }).recording);
    expect(trust.pulse === "reliable" && measurements.pulse > 80).toBe(false);
    expect(trust.pressure === "reliable" && distance(measurements, steady) > 10).toBe(false);
  }
});

it.each([130, 160, 190])("does not take a pulse of %i for a tremor", (pulse) => {
  const result = judge(simulateCuff({ ...patient, pulse }).recording);
  expect(result).toMatchObject({ trust: { pulse: "reliable" }, reasons: [] });
  expect(Math.abs(result.measurements.pulse - pulse)).toBeLessThanOrEqual(3);
});
