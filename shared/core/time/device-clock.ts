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

/** A recording's time, from its device's stamp. A stamp that repeats says nothing, unless a second clock corrects it. */
export function dateRecording(
  stamp: string | undefined,
  receipt: Receipt & { phoneTime?: string; repeats?: string },
): RecordingTime & { recordedAt?: string } {
  const isStale = receipt.repeats !== undefined && receipt.clockSkewSeconds === undefined;
  // A time may be written with any number of decimals, and must fit in its item.
  const recordedAt = (receipt.phoneTime ?? (isStale ? undefined : stamp))?.replace(/(\.\d{9})\d+/, "$1");
  const { time, clock, clockAhead } = chooseRecordingTime(recordedAt, receipt);
  return { recordedAt, time, clock, clockAhead };
}

/** Where clocks start when they have lost their time: at midnight or noon on New Year's Day. */
const POWER_ON = /^\d{4}-01-01T(00:|12:0)/;

/**
 * Weighs a cuff's stamp against the time that its phone gave. It is `wrong` if only the phone's can be right, and `old`
 * if it is hours earlier, as both a reading from memory and one from a stopped clock are.
 */
export function doubtStamp(stamp: string, phoneTime: string, receipt: Receipt): "wrong" | "old" | undefined {
  const [cuff, phone] = [stamp, phoneTime].map((written) => chooseRecordingTime(written, receipt));
  const behindMs = Date.parse(phoneTime) - Date.parse(stamp);
  if (phone.clock) return undefined;
  if (cuff.clock || (POWER_ON.test(stamp) && behindMs > DAY_MS)) return "wrong";
  return behindMs > 60 * MINUTE_MS ? "old" : undefined;
}

const WRITTEN_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:?\d\d)?$/;

export function readSentAt(sentAt: unknown): string | undefined {
  const text = typeof sentAt === "string" ? sentAt.trim().replace(" ", "T") : "";
  return WRITTEN_TIME.test(text) ? text : undefined;
}
