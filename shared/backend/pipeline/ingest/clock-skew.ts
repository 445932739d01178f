import * as z from "zod";
import { settleStart } from "../../../core/formats/assemble/start-time.ts";
import { DAY_MS } from "../../../core/time/days.ts";
import { LEAST_SKEW_SECONDS, measureSkewSeconds } from "../../../core/time/device-clock.ts";
import type { Services } from "../../services.ts";
import { type Device, findTimeZone, updateDevice } from "../../store/items/devices.ts";

/** Anything is taken, since a fault in the time must not cost the reading. */
export const sentAtSchema = z.unknown().meta({
  type: "string",
  description:
    "The time on the clock that stamped the recording, as this request is sent. It corrects that clock's skew",
});

const WRITTEN_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:?\d\d)?$/;

function readSentAt(sentAt: unknown): string | undefined {
  const text = typeof sentAt === "string" ? sentAt.trim().replace(" ", "T") : "";
  return WRITTEN_TIME.test(text) ? text : undefined;
}

/** What the answer says of a `sentAt` that could not be read. */
export function noteUnreadSentAt(sentAt: unknown): { note?: string } {
  if (sentAt === undefined || sentAt === null || readSentAt(sentAt)) return {};
  return { note: '"sentAt" was ignored: expected a date and time such as 2026-12-01T08:05:00+10:00.' };
}

/** A steady clock is written to the device's record once a day, and not at every request. */
function isWorthShowing({ clockSkewSeconds, clockCheckedAt = "" }: Device, skewSeconds: number, now: Date): boolean {
  if (clockSkewSeconds === undefined || Math.abs(skewSeconds - clockSkewSeconds) >= LEAST_SKEW_SECONDS) return true;
  return now.getTime() - Date.parse(clockCheckedAt) >= DAY_MS;
}

/** Measures a device's clock against the server's, and shows the skew on its record. Gives it if it is worth correcting. */
export async function checkClock(services: Services, device: Device, written: unknown): Promise<number | undefined> {
  const sentAt = readSentAt(written);
  if (sentAt === undefined) return undefined;
  const now = services.now();
  const instant = settleStart(sentAt, {}) ?? settleStart(sentAt, { timeZone: await findTimeZone(services, device) });
  if (instant === undefined) return undefined;
  const clockSkewSeconds = measureSkewSeconds(instant, now);
  if (isWorthShowing(device, clockSkewSeconds, now)) {
    const checked = { clockSkewSeconds, clockCheckedAt: now.toISOString() };
    await updateDevice(services, device.id, (current) => ({ ...current, ...checked }));
  }
  return Math.abs(clockSkewSeconds) >= LEAST_SKEW_SECONDS ? clockSkewSeconds : undefined;
}
