import { DAY_MS } from "../../shared/core/time/days.ts";
import { resolvePolicy } from "../../shared/core/triage/policy.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { RULES } from "../../shared/core/triage/rules/rules.ts";
import { COHORT_STEP_TIME, simulateCohortPatient } from "../../shared/simulate/cohort.ts";
import { SCHEDULE_NAMES, simulateUntidyPatient } from "../../shared/simulate/cohort-untidy.ts";

/** The rules were tuned on seeds below 10,000. */
const FIRST_SEED = { stable: 100_000, changing: 200_000, excursion: 300_000 };

/** Simulates the untidy cohort, with the given schedules in turn. Each schedule gets both even and odd seeds. */
export const untidy =
  (schedules = SCHEDULE_NAMES) =>
  (options) =>
    simulateUntidyPatient({ ...options, schedule: schedules[(options.seed >> 1) % schedules.length] });

export const DAILY_SCHEDULES = ["twice a day", "daily"];

export function* stablePatients(count, simulate = simulateCohortPatient) {
  for (let at = 0; at < count; at++) yield simulate({ seed: FIRST_SEED.stable + at, days: 365 });
}

/** Gives the time and direction of each alert of one rule on change. */
function findChangesBy(rule) {
  const policy = resolvePolicy({
    rules: Object.fromEntries(RULES.map(({ name }) => [name, { enabled: name === rule }])),
  });
  return (readings) =>
    replay(readings, { policy })
      .filter((alert) => alert.rule === rule)
      .map(({ time, figures }) => ({ time: Date.parse(time), direction: figures.direction }));
}

export const findChanges = findChangesBy("baseline-change");
export const findPulseChanges = findChangesBy("pulse-change");

/** The readings, with those between two times moved by a systolic step and 0.6 of it in the diastolic. */
export function plantStep(readings, mmHg, from, to = Number.POSITIVE_INFINITY) {
  return readings.map((one) =>
    one.time >= from && one.time < to
      ? { ...one, systolic: one.systolic + mmHg, diastolic: one.diastolic + 0.6 * mmHg }
      : one,
  );
}

/** The days from a step to the first alert of its direction, or Infinity, and how many such alerts there were. */
export function scoreStep(changes, mmHg, stepTime) {
  const own = changes.filter(({ time, direction }) => direction === (mmHg > 0 ? "rise" : "fall") && time >= stepTime);
  return { days: own.length > 0 ? (own[0].time - stepTime) / DAY_MS : Number.POSITIVE_INFINITY, alerts: own.length };
}

/** Scores patients who rise and fall by 15 mmHg in turn, and are followed for 30 days afterwards. */
export function scoreSteps(count, simulate = simulateCohortPatient, detect = findChanges) {
  return Array.from({ length: count }, (_, at) => {
    const stepMmHg = at % 2 === 0 ? 15 : -15;
    const readings = simulate({ seed: FIRST_SEED.changing + at, days: 90, stepMmHg });
    return scoreStep(detect(readings), stepMmHg, COHORT_STEP_TIME);
  });
}

/** As `scoreSteps`, for a pulse that rises and falls by 20 a minute. */
export function scorePulseSteps(count, simulate = simulateCohortPatient, detect = findPulseChanges) {
  return Array.from({ length: count }, (_, at) => {
    const step = at % 2 === 0 ? 20 : -20;
    const readings = simulate({ seed: FIRST_SEED.changing + at, days: 75 });
    const moved = readings.map((one) => (one.time >= COHORT_STEP_TIME ? { ...one, pulse: one.pulse + step } : one));
    return scoreStep(detect(moved), step, COHORT_STEP_TIME);
  });
}

/** The share of three-day excursions of the given size that raise an alert. */
export function scoreExcursions(count, mmHg, simulate = simulateCohortPatient, detect = findChanges) {
  const alerted = Array.from({ length: count }, (_, at) => {
    const signed = at % 2 === 0 ? mmHg : -mmHg;
    const readings = simulate({ seed: FIRST_SEED.excursion + at, days: 70 });
    const moved = plantStep(readings, signed, COHORT_STEP_TIME, COHORT_STEP_TIME + 3 * DAY_MS);
    return scoreStep(detect(moved), signed, COHORT_STEP_TIME).alerts > 0;
  });
  return alerted.filter(Boolean).length / count;
}

/** A step that is never caught counts in the median as later than any other. */
export function summarizeSteps(steps) {
  const sorted = steps.map(({ days }) => days).sort((left, right) => left - right);
  return {
    medianDays: sorted[sorted.length >> 1],
    caughtShare: sorted.filter((days) => days <= 14).length / sorted.length,
    repeatedShare: steps.filter(({ alerts }) => alerts > 1).length / steps.length,
  };
}

export function toCsv(readings) {
  const rows = readings.map(({ patient, time, systolic, diastolic, pulse, verdict }) =>
    [patient, new Date(time).toISOString(), systolic, diastolic, pulse, verdict].join(),
  );
  return ["patient,time,systolic,diastolic,pulse,verdict", ...rows, ""].join("\n");
}
