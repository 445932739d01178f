import { findMonth, isWeekday } from "./calendar-words.ts";
import { foldText } from "./heading.ts";
import { parseTimeOfDay, parseUtcOffset, type TimeOfDay } from "./time-of-day.ts";

export type DateOrder = "dmy" | "mdy";

/** A date and time as written. Where `unordered` is set, `day` is the first number and `month` the second. */
export interface WrittenTime extends TimeOfDay {
  year: number;
  month: number;
  day: number;
  unordered?: boolean;
  /** Folded, where the month was a word. */
  monthName?: string;
  /** Set where no time of day was written. `secondsOfDay` is then 0. */
  dateOnly?: boolean;
}

const LONGEST_DATE = 80;

const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):([0-5]\d):([0-5]\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?$/;
const LEADING_WORD = /^([\p{L}-]+)\.?,? (?=.*\d)/u;
const WEEKDAY_AFTER = /^,? ?\(?(\p{L}+)\.?\)?(?=,? |$)/u;
/** What stands between a date and its time: "at", in several languages, or punctuation. */
const BEFORE_TIME = /^(t(?=\d)|_|-(?=\d+:)|\.?,? (?:(?:at|um|a las|alle|om|kl\.?|klo|as?|[-@/|]) )?|,|\.?$)/u;
/** The form that `date` and Java print, with the year last. */
const YEAR_LAST = /^(\p{L}+ \d{1,2}) (\d\d:\d\d:\d\d(?: [ap]m)?(?: \S+)?) (\d{4})$/u;

const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th|er)?`;
const MONTH_NAME = String.raw`(?<month>\p{L}{3,})`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)(?![\d:])`;

