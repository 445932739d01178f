import { expect, it } from "vitest";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { isWrongPulse, reportTruth, STILL_KINDS, simulateStill } from "../../../support/signals/cuff-patients.ts";
import { isUsable, judge, shareOf } from "../../../support/signals/cuff-scoring.ts";

const drawKind = (kind, count) => Array.from({ length: count }, (_, seed) => simulateStill(kind, seed + 1));

it.each(Object.keys(STILL_KINDS))("keeps the true readings of still patients: %s", (kind) => {
  expect(shareOf(drawKind(kind, 8), (cuff) => isUsable(judge(reportTruth(cuff))))).toBeGreaterThanOrEqual(0.8);
});

it.each(["bigeminy", "trigeminy"])("counts the weak beats of %s, or does not trust the pulse", (kind) => {
  const judged = drawKind(kind, 20).map(({ recording, truth }) => ({ result: judge(recording), truth }));
  expect(shareOf(judged, ({ result, truth }) => isWrongPulse(result, truth))).toBeLessThanOrEqual(0.1);
  expect(shareOf(judged, ({ result }) => result.trust.pulse === "reliable")).toBeGreaterThanOrEqual(0.5);
  expect(shareOf(judged, ({ result }) => result.rhythm === "irregular")).toBeGreaterThanOrEqual(0.7);
});

it("keeps the pressure, and not the pulse, of a monitor that counts half of a bigeminy", () => {
  const { recording } = simulateCuff({ seed: 1, systolic: 200, diastolic: 95, intervalsSeconds: [0.5, 1.19] });
  const trustWith = (pulse) => judge({ ...recording, reported: { systolic: 200, diastolic: 95, pulse } }).trust;
  expect(trustWith(71)).toMatchObject({ pressure: "reliable", pulse: "reliable" });
  expect(trustWith(35)).toMatchObject({ pressure: "reliable", pulse: "unreliable" });
});

it("trusts a truly slow pulse, and never doubles it", () => {
  const judged = drawKind("pulse 35 to 45", 20).map(({ recording, truth }) => ({ result: judge(recording), truth }));
  expect(judged.filter(({ result }) => result.measurements.pulse > 50)).toEqual([]);
  expect(shareOf(judged, ({ result }) => result.trust.pulse === "reliable")).toBeGreaterThanOrEqual(0.8);
});

it("does not take occasional ectopic beats for movement", () => {
  const results = drawKind("occasional ectopic beats", 20).map(({ recording }) => judge(recording));
  expect(shareOf(results, ({ cuff }) => cuff.disturbed)).toBeLessThanOrEqual(0.3);
});
