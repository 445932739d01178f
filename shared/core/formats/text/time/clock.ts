import { parseWrittenTime, wallClockMs } from "../../csv/dates.ts";
import { ILLEGIBLE } from "../../csv/numbers.ts";

const DAY_SECONDS = 86_400;

/** The seconds in `1:02:03.456` or `02:03.456`. */
export function parseStopwatch(text: string): number | undefined {
  const [matched, hours = 0, minutes, seconds = ""] =
    /^'?\[?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)\]?'?$/.exec(text) ?? [];
  return matched ? 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(",", ".")) : undefined;
}

/** Reads a column of clock times or dates, in order, as seconds from the midnight before the first. */
export function createClockReader(): (text: string) => number {
  let firstDayMs: number | undefined;
  let [midnights, previous] = [0, 0];
  return (text) => {
    const stopwatch = parseStopwatch(text);
    const written = stopwatch === undefined ? parseWrittenTime(text) : undefined;
    if (written && !written.unordered) {
      const dayMs = wallClockMs({ ...written, secondsOfDay: 0 });
      firstDayMs ??= dayMs;
      const seconds = (dayMs - firstDayMs) / 1000 + written.secondsOfDay - 60 * (written.utcOffsetMinutes ?? 0);
      return Number.isNaN(seconds) ? ILLEGIBLE : seconds;
    }
    // With no date, or one whose order is not known, a jump back of over half a day is midnight.
    const seconds = stopwatch ?? written?.secondsOfDay ?? ILLEGIBLE;
    if (seconds < previous - DAY_SECONDS / 2) midnights++;
    previous = seconds;
    return seconds + midnights * DAY_SECONDS;
  };
}
