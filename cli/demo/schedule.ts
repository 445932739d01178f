import type { Patient } from "../../shared/backend/store/items/patients.ts";
import { addDays, HOUR_MS, localTimeOf, startOfLocalDay } from "../../shared/core/time/local-time.ts";

const HOURS = { morning: 7.5, evening: 19.25 };

/**
 * When a visit took place. The last is the morning or evening just before enrolment, recent enough to notify,
 * and those before it alternate. It turns on the enrolment alone, so a later run finds the same times.
 */
export function visitTime({ enrolledAt, timeZone }: Pick<Patient, "enrolledAt" | "timeZone">, daysAgo: number): string {
  const { date, hour } = localTimeOf(Date.parse(enrolledAt), timeZone);
  // An hour to spare, for the days on which clocks change.
  const beforeMorning = hour < HOURS.morning + 1;
  const endsInEvening = beforeMorning || hour >= HOURS.evening + 1;
  const inEvening = endsInEvening === (daysAgo % 2 === 0);
  const dayStart = startOfLocalDay(addDays(date, -daysAgo - Number(beforeMorning)), timeZone);
  return new Date(dayStart + HOUR_MS * (inEvening ? HOURS.evening : HOURS.morning)).toISOString();
}
