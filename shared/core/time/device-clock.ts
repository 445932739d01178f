import { DAY_MS, MINUTE_MS } from "./days.ts";

/** Set by hand: an ordinary clock drifts by minutes, and a monitor can keep a reading in its memory for months. */
const CLOCK = { aheadMinutes: 10, behindDays: 365 };

export interface TrustedTime {
  time: string;
  clock?: "missing" | "implausible";
}

/** The device's time in UTC, or the time of receipt with a flag where the device's cannot be right. */
export function trustTime(recordedAt: string | undefined, receivedAt: string): TrustedTime {
  if (recordedAt === undefined) return { time: receivedAt, clock: "missing" };
  const aheadMs = Date.parse(recordedAt) - Date.parse(receivedAt);
  const plausible = aheadMs <= CLOCK.aheadMinutes * MINUTE_MS && -aheadMs <= CLOCK.behindDays * DAY_MS;
  return plausible ? { time: new Date(recordedAt).toISOString() } : { time: receivedAt, clock: "implausible" };
}
