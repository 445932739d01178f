import { wallClockToInstant } from "../../time/zones.ts";
import {
  type DateOrder,
  epochTicksPerSecond,
  needsOrder,
  parseWrittenTime,
  provenOrder,
  type WrittenTime,
  wallClockMs,
} from "../csv/dates.ts";
import { TableError } from "../csv/errors.ts";
import { quote } from "../csv/quote.ts";

export interface TimeOptions {
  /** For dates such as 01/02/2026, where no other date in the file settles it. */
  dateOrder?: DateOrder;
  /** For times with no UTC offset. UTC by default. */
  timeZone?: string;
}

export interface TimeCell {
  text: string;
  line: number;
}

/** Spreadsheets count days from 1899-12-30. Numbers in this range, 1982 to 2091, are taken for such days. */
const SERIAL_DAYS = { lowest: 30_000, highest: 70_000, at1970: 25_569 };

/** A number is a Unix timestamp, which is given as its instant, or a spreadsheet's day. */
function parseCell({ text, line }: TimeCell): WrittenTime | number {
  const number = /^\d+([.,]\d+)?$/.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  const ticks = Number.isNaN(number) ? undefined : epochTicksPerSecond(number);
  if (ticks) return Math.round((1000 * number) / ticks);
  if (number >= SERIAL_DAYS.lowest && number <= SERIAL_DAYS.highest)
    return { year: 1970, month: 1, day: 1, secondsOfDay: Math.round((number - SERIAL_DAYS.at1970) * 86_400) };
  const written = parseWrittenTime(text);
  if (written) return written;
  const fault = text ? `${quote(text)} is not a date and time` : "the time is empty";
  throw new TableError(`Line ${line}: ${fault}. Write it as 2026-12-01 08:05 or 2026-12-01T08:05:00+10:00.`);
}

/** The one order of day and month that the whole file is read in. */
function settleOrder(cells: TimeCell[], times: (WrittenTime | number)[]): DateOrder | undefined {
  const firstWhere = (test: (time: WrittenTime) => boolean): TimeCell | undefined =>
    cells[times.findIndex((time) => typeof time !== "number" && test(time))];
  const [dayFirst, monthFirst] = ["dmy", "mdy"].map((order) => firstWhere((time) => provenOrder(time) === order));
  if (dayFirst && monthFirst)
    throw new TableError(
      `Line ${dayFirst.line} has the day first, ${quote(dayFirst.text)}, and line ${monthFirst.line} the month, ${quote(monthFirst.text)}. Write every date one way.`,
    );
  if (dayFirst || monthFirst) return dayFirst ? "dmy" : "mdy";
  const ambiguous = firstWhere(needsOrder);
  if (!ambiguous) return undefined;
  throw new TableError(
    `Line ${ambiguous.line}: ${quote(ambiguous.text)} is ambiguous: the day or the month could be first. Give --date-order dmy or --date-order mdy.`,
  );
}

/** A column of times as instants, each with its UTC offset if one was written. */
export function readTimes(cells: TimeCell[], options: TimeOptions): { time: number; utcOffsetMinutes?: number }[] {
  const toInstant = wallClockToInstant(options.timeZone ?? "UTC");
  const times = cells.map(parseCell);
  const order = options.dateOrder ?? settleOrder(cells, times);
  return times.map((written, at) => {
    if (typeof written === "number") return { time: written };
    const wallMs = Math.round(wallClockMs(written, order));
    if (Number.isNaN(wallMs)) {
      const how = written.unordered && order ? ` in the order ${order}` : "";
      throw new TableError(`Line ${cells[at].line}: ${quote(cells[at].text)} is not a day of the calendar${how}.`);
    }
    const { utcOffsetMinutes } = written;
    return utcOffsetMinutes === undefined
      ? { time: toInstant(wallMs) }
      : { time: wallMs - 60_000 * utcOffsetMinutes, utcOffsetMinutes };
  });
}
