import { DAY_MS, HOUR_MS, localTimeOf, MINUTE_MS } from "./local-time.ts";

/** The rules count time in ms since the epoch, and days as whole local days since 1970-01-01. */

export { DAY_MS, HOUR_MS, MINUTE_MS };

/** The date on the patient's wall at that time, whatever daylight saving does to the day's length. */
export function localDay(time: number, timeZone: string): number {
  return Date.parse(localTimeOf(time, timeZone).date) / DAY_MS;
}

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

export function isoDate(day: number): string {
  return isoTime(day * DAY_MS).slice(0, 10);
}
