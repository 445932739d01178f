import { createRandom } from "../core/signal/random.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../core/time/days.ts";
import { COHORT, type CohortPatientOptions, type CohortReading } from "./cohort.ts";
import { drawAutoregressive, drawHeavyTailed } from "./cohort-untidy.ts";

/**
 * Steady people who log for years, with no reading discarded. The ranges are those of public home logs: daily means
 * that differ little from one day to the next, and more across months. Each vital sign also wanders by itself.
 */
const STEADY = {
  level: { systolic: 120, diastolic: 76, pulse: 68 },
  /** From one day to the next. Diastolic's is a share of systolic's, and is partly the same noise. */
  dailySpread: { systolic: [4.5, 6], pulse: [3, 6] },
  diastolic: { share: 0.67, correlation: 0.6 },
  driftCorrelation: 0.15,
  wander: { systolic: 3.75, pulse: 4.5, timeConstantDays: 30 },
  skippedShare: [0, 0.2],
  twiceADayShare: 0.5,
} as const;

export function simulateSteadyPatient({ seed, days, stepMmHg = 0 }: CohortPatientOptions): CohortReading[] {
  const random = createRandom(seed);
  const { normal, uniform } = random;
  const noise = (): number => drawHeavyTailed(random);
  const hours = uniform() < STEADY.twiceADayShare ? COHORT.hours : [COHORT.hours[0]];
  const skippedShare = uniform(...STEADY.skippedShare);
  /** For each sitting, how far a sign is from its level. Half of the daily variance is the sittings' own. */
  function drawDepartures(spread: number, wanderSpread: number): number[] {
    const drift = drawAutoregressive(days, 2 * STEADY.driftCorrelation, noise);
    const wander = drawAutoregressive(days, Math.exp(-1 / STEADY.wander.timeConstantDays), normal);
    return drift.flatMap((shared, day) =>
      hours.map(
        () => wanderSpread * wander[day] + spread * Math.SQRT1_2 * (shared + Math.sqrt(hours.length) * noise()),
      ),
    );
  }
  const spread = uniform(...STEADY.dailySpread.systolic);
  const [systolic, other] = [0, 1].map(() => drawDepartures(spread, STEADY.wander.systolic));
  const pulse = drawDepartures(uniform(...STEADY.dailySpread.pulse), STEADY.wander.pulse);
  const { share, correlation } = STEADY.diastolic;
  return systolic.flatMap((departure, at): CohortReading[] => {
    const day = Math.floor(at / hours.length);
    const step = day >= COHORT.stepDay ? stepMmHg : 0;
    const diastolic = share * (correlation * departure + Math.sqrt(1 - correlation ** 2) * other[at]);
    const jitterMs = MINUTE_MS * Math.round(uniform(-COHORT.jitterMinutes, COHORT.jitterMinutes));
    if (uniform() < skippedShare) return [];
    return [
      {
        patient: `patient-${seed}`,
        time: COHORT.firstDay + day * DAY_MS + hours[at % hours.length] * HOUR_MS + jitterMs,
        systolic: Math.round(STEADY.level.systolic + departure + step),
        diastolic: Math.round(STEADY.level.diastolic + diastolic + COHORT.diastolicShare * step),
        pulse: Math.round(STEADY.level.pulse + pulse[at]),
        verdict: "reliable",
      },
    ];
  });
}