/** Each spelling names its parts. A month may be a word. */
const DATES = [
  String.raw`(?<year>\d{4}) ?[-/.年년] ?(?<month>\d{1,2}|\p{L}+)\.? ?[-/.月월] ?(?<day>\d{1,2})[日일]?`,
  String.raw`(?<year>\d{4})\.? ${MONTH_NAME}\.? ${DAY}(?![\d:])`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=$|\D|\d{4}(?:\d\d)?(?!\d))`,
  String.raw`(?<day>\d{1,2})[-/.] ?(?<unordered>\d{1,2})[-/.] ?(?<year>\d{4}|\d\d)(?!\d)`,
  `${DAY}(?: de | of |[-/. ]{0,2})${MONTH_NAME}(?:\\.? de |[-/., ]{0,3})${YEAR}`,
  `${MONTH_NAME}[-/. ]{1,2}${DAY}[-/, ]{1,2}${YEAR}`,
].map((spelling) => new RegExp(`^${spelling}`, "u"));

const DATES_WITH_NO_YEAR = [
  String.raw`(?<day>\d{1,2})(?:[-/]|\.(?=\d\d?\.))(?<unordered>\d{1,2})(?![\d:/-]|\.\d)`,
  String.raw`(?<month>\d{1,2})[月월] ?(?<day>\d{1,2})[日일]`,
  `${DAY}(?: de | of |[-/. ]{0,2})${MONTH_NAME}`,
  String.raw`${MONTH_NAME}[-/. ]{1,2}${DAY}(?![\d:])`,
].map((spelling) => new RegExp(`^${spelling}`, "u"));

function parseSpelling(text: string, spelling: RegExp): WrittenTime | undefined {
  const date = spelling.exec(text);
  if (!date?.groups) return undefined;
  const { year = "", unordered, month = unordered, day } = date.groups;
  // Russian, Ukrainian and Polish follow the year with its initial.
  let rest = text.slice(date[0].length).replace(/^ ?[грr]\./, "");
  const weekday = /^,? ?\(?\p{L}/u.test(rest) && !/^t\d/.test(rest) ? WEEKDAY_AFTER.exec(rest) : null;
  if (weekday && isWeekday(weekday[1])) rest = rest.slice(weekday[0].length);
  const clock = rest.replace(BEFORE_TIME, "");
  const time = clock === "" ? { secondsOfDay: 0, dateOnly: true } : parseTimeOfDay(clock);
  const monthName = /\d/.test(month) ? undefined : month;
  const monthNumber = time && (monthName ? findMonth(monthName) : Number(month));
  if (!time || monthNumber === undefined) return undefined;
  // Two-digit years turn as POSIX has them: 69 is 1969, and 68 is 2068.
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  return {
    year: year ? century + Number(year) : Number.NaN,
    month: monthNumber,
    day: Number(day),
    unordered: unordered !== undefined,
    monthName,
    ...time,
  };
}

function parseSpellings(written: string, spellings: RegExp[]): WrittenTime | undefined {
  if (written.length > LONGEST_DATE || !/\p{N}/u.test(written)) return undefined;
  const parse = (text: string): WrittenTime | undefined => {
    const ordered = text.replace(YEAR_LAST, "$1 $3 $2");
    for (const spelling of spellings) {
      const time = parseSpelling(ordered, spelling);
      if (time) return time;
    }
    return undefined;
  };
  const text = foldText(written);
  // The weekday is tried first, since "mar 14 abr 2026" is a Tuesday in April.
  const [lead, word] = LEADING_WORD.exec(text) ?? [];
  const afterWord = lead ? parse(text.slice(lead.length)) : undefined;
  return afterWord && isWeekday(word) ? afterWord : parse(text);
}

/** Reads the usual spellings of a date, with or without a time and a UTC offset. It does not check the calendar. */
export function parseWrittenTime(written: string): WrittenTime | undefined {
  const iso = ISO.exec(written);
  if (!iso || Number(iso[4]) >= 24) return parseSpellings(written, DATES);
  const utcOffsetMinutes = iso[7] === undefined ? undefined : parseUtcOffset(iso[7].toLowerCase());
  const secondsOfDay = 3600 * Number(iso[4]) + 60 * Number(iso[5]) + Number(iso[6]);
  if (Number.isNaN(utcOffsetMinutes)) return undefined;
  return { year: Number(iso[1]), month: Number(iso[2]), day: Number(iso[3]), secondsOfDay, utcOffsetMinutes };
}

/** The same for `14/3` or `Mar 14`. The year is NaN. */
export function parseTimeWithNoYear(written: string): WrittenTime | undefined {
  const time = parseSpellings(written, DATES_WITH_NO_YEAR);
  return time && Math.min(time.day, time.month) <= 12 && Math.max(time.day, time.month) <= 31 ? time : undefined;
}

/** The order that a date proves, by a number too large for a month. */
export function provenOrder({ unordered, day, month }: WrittenTime): DateOrder | undefined {
  if (!unordered || day > 12 === month > 12) return undefined;
  return day > 12 ? "dmy" : "mdy";
}

export function needsOrder(time: WrittenTime): boolean {
  return time.unordered === true && time.day !== time.month && time.day <= 12 && time.month <= 12;
}

/** The wall clock's milliseconds since 1970, as if it showed UTC. NaN for a day that the calendar lacks. */
export function wallClockMs(time: WrittenTime, order = provenOrder(time)): number {
  const [month, day] = time.unordered && order === "mdy" ? [time.day, time.month] : [time.month, time.day];
  const midnight = Date.UTC(time.year, month - 1, day);
  const exists = time.year >= 1900 && month >= 1 && month <= 12 && day >= 1 && midnight < Date.UTC(time.year, month, 1);
  return exists ? midnight + 1000 * time.secondsOfDay : Number.NaN;
}

/** How many of a Unix timestamp's ticks make a second, where only one unit puts it between 2001 and 2100. */
export function epochTicksPerSecond(timestamp: number): number | undefined {
  return [1, 1e3, 1e6, 1e9].find((ticks) => timestamp / ticks >= 1e9 && timestamp / ticks < 4.1e9);
}
