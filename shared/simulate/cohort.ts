import { createRandom, type Random } from "../core/signal/random.ts";
import { clamp } from "../core/signal/statistics.ts";
import { DAY_MS, MINUTE_MS } from "../core/time/days.ts";

/** The scoring cohort. Set by hand, but for the spread. */
export const COHORT = {
  firstDay: Date.UTC(2025, 0, 1),
  hours: [7, 19],
  jitterMinutes: 30,
  skippedShare: 0.2,
  systolic: { mean: 122, deviation: 4 },
  diastolic: 76,
  pulse: { mean: 70, deviation: 5 },
  /** Near the Ohasama study's day-to-day variation of home systolic pressure, 8.6 ± 3.1 mmHg. */
  spread: { mean: 8.6, deviation: 2.5, lowest: 4, highest: 15 },
  driftCorrelation: 0.3,
  unreliableShare: 0.1,
  unreliableErrorMmHg: 30,
  /** Of each step and each error. */
  diastolicShare: 0.6,
  stepDay: 60,
};

/** When a patient who changes does so, in ms since the epoch. */
export const COHORT_STEP_TIME = COHORT.firstDay + COHORT.stepDay * DAY_MS;

export interface CohortPatientOptions {
  seed: number;
  days: number;
  /** The systolic step on day 60. None if absent. */
  stepMmHg?: number;
}

export interface CohortReading {
  patient: string;
  time: number;
  systolic: number;
  diastolic: number;
  pulse: number;
  verdict: "reliable" | "unreliable";
}

interface SimulatedPatient {
  seed: number;
  level: number;
  spread: number;
  random: Random;
  /** Draws noise of unit variance. */
  noise(): number;
}

/** One reading near an hour of a day. `drift` is that day's, of unit variance, and `offsetMmHg` moves the level. */
export function simulateReading(
  { seed, level, spread, random: { normal, uniform }, noise }: SimulatedPatient,
  { day, hour, drift, offsetMmHg }: { day: number; hour: number; drift: number; offsetMmHg: number },
): CohortReading {
  const deviation = 0.7 * drift + 0.714 * noise();
  const unreliable = uniform() < COHORT.unreliableShare;
  const offset = offsetMmHg + (unreliable ? normal(0, COHORT.unreliableErrorMmHg) : 0);
  const minute = 60 * hour + Math.round(uniform(-COHORT.jitterMinutes, COHORT.jitterMinutes));
  const diastolicDeviation = 0.67 * spread * (0.6 * deviation + 0.8 * noise());
  return {
    patient: `patient-${seed}`,
    time: COHORT.firstDay + day * DAY_MS + MINUTE_MS * minute,
    systolic: Math.round(level + spread * deviation + offset),
    diastolic: Math.round(COHORT.diastolic + diastolicDeviation + COHORT.diastolicShare * offset),
    pulse: Math.round(normal(COHORT.pulse.mean, COHORT.pulse.deviation)),
    verdict: unreliable ? "unreliable" : "reliable",
  };
}

/** One patient of the cohort that the rules are scored on: home readings, morning and evening, in UTC. */
export function simulateCohortPatient({ seed, days, stepMmHg = 0 }: CohortPatientOptions): CohortReading[] {
  const random = createRandom(seed);
  const { normal, uniform } = random;
  const level = normal(COHORT.systolic.mean, COHORT.systolic.deviation);
  const spread = clamp(
    normal(COHORT.spread.mean, COHORT.spread.deviation),
    COHORT.spread.lowest,
    COHORT.spread.highest,
  );
  const readings: CohortReading[] = [];
  let drift = normal();
  for (let day = 0; day < days; day++) {
    drift = COHORT.driftCorrelation * drift + Math.sqrt(1 - COHORT.driftCorrelation ** 2) * normal();
    for (const hour of COHORT.hours) {
      if (uniform() < COHORT.skippedShare) continue;
      const offsetMmHg = day >= COHORT.stepDay ? stepMmHg : 0;
      readings.push(simulateReading({ seed, level, spread, random, noise: normal }, { day, hour, drift, offsetMmHg }));
    }
  }
  return readings;
}
