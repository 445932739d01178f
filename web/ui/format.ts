export const DAY_MS = 86_400_000;
export const NO_VALUE = "–";

const STYLES = {
  time: { day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" },
  date: { day: "numeric", month: "short", year: "numeric" },
  day: { day: "numeric", month: "short" },
  parts: { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric", hourCycle: "h23" },
} as const;

const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(style: keyof typeof STYLES, timeZone: string): Intl.DateTimeFormat {
  const key = `${style} ${timeZone}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat("en-GB", { ...STYLES[style], timeZone });
  formats.set(key, format);
  return format;
}

export function formatTime(instant: string, timeZone: string): string {
  return formatIn("time", timeZone).format(new Date(instant));
}

/** A calendar date, which is in no zone. */
export function formatDate(date: string | number, style: "date" | "day" = "date"): string {
  return formatIn(style, "UTC").format(new Date(date));
}

/** What the zone's clocks show at an instant, as if that were UTC: every day is then 24 hours long. */
export function wallClockMs(instant: string | number, timeZone: string): number {
  const parts = formatIn("parts", timeZone).formatToParts(new Date(instant));
  const { year, month, day, hour, minute } = Object.fromEntries(parts.map(({ type, value }) => [type, Number(value)]));
  return Date.UTC(year, month - 1, day, hour, minute);
}

/** The zone's date, so many days from today. */
export function dateFromToday(days: number, timeZone: string): string {
  return new Date(wallClockMs(Date.now(), timeZone) + days * DAY_MS).toISOString().slice(0, 10);
}

export function zoneNote(timeZone: string): string {
  return `Times in ${timeZone}`.replace(/[ _]/g, "\u00a0");
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function ago(instant: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(instant)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ago` : `${Math.floor(minutes / (24 * 60))} days ago`;
}

type Amount = number | null | undefined;

export function whole(value: Amount): string {
  return typeof value === "number" ? String(Math.round(value)) : NO_VALUE;
}

export function percent(share: Amount): string {
  return typeof share === "number" ? `${Math.round(100 * share)}%` : NO_VALUE;
}

export function pressure({ systolic, diastolic }: { systolic?: Amount; diastolic?: Amount } = {}): string {
  return typeof (systolic ?? diastolic) === "number" ? `${whole(systolic)}/${whole(diastolic)}` : NO_VALUE;
}

export function signed(value: number): string {
  const rounded = Math.round(value);
  return rounded === 0 ? "0" : `${rounded > 0 ? "+" : "−"}${Math.abs(rounded)}`;
}

export function duration(minutes: number | null): string {
  if (minutes === null) return NO_VALUE;
  return minutes < 90 ? `${Math.round(minutes)} min` : `${Number((minutes / 60).toFixed(1))} h`;
}

/** A sentence's parts, set apart by dots. */
export function dotted(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}
