import { TableError } from "../formats/csv/errors.ts";
import { quote } from "../formats/csv/quote.ts";
import { DAY_MS } from "./local-time.ts";

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
}

export const isTimeZone = (name: string): boolean => offsetFormat(name) !== undefined;

/** Gives a function from an instant to the milliseconds by which the zone is then ahead of UTC. */
export function createOffsetReader(timeZone: string): (instant: number) => number {
  const format = offsetFormat(timeZone);
  if (!format) throw new TableError(`${quote(timeZone)} is not a time zone. Use a name such as Australia/Brisbane.`);
  return (instant) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(format.format(instant)) ?? [];
    return (sign === "+" ? 60_000 : -60_000) * (60 * Number(hours) + Number(minutes)) + 0;
  };
}

/**
 * Gives a function from a zone's wall-clock milliseconds to the instant. A time that the clocks show twice is the
 * first, and one that they skip is read with the offset from before the change.
 */
export function wallClockToInstant(timeZone: string): (wallMs: number) => number {
  if (timeZone === "UTC") return (wallMs) => wallMs;
  const offsetAt = createOffsetReader(timeZone);
  // Intl is slow, so it is asked once for each day, and again only where the clocks change.
  const offsetsByDay = new Map<number, number>();
  const offsetOnDay = (day: number): number => {
    const offset = offsetsByDay.get(day) ?? offsetAt(day * DAY_MS);
    offsetsByDay.set(day, offset);
    return offset;
  };
  return (wallMs) => {
    const day = Math.floor(wallMs / DAY_MS);
    const [before, after] = [offsetOnDay(day - 1), offsetOnDay(day + 2)];
    const changed = before !== after && offsetAt(wallMs - before) !== before && offsetAt(wallMs - after) === after;
    return wallMs - (changed ? after : before);
  };
}
