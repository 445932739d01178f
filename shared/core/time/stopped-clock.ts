import { DAY_MS, MINUTE_MS } from "./days.ts";

/**
 * A time stamp tells a copy from a new measurement only while its clock runs. One that has stopped, or that restarts
 * at each power-on, gives every measurement the same stamp. These judge a clock by what else its device has sent.
 */

/** Set by hand. */
const SPANS_MS = {
  /** Within this, the same request is a retry. */
  retry: 60 * MINUTE_MS,
  /** A sync, or a clock that has just restarted, stays within this. */
  sitting: 15 * MINUTE_MS,
  /** No cuff measures twice within this. */
  measurement: MINUTE_MS / 2,
  /** Stamps further apart than this come from two clocks, such as a cuff's and a phone's. */
  oneClock: 365 * DAY_MS,
};

/** A recording as its device sent it. Times are in ms. */
export interface Sending {
  /** What the device's clock showed. */
  stamp: number;
  receivedAt: number;
  /** The best guess at when it was measured. */
  time: number;
  /** Equal for equal numbers and symptoms. */
  content: string;
  /** `time` comes from a second clock: the phone's, or the server's by way of `sentAt`. */
  isCorrected: boolean;
  /** The device's clock showed the right time as it sent this. */
  isConfirmed: boolean;
  isTooOld: boolean;
  hasSymptoms: boolean;
}

const apart = (left: Sending, right: Sending, field: "stamp" | "receivedAt" | "time"): number =>
  Math.abs(left[field] - right[field]);

export const isRetry = (again: Sending, last: Sending): boolean => apart(again, last, "receivedAt") <= SPANS_MS.retry;

/** Whether different measurements, which first arrived hours apart, bear this one's stamp. */
export function isClockStuck(own: Sending, earlier: Sending[]): boolean {
  const alike = earlier.filter((other) => apart(own, other, "stamp") < MINUTE_MS);
  const firsts = [...alike, own].filter(
    (one, at, all) => all.findIndex(({ content }) => content === one.content) === at,
  );
  return firsts.some((one) => !isRetry(one, firsts[0]));
}

/**
 * Whether a recording with the stamp and content of `last` is a new measurement, and no copy. `others` are what its
 * device has sent around that one. Where nothing settles it, a danger is new: a clock must never make one silent.
 */
export function isMeasuredAgain(again: Sending, last: Sending, others: Sending[], isDanger: boolean): boolean {
  const hasRun = others.some((other) => {
    const isSince = other.receivedAt >= last.receivedAt - SPANS_MS.sitting;
    return isSince && apart(other, last, "stamp") > SPANS_MS.sitting && apart(other, last, "stamp") < SPANS_MS.oneClock;
  });
  const cameFromMemory = others.some(
    (other) => Math.max(apart(other, last, "receivedAt"), apart(other, last, "time")) < SPANS_MS.measurement,
  );
  if (isRetry(again, last) || hasRun || (cameFromMemory && !again.hasSymptoms)) return false;
  if (again.isCorrected) return again.time > last.receivedAt + SPANS_MS.sitting;
  if (!isDanger) return false;
  // Equal numbers seldom come by chance, but a patient words a symptom alike each time.
  return again.isTooOld || isClockStuck(last, others) || (again.hasSymptoms && !again.isConfirmed);
}
