import { epochTicksPerSecond, parseTimeWithNoYear, parseWrittenTime, type WrittenTime } from "../../csv/dates.ts";
import { foldText, toWords } from "../../csv/heading.ts";
import { parseTimeOfDay, type TimeOfDay } from "../../csv/time-of-day.ts";
import { type DayPeriod, findCellMeaning, findKnownTerms, isPeriod } from "../words/lookup.ts";

/** Spreadsheets count days from 1899-12-30. Numbers in this range, 1982 to 2091, are taken for such days. */
const SERIAL_DAYS = { lowest: 30_000, highest: 70_000, at1970: 25_569 };

/**
 * Set by hand. `hour` stands in where a log gives only the part of the day. `afternoon` holds the hours that, on a
 * 12-hour clock, are then after noon: two at night is not.
 */
const PERIODS: Record<DayPeriod, { hour: number; afternoon: [first: number, last: number] }> = {
  am: { hour: 8, afternoon: [0, -1] },
  morning: { hour: 8, afternoon: [0, -1] },
  noon: { hour: 12, afternoon: [1, 5] },
  afternoon: { hour: 15, afternoon: [1, 8] },
  pm: { hour: 20, afternoon: [1, 11] },
  evening: { hour: 20, afternoon: [4, 11] },
  night: { hour: 22, afternoon: [6, 11] },
};

/** What a monitor or a database writes for a clock that was never set. */
export const isZeroDate = (text: string): boolean => /^0[-0/.:\sTZ+]*$|^0000-00-00|^0001-01-01/.test(text);

/** A Unix timestamp is given as its instant. A spreadsheet's day number is a wall-clock time. */
export function parseDateCell(text: string): WrittenTime | number | undefined {
  // As .NET writes a date in JSON.
  if (/^\/Date\(\d{13}([+-]\d{4})?\)\/$/.test(text)) return Number(text.slice(6, 19));
  const number = /^\d+([.,]\d+)?(e\+?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  if (Number.isNaN(number)) return parseWrittenTime(text) ?? parseTimeWithNoYear(text);
  const ticks = epochTicksPerSecond(number);
  // A spreadsheet that shows 1.77352E+12 has rounded it by days.
  if (ticks) return /^\d[.,]\d{1,7}e/i.test(text) ? undefined : Math.round((1000 * number) / ticks);
  if (number < SERIAL_DAYS.lowest || number > SERIAL_DAYS.highest) return parseWrittenTime(text);
  const day = new Date((Math.floor(number) - SERIAL_DAYS.at1970) * 86_400_000);
  const date = { year: day.getUTCFullYear(), month: day.getUTCMonth() + 1, day: day.getUTCDate() };
  return { ...date, secondsOfDay: Math.round((number % 1) * 86_400), dateOnly: Number.isInteger(number) };
}

/** The part of the day in a cell such as `PM`, `e` or `before breakfast`. */
export function parsePeriodCell(text: string): DayPeriod | undefined {
  if (text === "" || /\d/.test(text)) return undefined;
  if (/^[ap]$/i.test(text)) return /a/i.test(text) ? "am" : "pm";
  const meaning = findCellMeaning(text);
  if (isPeriod(meaning)) return meaning;
  return findKnownTerms(toWords(text.slice(0, 100)))
    .map(({ concept }) => concept)
    .find(isPeriod);
}

/** Beside the written forms: `930` for 09:30, a spreadsheet's fraction of a day, and the clock of a full date. */
export function parseClockCell(text: string, { wholeHours = false } = {}): TimeOfDay | undefined {
  if (/^0[.,]\d{3,}$/.test(text)) return { secondsOfDay: Math.round(86_400 * Number(text.replace(",", "."))) };
  if (text.length > 40) return undefined;
  const digits = /^(\d{1,4})(?:\.0)?$/.exec(text)?.[1];
  const padded = digits && (wholeHours ? `${digits}:00` : digits.padStart(4, "0"));
  // A spreadsheet gives a time of day the date on which its calendar starts.
  return parseTimeOfDay(padded ?? foldText(text).replace(/^(1899-12-3[01]|1900-01-0[01]|1970-01-01)[t ]/, ""));
}

/** The seconds of the day, once the part of the day has settled a 12-hour clock or stood in for a missing one. */
export function applyPeriod(clock: TimeOfDay | undefined, period: DayPeriod | undefined): number {
  if (!period || clock?.hasHalf) return clock?.secondsOfDay ?? 0;
  if (!clock) return 3600 * PERIODS[period].hour;
  const hour = Math.floor(clock.secondsOfDay / 3600);
  const [first, last] = PERIODS[period].afternoon;
  const shiftHours = period === "am" && hour === 12 ? -12 : hour >= first && hour <= last ? 12 : 0;
  return clock.secondsOfDay + 3600 * shiftHours;
}
