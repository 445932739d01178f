import { settleStart } from "../../../core/formats/assemble/start-time.ts";
import { DAY_MS } from "../../../core/time/days.ts";
import { doubtStamp, LEAST_SKEW_SECONDS, measureSkewSeconds, readSentAt } from "../../../core/time/device-clock.ts";
import { isClockStuck, isMeasuredAgain, isRetry } from "../../../core/time/stopped-clock.ts";
import type { Services } from "../../services.ts";
import { type Device, findTimeZone, updateDevice } from "../../store/items/devices.ts";
import { findOtherSendings, toSending } from "../../store/items/ingest/sendings.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import { findGuidance } from "../triage/guidance.ts";

/** A steady clock is written to the device's record once a day, and not at every request. */
function isWorthShowing({ clockSkewSeconds, clockCheckedAt = "" }: Device, skewSeconds: number, now: Date): boolean {
  if (clockSkewSeconds === undefined || Math.abs(skewSeconds - clockSkewSeconds) >= LEAST_SKEW_SECONDS) return true;
  return now.getTime() - Date.parse(clockCheckedAt) >= DAY_MS;
}

/** Measures a device's clock against the server's, and shows the skew on its record. Gives it if it is worth correcting. */
export async function checkClock(
  services: Services,
  device: Device,
  written: unknown,
): Promise<Pick<StoredRecording, "clockSkewSeconds" | "clockChecked">> {
  const sentAt = readSentAt(written);
  if (sentAt === undefined) return {};
  const now = services.now();
  const instant = settleStart(sentAt, {}) ?? settleStart(sentAt, { timeZone: await findTimeZone(services, device) });
  if (instant === undefined) return {};
  const clockSkewSeconds = measureSkewSeconds(instant, now);
  if (isWorthShowing(device, clockSkewSeconds, now)) {
    const checked = { clockSkewSeconds, clockCheckedAt: now.toISOString() };
    await updateDevice(services, device.id, (current) => ({ ...current, ...checked }));
  }
  return { clockChecked: true, ...(Math.abs(clockSkewSeconds) >= LEAST_SKEW_SECONDS && { clockSkewSeconds }) };
}

/** Whether the time that a phone gave is to be believed over its cuff's. */
export async function needsPhoneTime(services: Services, own: StoredRecording, phoneTime: string): Promise<boolean> {
  const doubt = own.recordedAt && doubtStamp(own.recordedAt, phoneTime, own);
  return doubt === "wrong" || (doubt === "old" && isClockStuck(toSending(own), await findOtherSendings(services, own)));
}

/** Whether a recording that looks like a copy of `last` is a new measurement, from a clock that does not run. */
export async function repeatsStamp(services: Services, own: StoredRecording, last: StoredRecording): Promise<boolean> {
  const [again, before] = [own, last].map(toSending);
  if (own.imported || last.imported || Number.isNaN(before.stamp) || isRetry(again, before)) return false;
  const others = await findOtherSendings(services, last);
  const isNewAs = (isDanger: boolean): boolean => isMeasuredAgain(again, before, others, isDanger);
  return isNewAs(false) || (isNewAs(true) && (await findGuidance(services, last)).advice !== undefined);
}
