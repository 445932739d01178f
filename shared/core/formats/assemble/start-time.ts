import type { Hints } from "../../recording/hints.ts";
import { instantSchema } from "../../recording/recording.ts";
import { wallClockToInstant } from "../../time/zones.ts";
import { needsOrder, parseWrittenTime, wallClockMs } from "../csv/dates.ts";

function withOffset(wallMs: number, offsetMinutes: number): string {
  const wall = new Date(Math.round(wallMs)).toISOString().replace(/(\.000)?Z$/, "");
  const hoursAndMinutes = new Date(60_000 * Math.abs(offsetMinutes)).toISOString().slice(11, 16);
  return `${wall}${offsetMinutes < 0 ? "-" : "+"}${hoursAndMinutes}`;
}

/** The file's start if it has a UTC offset, else the hinted time, else the file's wall clock in the hinted zone. */
export function settleStart(startedAt: string | undefined, { recordedAt, timeZone }: Hints): string | undefined {
  if (startedAt === undefined) return recordedAt;
  if (instantSchema.safeParse(startedAt).success) return startedAt;
  const written = parseWrittenTime(startedAt.trim());
  const wallMs = written && !needsOrder(written) && written.year < 9999 ? wallClockMs(written) : Number.NaN;
  if (Number.isNaN(wallMs)) return recordedAt;
  if (written?.utcOffsetMinutes !== undefined) return withOffset(wallMs, written.utcOffsetMinutes);
  if (recordedAt || !timeZone) return recordedAt;
  return withOffset(wallMs, Math.round((wallMs - wallClockToInstant(timeZone)(wallMs)) / 60_000));
}
