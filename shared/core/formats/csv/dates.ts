export type DateOrder = "dmy" | "mdy";

/** A date and time as written. Where `unordered` is set, `day` is the first number and `month` the second. */
export interface WrittenTime {
  year: number;
  month: number;
  day: number;
  unordered?: boolean;
  secondsOfDay: number;
  utcOffsetMinutes?: number;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const LONGEST_DATE = 80;

const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):([0-5]\d):([0-5]\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?$/;
const CLOCK = /^(\d{1,2})(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m\.?)?(.*)$/;
const OFFSET = /^(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d{1,2})(?::?([0-5]\d))?)(?: \(.*\)|\[.*\]| utc)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;

/** Each spelling names its parts. A month may be a word. */
const DATES = [
  /^(?<year>\d{4}) ?[-/.年] ?(?<month>\d{1,2}|[a-z]+) ?[-/.月] ?(?<day>\d{1,2})日?/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?!\d)/,
  /^(?<day>\d{1,2})[-/.] ?(?<unordered>\d{1,2})[-/.] ?(?<year>\d{4}|\d\d)(?!\d)/,
  /^(?<day>\d{1,2})(?:st|nd|rd|th)?[-/. ]{0,2}(?<month>[a-z]{3,})[-/., ]{0,2}(?<year>\d{4}|\d\d)(?![\d:])/,
  /^(?<month>[a-z]{3,})[-/. ]{1,2}(?<day>\d{1,2})(?:st|nd|rd|th)?[-/, ]{1,2}(?<year>\d{4}|\d\d)(?![\d:])/,
];

/** Minutes east of UTC, or NaN. */
function parseOffset(text: string): number {
  if (text === "z") return 0;
  const [matched, sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
  if (!matched || Number(hours) > 14) return Number.NaN;
  return (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes)) + 0;
}

function parseTimeOfDay(text: string): Pick<WrittenTime, "secondsOfDay" | "utcOffsetMinutes"> | undefined {
  if (text === "") return { secondsOfDay: 0 };
  const spelled = text.replace(
    /^(\d\d)(\d\d)(\d\d)?(?!\d)/,
    (_, hour, minute, second = "00") => `${hour}:${minute}:${second}`,
  );
  const [matched, hours, minutes, seconds = 0, fraction = 0, half, rest] = CLOCK.exec(spelled) ?? [];
  if (!matched || (!minutes && !half) || Number(hours) > (half ? 12 : 24)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const secondsOfDay = 3600 * hour + 60 * Number(minutes ?? 0) + Number(`${seconds}.${fraction}`);
  const utcOffsetMinutes = rest ? parseOffset(rest.trim()) : undefined;
  return secondsOfDay > 86_400 || Number.isNaN(utcOffsetMinutes) ? undefined : { secondsOfDay, utcOffsetMinutes };
}

/** Reads the usual spellings of a date, with or without a time and a UTC offset. It does not check the calendar. */
export function parseWrittenTime(written: string): WrittenTime | undefined {
  const iso = ISO.exec(written);
  if (iso && Number(iso[4]) < 24) {
    const utcOffsetMinutes = iso[7] === undefined ? undefined : parseOffset(iso[7].toLowerCase());
    const secondsOfDay = 3600 * Number(iso[4]) + 60 * Number(iso[5]) + Number(iso[6]);
    if (Number.isNaN(utcOffsetMinutes)) return undefined;
    return { year: Number(iso[1]), month: Number(iso[2]), day: Number(iso[3]), secondsOfDay, utcOffsetMinutes };
  }
  if (written.length > LONGEST_DATE) return undefined;
  const text = written.normalize("NFKC").toLowerCase().replace(/[−–]/g, "-").replace(/\s+/g, " ").replace(WEEKDAY, "");
  for (const spelling of DATES) {
    const date = spelling.exec(text);
    if (!date?.groups) continue;
    const { year, unordered, month = unordered, day } = date.groups;
    const time = parseTimeOfDay(text.slice(date[0].length).replace(/^(t|_|,? (at |- )?|,)/, ""));
    return (
      time && {
        // Two-digit years turn as POSIX has them: 69 is 1969, and 68 is 2068.
        year: Number(year) + (year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900),
        month: /\d/.test(month)
          ? Number(month)
          : MONTHS.findIndex((name) => month.length > 2 && name.startsWith(month)) + 1,
        day: Number(day),
        unordered: unordered !== undefined,
        ...time,
      }
    );
  }
  return undefined;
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
