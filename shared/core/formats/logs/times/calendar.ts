import { DAY_MS } from "../../../time/local-time.ts";
import { chooseMonthLanguage, findMonth, isAmbiguousMonth } from "../../csv/calendar-words.ts";
import { type DateOrder, needsOrder, provenOrder, type WrittenTime, wallClockMs } from "../../csv/dates.ts";
import { TableError } from "../../csv/errors.ts";
import { quote } from "../../csv/quote.ts";
import type { LogReport } from "../report.ts";

/** A date of a log, with its place for messages. */
export interface LogDate {
  written: WrittenTime;
  text: string;
  line: number;
}

/** Set by hand. Fewer dates could be in order by chance, and more slips than this are a second way of writing. */
const ORDER = { fewestSortedDates: 6, mostSlips: 0.1 };
/** A log is in order to within this, forwards or backwards, where its years have to be counted. */
const YEAR_SLACK_MS = 90 * DAY_MS;

/** Reads month names in the one language that knows most of them. */
export function resolveMonthNames(dates: LogDate[], report: LogReport): void {
  const names = [...new Set(dates.flatMap(({ written }) => written.monthName ?? []))];
  const language = chooseMonthLanguage(names);
  if (!language) return;
  const months = new Map(names.map((name) => [name, findMonth(name, language)]));
  for (const { written } of dates) written.month = months.get(written.monthName ?? "") ?? written.month;
  if (names.some(isAmbiguousMonth))
    report.addNote(`Month names are read as ${new Intl.DisplayNames("en", { type: "language" }).of(language)}`);
}

function isSortedIn(order: DateOrder, dates: LogDate[]): boolean {
  const days = dates.map(({ written }) => wallClockMs({ ...written, secondsOfDay: 0 }, order));
  const steps = days.slice(1).flatMap((day, at) => (day === days[at] ? [] : [Math.sign(day - days[at])]));
  return steps.length + 1 >= ORDER.fewestSortedDates && steps.every((step) => step === steps[0]);
}

/** The one order of day and month that the whole table is read in. With `strict`, only a date can prove it. */
export function inferDateOrder(dates: LogDate[], report: LogReport, strict = false): DateOrder | undefined {
  const [dayFirst, monthFirst] = ["dmy", "mdy"].map((order) =>
    dates.filter(({ written }) => provenOrder(written) === order),
  );
  const [fewer, more] = [dayFirst.length, monthFirst.length].sort((left, right) => left - right);
  if (fewer > ORDER.mostSlips * more)
    throw new TableError(
      `Line ${dayFirst[0].line} has the day first, ${quote(dayFirst[0].text)}, and line ${monthFirst[0].line} the month, ${quote(monthFirst[0].text)}. Write every date one way.`,
    );
  if (more > 0) return dayFirst.length === more ? "dmy" : "mdy";
  const ambiguous = dates.filter(({ written }) => needsOrder(written));
  if (ambiguous.length === 0) return undefined;
  if (!strict && ambiguous.every(({ text }) => /^\d\d?\. ?\d\d?\./.test(text))) {
    report.addNote("Dates with full stops are read as dmy. --date-order overrides it");
    return "dmy";
  }
  const sorted = (["dmy", "mdy"] as const).filter((order) => isSortedIn(order, dates));
  if (!strict && sorted.length === 1) {
    report.addNote(`Dates are read as ${sorted[0]}, since only then are they in order. --date-order overrides it`);
    return sorted[0];
  }
  // A few such dates, among more that are written another way, are bad rows.
  if (dates.filter(({ written }) => !written.unordered).length > ambiguous.length) return undefined;
  throw new TableError(
    `Line ${ambiguous[0].line}: ${findDateFault(ambiguous[0].written, ambiguous[0].text, undefined)}`,
  );
}

/** Why a date that was legible still names no day, if it does not. */
export function findDateFault(written: WrittenTime, text: string, order: DateOrder | undefined): string | undefined {
  if (!order && needsOrder(written))
    return `${quote(text)} is ambiguous: the day or the month could be first. Give --date-order dmy or --date-order mdy.`;
  if (Number.isNaN(written.year)) return `${quote(text)} has no year. Give it with --year.`;
  if (!Number.isNaN(wallClockMs(written, order))) return undefined;
  return `${quote(text)} is not a day of the calendar${written.unordered && order ? ` in the order ${order}` : ""}.`;
}

/** Gives each date with no year the year that continues from the date above it, across New Year too. */
export function fillYears(dates: LogDate[], order: DateOrder | undefined, firstYear: number | undefined): void {
  if (!dates.some(({ written }) => Number.isNaN(written.year))) return;
  const dayOf = (written: WrittenTime, year: number): number => wallClockMs({ ...written, year }, order);
  // In a leap year every day exists.
  const steps = dates.slice(1).map(({ written }, at) => dayOf(written, 2000) - dayOf(dates[at].written, 2000));
  const direction = steps.filter((step) => step < 0).length > Math.max(1, steps.length / 2) ? -1 : 1;
  let year = firstYear;
  for (const [at, { written }] of dates.entries()) {
    if (!Number.isNaN(written.year)) year = written.year;
    else if (year !== undefined) {
      if (direction * steps[at - 1] < -YEAR_SLACK_MS) year += direction;
      written.year = year;
    }
  }
}
