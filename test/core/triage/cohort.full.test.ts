import { expect, it } from "vitest";
import { correlation, mean, standardDeviation } from "../../../shared/core/signal/statistics.ts";
import { groupSittings } from "../../../shared/core/triage/baseline/sittings.ts";
import { simulateSteadyPatient } from "../../../shared/simulate/cohort-steady.ts";
import {
  findChanges,
  findPulseChanges,
  scorePulseSteps,
  scoreSteps,
  stablePatients,
  summarizeSteps,
  untidy,
} from "../../support/cohort.ts";

it("simulates the cohort as it is specified", () => {
  const patients = [...stablePatients(60)];
  const usable = patients.map((readings) => readings.filter(({ verdict }) => verdict === "reliable"));
  const over = (of) =>
    mean(
      usable.map((own) =>
        of(
          own.map(({ systolic }) => systolic),
          own.map(({ diastolic }) => diastolic),
        ),
      ),
    );
  expect(patients.flat().length / (60 * 730)).toBeCloseTo(0.8, 1.7);
  expect(usable.flat().length / patients.flat().length).toBeCloseTo(0.9, 1.7);
  expect(over((systolic) => standardDeviation(systolic))).toBeCloseTo(8.6, -0.2);
  expect(over(correlation)).toBeCloseTo(0.6, 1.3);
});

it.each([
  ["twice a day", 730],
  ["daily", 365],
  ["twice a week", 104],
])("simulates untidy patients who measure %s", (schedule, planned) => {
  const sittings = [...stablePatients(30, untidy([schedule]))].flatMap(groupSittings);
  // One sitting in five is skipped, and two fortnights a year are holidays.
  expect(sittings.length / (30 * planned)).toBeCloseTo(0.8 * (1 - 28 / 365), 1.2);
  expect(mean(sittings.map(({ length }) => length))).toBeCloseTo(2, 0.8);
});

// These samples are small, so each bound is the published figure and its sampling error. `npm run evaluate` has the figures.
it("seldom raises baseline-change in a stable patient", () => {
  expect(mean(Array.from(stablePatients(100), (readings) => findChanges(readings).length))).toBeLessThan(0.6);
});

it("catches most steps within five days, and nearly all within 14, once each", () => {
  const { medianDays, caughtShare, repeatedShare } = summarizeSteps(scoreSteps(200));
  expect(medianDays).toBeLessThan(4.5);
  expect(caughtShare).toBeGreaterThan(0.9);
  expect(repeatedShare).toBeLessThan(0.05);
});

it.each([
  ["baseline-change", findChanges, scoreSteps, 0.75, 0.88],
  ["pulse-change", findPulseChanges, scorePulseSteps, 0.35, 0.95],
])(
  "raises %s seldom in steady patients whose level wanders, and catches their steps",
  (_, detect, score, most, least) => {
    const counts = Array.from(stablePatients(100, simulateSteadyPatient), (readings) => detect(readings).length);
    expect(mean(counts)).toBeLessThan(most);
    const { medianDays, caughtShare } = summarizeSteps(score(200, simulateSteadyPatient));
    expect(medianDays).toBeLessThanOrEqual(4);
    expect(caughtShare).toBeGreaterThanOrEqual(least);
  },
);
