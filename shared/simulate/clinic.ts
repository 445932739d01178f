import type { Symptom } from "../core/recording/recording.ts";
import { createRandom } from "../core/signal/random.ts";
import { DAY_MS, HOUR_MS } from "../core/time/days.ts";
import { COHORT } from "./cohort.ts";
import { drawAutoregressive } from "./cohort-untidy.ts";

type Signs = Record<"systolic" | "diastolic" | "pulse", number>;

/** Four weeks from a Monday, in UTC. Set by hand. */
export const CLINIC = {
  start: Date.UTC(2027, 2, 1),
  days: 28,
  changeDay: 14,
  /** On the last Wednesday night, when the team is away. */
  emergencyAfterMs: 23 * DAY_MS + 22 * HOUR_MS,
  usual: { systolic: 122, diastolic: 76, pulse: 70 },
  /** Of single readings. */
  scatter: { systolic: 8, diastolic: 5, pulse: 4 },
};

interface ClinicPatient {
  name: string;
  usual?: Partial<Signs>;
  scatter?: Partial<Signs>;
  breathlessEveryDays?: number;
  /** From `changeDay` on. */
  changed?: Partial<Signs>;
  emergency?: Partial<Signs> & { symptoms?: Symptom[] };
}

/** Four whose state the team knows, three who change, and five who are stable. */
export const CLINIC_PATIENTS: ClinicPatient[] = [
  { name: "Hypertension", usual: { systolic: 185, diastolic: 95 }, emergency: { systolic: 225, diastolic: 125 } },
  {
    name: "Heart failure",
    usual: { systolic: 96, diastolic: 60 },
    scatter: { systolic: 6, diastolic: 4 },
    emergency: { systolic: 75, diastolic: 48 },
  },
  { name: "Athlete", usual: { pulse: 42 }, scatter: { pulse: 2.5 }, emergency: { pulse: 30 } },
  { name: "Lung disease", breathlessEveryDays: 3, emergency: { symptoms: ["chest-pain"] } },
  { name: "Pulse 78 to 120", usual: { pulse: 78 }, changed: { pulse: 120 } },
  { name: "Pulse 68 to 115", usual: { pulse: 68 }, changed: { pulse: 115 } },
  { name: "Pulse 70 to 46", changed: { pulse: 46 }, scatter: { pulse: 2.5 } },
  ...[1, 2, 3, 4, 5].map((number) => ({ name: `Stable ${number}` })),
];

export interface ClinicReading extends Signs {
  name: string;
  time: number;
  symptoms?: Symptom[];
  isEmergency?: boolean;
}

/** Every patient's readings, morning and evening, in order of time. */
export function simulateClinic(seed: number): ClinicReading[] {
  const { normal } = createRandom(seed);
  const readings: ClinicReading[] = [];
  for (const { name, breathlessEveryDays, changed, emergency, ...own } of CLINIC_PATIENTS) {
    const [usual, scatter] = [
      { ...CLINIC.usual, ...own.usual },
      { ...CLINIC.scatter, ...own.scatter },
    ];
    for (const [day, drift] of drawAutoregressive(CLINIC.days, COHORT.driftCorrelation, normal).entries()) {
      const level = day >= CLINIC.changeDay ? { ...usual, ...changed } : usual;
      for (const hour of COHORT.hours) {
        const deviation = 0.7 * drift + 0.714 * normal();
        const isBreathless = breathlessEveryDays && day % breathlessEveryDays === 0 && hour === COHORT.hours[0];
        readings.push({
          name,
          time: CLINIC.start + day * DAY_MS + hour * HOUR_MS,
          systolic: Math.round(level.systolic + scatter.systolic * deviation),
          diastolic: Math.round(level.diastolic + scatter.diastolic * (0.6 * deviation + 0.8 * normal())),
          pulse: Math.round(normal(level.pulse, scatter.pulse)),
          symptoms: isBreathless ? ["breathless"] : undefined,
        });
      }
    }
    if (emergency)
      readings.push({ name, time: CLINIC.start + CLINIC.emergencyAfterMs, ...usual, ...emergency, isEmergency: true });
  }
  return readings.sort((left, right) => left.time - right.time);
}
