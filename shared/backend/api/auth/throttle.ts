import { MINUTE_MS } from "../../../core/time/local-time.ts";
import type { Services } from "../../services.ts";
import { addToCounter } from "../../store/dynamodb/counter.ts";
import { sha256Hex } from "../../store/ids.ts";
import { Problem } from "../http/problem.ts";

/** Set by hand: far above a monitor that is emptying its memory, and a hundredth of the device routes' throttle. */
export const DEVICE_REQUESTS_A_MINUTE = 600;

/**
 * A new file may hold a danger that only its analysis will find, so files are counted apart from the `routine`
 * requests that a device repeats when it is stuck in a loop.
 */
export type Allowance = "file" | "routine";

export class Throttled extends Problem {
  readonly retryAfterSeconds: number;

  constructor(retryAfterSeconds: number) {
    const limit = `This device has made over ${DEVICE_REQUESTS_A_MINUTE} requests in a minute.`;
    super(429, `${limit} Send this one again in ${retryAfterSeconds} s.`);
    this.retryAfterSeconds = retryAfterSeconds;
  }
}

/** Counts a device's request, and refuses it past the allowance. Never call it for a request that shows a danger. */
export async function throttleDevice(services: Services, device: { id: string }, allowance: Allowance): Promise<void> {
  const now = services.now().getTime();
  const minuteEnd = (Math.floor(now / MINUTE_MS) + 1) * MINUTE_MS;
  // A digest, because the counter lies outside the patient's partition and an erasure does not reach it.
  const key = { pk: `THROTTLE#${sha256Hex(device.id)}`, sk: `${minuteEnd}#${allowance}` };
  const count = await addToCounter(services, key, new Date(minuteEnd)).catch((error) => {
    services.logger.warn("A device's request could not be counted, and was let through", { error });
    return 0;
  });
  if (count === DEVICE_REQUESTS_A_MINUTE + 1) services.logger.error("A device is throttled", { deviceId: device.id });
  if (count > DEVICE_REQUESTS_A_MINUTE) throw new Throttled(Math.ceil((minuteEnd - now) / 1000));
}
