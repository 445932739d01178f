import { mean } from "../../signal/statistics.ts";
import { MINUTE_MS } from "../../time/days.ts";

/** Guidelines ask for two or three readings a minute apart. Both spans are set by hand, to take in a rest and a repeat. */
export const SITTING = {
  /** A reading that follows another within this time belongs to its sitting. */
  gapMinutes: 15,
  /** Without this bound, a monitor that measures every quarter of an hour would make one sitting of a whole day. */
  longestMinutes: 60,
};

/** Groups readings into sittings, oldest first. `time` is in ms since the epoch, and the readings may be in any order. */
export function groupSittings<Reading extends { time: number }>(readings: readonly Reading[]): Reading[][] {
  const sittings: Reading[][] = [];
  for (const reading of readings.toSorted((left, right) => left.time - right.time)) {
    const sitting = sittings.at(-1);
    const joins =
      sitting &&
      reading.time - sitting[sitting.length - 1].time <= SITTING.gapMinutes * MINUTE_MS &&
      reading.time - sitting[0].time <= SITTING.longestMinutes * MINUTE_MS;
    if (joins) sitting.push(reading);
    else sittings.push([reading]);
  }
  return sittings;
}

/** The mean of each sitting that has the value, oldest first. */
export function sittingMeans<Reading extends { time: number }>(
  readings: readonly Reading[],
  of: (reading: Reading) => number | undefined,
): number[] {
  return groupSittings(readings)
    .map((sitting) => sitting.map(of).filter((value) => value !== undefined))
    .filter((values) => values.length > 0)
    .map(mean);
}

/** The mean in which each sitting counts once, however many readings it holds. NaN if no reading has the value. */
export function meanOfSittings<Reading extends { time: number }>(
  readings: readonly Reading[],
  of: (reading: Reading) => number | undefined,
): number {
  return mean(sittingMeans(readings, of));
}
