import { addDays, HOUR_MS, localTimeOf, MINUTE_MS, startOfLocalDay } from "../../core/time/local-time.ts";
import type { Patient } from "../store/items/patients.ts";

/** All set by hand. Hours are the patient's own. */
export const REMINDING = {
  /** Nothing is sent outside these hours. */
  daytime: { fromHour: 8, untilHour: 20 },
  /** After the morning's reading is usually taken. */
  checkHour: 10,
  /** After that, more would only nag, and `missed-readings` tells the team. */
  mostForOneSilence: 3,
  /** Twice the rest that the patient was asked to take. */
  retakeAfterMinutes: 10,
  retryMinutes: 60,
} as const;

export function isDaytime({ timeZone }: Patient, now: Date): boolean {
  const { hour } = localTimeOf(now.getTime(), timeZone);
  return hour >= REMINDING.daytime.fromHour && hour < REMINDING.daytime.untilHour;
}

/** The next daily look for an overdue reading. Patients are spread over an hour, so that no one sweep has them all. */
export function findNextCheck({ id, timeZone }: Patient, now: Date): string {
  const intoDayMs = REMINDING.checkHour * HOUR_MS + (Number.parseInt(id.slice(0, 4), 16) % 60) * MINUTE_MS;
  const today = localTimeOf(now.getTime(), timeZone).date;
  const [first, second] = [today, addDays(today, 1)].map((date) => startOfLocalDay(date, timeZone) + intoDayMs);
  return new Date(first > now.getTime() ? first : second).toISOString();
}
