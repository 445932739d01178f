import { foldText } from "./heading.ts";

/** The languages whose dates are read. Where two give one name to different months, the earlier wins a tie. */
const LANGUAGES =
  "en de fr es it pt nl sv da nb fi pl cs sk hu ro hr sl et lv lt tr el ru uk bg sr he ar id vi th ja ko zh ca".split(
    " ",
  );
const ENGLISH_MONTHS = "january february march april may june july august september october november december";
const ENGLISH = { months: ENGLISH_MONTHS.split(" "), weekday: /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*$/ };
/** An older German abbreviation that Windows still writes. */
const OTHER_MONTHS: Record<string, number> = { mrz: 3 };

/** Each spelling of one part of these dates, by the date's place in the list. */
function listNames(language: string, part: "month" | "weekday", dates: number[]): Map<string, number> {
  const names = new Map<string, number>();
  // Many languages inflect a month that follows a day, so it is asked for both ways.
  for (const style of ["long", "short"] as const)
    for (const day of part === "month" ? [undefined, "numeric" as const] : [undefined]) {
      const format = new Intl.DateTimeFormat(language, { [part]: style, day, timeZone: "UTC" });
      for (const [at, date] of dates.entries()) {
        const name = foldText(format.formatToParts(date).find(({ type }) => type === part)?.value ?? "");
        if (!/\d/.test(name)) names.set(name.replace(/^de |\.$/g, ""), at + 1);
      }
    }
  return names;
}

// Intl is slow to load a language, so none is loaded until a word is not English.
let monthsByLanguage: Map<string, Map<string, number>> | undefined;
let weekdays: Set<string> | undefined;

function loadMonths(): Map<string, Map<string, number>> {
  const dates = Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month, 15));
  monthsByLanguage ??= new Map(LANGUAGES.map((language) => [language, listNames(language, "month", dates)]));
  return monthsByLanguage;
}

function findEnglishMonth(word: string): number | undefined {
  return ENGLISH.months.findIndex((name) => word.length > 2 && name.startsWith(word)) + 1 || undefined;
}

/** A name in full, or three or more letters that begin one month alone. */
function findMonthIn(language: string, word: string): number | undefined {
  const names = loadMonths().get(language) ?? new Map<string, number>();
  if (names.has(word) || word.length < 3) return names.get(word);
  const months = new Set([...names].filter(([name]) => name.startsWith(word)).map(([, month]) => month));
  return months.size === 1 ? [...months][0] : undefined;
}

/** The language that knows most of these folded month names: "lip" is July in Polish, and June in Croatian. */
export function chooseMonthLanguage(words: string[]): string | undefined {
  if (words.every(findEnglishMonth)) return undefined;
  const scores = LANGUAGES.map((language) => words.filter((word) => findMonthIn(language, word)).length);
  const language = LANGUAGES[scores.indexOf(Math.max(...scores))];
  return language === "en" ? undefined : language;
}

/** The month, from 1, that a folded word names. */
export function findMonth(word: string, language?: string): number | undefined {
  const month = (language && findMonthIn(language, word)) || findEnglishMonth(word);
  if (month || Object.hasOwn(OTHER_MONTHS, word)) return month ?? OTHER_MONTHS[word];
  const exact = [...loadMonths().values()].find((names) => names.has(word));
  return exact?.get(word) ?? LANGUAGES.map((other) => findMonthIn(other, word)).find(Boolean);
}

/** Whether languages disagree on the month that a folded word names. */
export function isAmbiguousMonth(word: string): boolean {
  return new Set([...loadMonths().values()].flatMap((names) => names.get(word) ?? [])).size > 1;
}

/** A month or an English weekday. "Jan" and the short forms of other languages are as often people. */
export function isCalendarWord(word: string): boolean {
  if (word.length === 3)
    return /^(feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun|mai)$/.test(word);
  return (
    word.length > 3 &&
    (/^(mon|tues|wednes|thurs|fri|satur|sun)day$/.test(word) ||
      [...loadMonths().values()].some((names) => names.has(word)))
  );
}

export function isWeekday(word: string): boolean {
  if (ENGLISH.weekday.test(word)) return true;
  const dates = Array.from({ length: 7 }, (_, day) => Date.UTC(2001, 0, 1 + day));
  weekdays ??= new Set(LANGUAGES.flatMap((language) => [...listNames(language, "weekday", dates).keys()]));
  return weekdays.has(word);
}
