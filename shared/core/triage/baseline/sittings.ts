import { mean } from "../../signal/statistics.ts";
import { MINUTE_MS } from "../../time/days.ts";

/** Guidelines ask for two or three readings a minute apart. Both spans are set by hand, to take in a rest and a repeat. */
export const SITTING = {
  /** A reading that follows another within this time belongs to its sitting. */
  gapMinutes: 15,
  /** Without this bound, a monitor that measures every quarter of an hour would make one sitting of a whole day. */
  longestMinutes: 60,
};

const isSameSitting = (first: number, latest: number, time: number): boolean =>
  time - latest <= SITTING.gapMinutes * MINUTE_MS && time - first <= SITTING.longestMinutes * MINUTE_MS;

const inOrder = <Reading extends { time: number }>(readings: readonly Reading[]): Reading[] =>
  readings.toSorted((left, right) => left.time - right.time);

/** Groups readings into sittings, oldest first. `time` is in ms since the epoch, and the readings may be in any order. */
export function groupSittings<Reading extends { time: number }>(readings: readonly Reading[]): Reading[][] {
  const sittings: Reading[][] = [];
  for (const reading of inOrder(readings)) {
    const sitting = sittings.at(-1);
    if (sitting && isSameSitting(sitting[0].time, sitting[sitting.length - 1].time, reading.time))
      sitting.push(reading);
    else sittings.push([reading]);
  }
  return sittings;
}

/** The mean of each sitting that has the value. The readings must be oldest first. */
export function sittingMeans<Reading extends { time: number }>(
  readings: readonly Reading[],
  of: (reading: Reading) => number | undefined,
): number[] {
  const means: number[] = [];
  for (let at = 0, first = 0, sum = 0, count = 0; at < readings.length; at++) {
    const value = of(readings[at]);
    sum += value ?? 0;
    if (value !== undefined) count++;
    if (at + 1 < readings.length && isSameSitting(readings[first].time, readings[at].time, readings[at + 1].time))
      continue;
    if (count > 0) means.push(sum / count);
    first = at + 1;
    sum = count = 0;
  }
  return means;
}

/** The mean in which each sitting counts once, however many readings it holds. NaN if no reading has the value. */
export function meanOfSittings<Reading extends { time: number }>(
  readings: readonly Reading[],
  of: (reading: Reading) => number | undefined,
): number {
  return mean(sittingMeans(inOrder(readings), of));
}
