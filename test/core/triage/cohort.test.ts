import { expect, it } from "vitest";
import { correlation, mean, standardDeviation } from "../../../shared/core/signal/statistics.ts";
import { replay } from "../../../shared/core/triage/replay.ts";
import { detectionDelays, stablePatients, summarizeDelays } from "../../support/cohort.ts";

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

it("raises at most 0.5 false baseline-change alerts a patient-year", () => {
  const counts = Array.from(
    stablePatients(250),
    (readings) => replay(readings).filter(({ rule }) => rule === "baseline-change").length,
  );
  expect(mean(counts)).toBeLessThanOrEqual(0.5);
});

it("catches half of steps within 4 days, and 92% within 14", () => {
  const { medianDays, caughtShare } = summarizeDelays(detectionDelays(500));
  expect(medianDays).toBeLessThanOrEqual(4);
  expect(caughtShare).toBeGreaterThanOrEqual(0.92);
});
