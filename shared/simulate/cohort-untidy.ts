import { createRandom, type Random } from "../core/signal/random.ts";
import { MINUTE_MS } from "../core/time/days.ts";
import { COHORT, type CohortPatientOptions, type CohortReading, simulateReading } from "./cohort.ts";

/** Where this cohort departs from the scoring cohort. Set by hand to resemble twelve public home logs. */
const UNTIDY = {
  degreesOfFreedom: 5,
  driftCorrelation: [0.2, 0.6],
  spreadMmHg: [5, 12],
  wander: { deviationMmHg: 3, timeConstantDays: 30 },
  excursions: { aYear: 4, days: [2, 4], sizeMmHg: 10 },
  pauses: { aYear: 2, days: [7, 21] },
  readingsASitting: [1, 3],
  retakes: { answeredShare: 0.7, afterMinutes: 10 },
} as const;

const SCHEDULES = {
  "twice a day": { hours: COHORT.hours, weekdays: [0, 1, 2, 3, 4, 5, 6] },
  daily: { hours: [7], weekdays: [0, 1, 2, 3, 4, 5, 6] },
  "twice a week": { hours: [7], weekdays: [0, 3] },
};

export type Schedule = keyof typeof SCHEDULES;

export const SCHEDULE_NAMES = Object.keys(SCHEDULES) as Schedule[];

const drawInteger = ({ uniform }: Random, [lowest, highest]: readonly [number, number]): number =>
  Math.floor(uniform(lowest, highest + 1));

/** Student's t, scaled to unit variance. */
export function drawHeavyTailed({ normal }: Random): number {
  let chiSquare = 0;
  for (let term = 0; term < UNTIDY.degreesOfFreedom; term++) chiSquare += normal() ** 2;
  return normal() * Math.sqrt((UNTIDY.degreesOfFreedom - 2) / chiSquare);
}

/** For each day, 0 outside a spell, and 1 or -1 throughout one. */
function drawSpells(
  random: Random,
  days: number,
  spells: { aYear: number; days: readonly [number, number] },
): number[] {
  const signs = new Array<number>(days).fill(0);
  for (let day = 0; day < days; day++) {
    if (random.uniform() >= spells.aYear / 365) continue;
    signs.fill(random.uniform() < 0.5 ? 1 : -1, day, day + drawInteger(random, spells.days));
  }
  return signs;
}

/** A first-order autoregressive series of unit variance. */
export function drawAutoregressive(days: number, correlation: number, draw: () => number): number[] {
  let value = draw();
  return Array.from({ length: days }, () => {
    value = correlation * value + Math.sqrt(1 - correlation ** 2) * draw();
    return value;
  });
}

/** Whether the default limits would have the device ask for another reading. */
export function asksForRetake({ verdict, systolic, diastolic }: CohortReading): boolean {
  return verdict === "unreliable" && (systolic > 180 || systolic <= 90 || diastolic > 120);
}

/** One patient who lives as real ones do: a wandering level, bad days, holidays, and several readings at a sitting. */
export function simulateUntidyPatient(options: CohortPatientOptions & { schedule: Schedule }): CohortReading[] {
  const { seed, days, stepMmHg = 0, schedule } = options;
  const random = createRandom(seed);
  const { normal, uniform } = random;
  const noise = (): number => drawHeavyTailed(random);
  const level = normal(COHORT.systolic.mean, COHORT.systolic.deviation);
  const patient = { seed, level, spread: uniform(...UNTIDY.spreadMmHg), random, noise };
  const drift = drawAutoregressive(days, uniform(...UNTIDY.driftCorrelation), noise);
  const wander = drawAutoregressive(days, Math.exp(-1 / UNTIDY.wander.timeConstantDays), normal);
  const excursions = drawSpells(random, days, UNTIDY.excursions);
  const pauses = drawSpells(random, days, UNTIDY.pauses);
  const firstWeekday = drawInteger(random, [0, 6]);
  const { hours, weekdays } = SCHEDULES[schedule];
  const readings: CohortReading[] = [];
  for (let day = 0; day < days; day++) {
    if (pauses[day] || !weekdays.includes((firstWeekday + day) % 7)) continue;
    const offsetMmHg =
      (day >= COHORT.stepDay ? stepMmHg : 0) +
      UNTIDY.wander.deviationMmHg * wander[day] +
      UNTIDY.excursions.sizeMmHg * excursions[day];
    for (const hour of hours) {
      if (uniform() < COHORT.skippedShare) continue;
      const measure = (): CohortReading => simulateReading(patient, { day, hour, drift: drift[day], offsetMmHg });
      const sitting = [measure()];
      const repeatAfter = (minutes: number): number =>
        sitting.push({ ...measure(), time: sitting[sitting.length - 1].time + minutes * MINUTE_MS });
      for (let left = drawInteger(random, UNTIDY.readingsASitting); left > 1; left--) repeatAfter(1);
      if (sitting.some(asksForRetake) && uniform() < UNTIDY.retakes.answeredShare)
        repeatAfter(UNTIDY.retakes.afterMinutes);
      readings.push(...sitting);
    }
  }
  return readings;
}
