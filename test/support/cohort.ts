import { DAY_MS } from "../../shared/core/time/days.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { COHORT_STEP_TIME, simulateCohortPatient } from "../../shared/simulate/cohort.ts";

/** The rules were tuned on seeds below 10,000. */
const FIRST_SEED = { stable: 100_000, changing: 200_000 };

export function* stablePatients(count) {
  for (let at = 0; at < count; at++) yield simulateCohortPatient({ seed: FIRST_SEED.stable + at, days: 365 });
}

/** For patients who rise and fall in turn: the days from the step to the first alert of its direction, or Infinity. */
export function detectionDelays(count) {
  return Array.from({ length: count }, (_, at) => {
    const direction = at % 2 === 0 ? "rise" : "fall";
    const readings = simulateCohortPatient({
      seed: FIRST_SEED.changing + at,
      days: 75,
      stepMmHg: direction === "rise" ? 15 : -15,
    });
    const alert = replay(readings).find(
      ({ rule, time, figures }) =>
        rule === "baseline-change" && figures.direction === direction && Date.parse(time) >= COHORT_STEP_TIME,
    );
    return { direction, days: alert ? (Date.parse(alert.time) - COHORT_STEP_TIME) / DAY_MS : Number.POSITIVE_INFINITY };
  });
}

/** A step that is never caught counts in the median as later than any other. */
export function summarizeDelays(delays) {
  const sorted = delays.map(({ days }) => days).sort((left, right) => left - right);
  return {
    medianDays: sorted[sorted.length >> 1],
    caughtShare: sorted.filter((days) => days <= 14).length / sorted.length,
  };
}

export function toCsv(readings) {
  const rows = readings.map(({ patient, time, systolic, diastolic, pulse, verdict }) =>
    [patient, new Date(time).toISOString(), systolic, diastolic, pulse, verdict].join(),
  );
  return ["patient,time,systolic,diastolic,pulse,verdict", ...rows, ""].join("\n");
}
