import { DAY_MS, MINUTE_MS } from "./days.ts";

/** Set by hand: an ordinary clock drifts by minutes, and a monitor can keep a reading in its memory for months. */
const CLOCK = { aheadMinutes: 10, behindDays: 365 };

/** Set by hand: a smaller skew cannot be told from the time that a request spends on a slow network. */
export const LEAST_SKEW_SECONDS = 60;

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

/** How far a device's clock runs ahead of the server's. It is negative for a slow clock. */
export function measureSkewSeconds(sentAt: string, now: Date): number {
  return Math.round((Date.parse(sentAt) - now.getTime()) / 1000) || 0;
}

export interface Receipt {
  receivedAt: string;
  clockSkewSeconds?: number;
  /** A log of past readings can reach back any number of years. */
  imported?: boolean;
}

export interface RecordingTime extends TrustedTime {
  /** The clock is implausible because it runs ahead, so the time of receipt is the best guess and can be used. */
  clockAhead?: boolean;
}

/**
 * When a recording was made: the device's time less its skew. Where that cannot be right, the clock was set between
 * measuring and sending, and the time as written is tried before the time of receipt.
 */
export function chooseRecordingTime(recordedAt: string | undefined, receipt: Receipt): RecordingTime {
  const { receivedAt, clockSkewSeconds = 0, imported } = receipt;
  if (recordedAt === undefined) return trustTime(recordedAt, receivedAt);
  const corrected = new Date(Date.parse(recordedAt) - 1000 * clockSkewSeconds).toISOString();
  const plausible = [corrected, recordedAt].map((time) => trustTime(time, receivedAt)).find(({ clock }) => !clock);
  if (plausible) return plausible;
  const ahead = Date.parse(corrected) > Date.parse(receivedAt);
  if (imported && !ahead) return { time: corrected };
  return { time: receivedAt, clock: "implausible", ...(ahead && !imported && { clockAhead: true }) };
}
