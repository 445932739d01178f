import { MINUTE_MS } from "../../../time/local-time.ts";
import { createOffsetReader, isTimeZone, wallClockToInstant } from "../../../time/zones.ts";
import { type WrittenTime, wallClockMs } from "../../csv/dates.ts";
import { foldText } from "../../csv/heading.ts";
import { quote } from "../../csv/quote.ts";
import { parseUtcOffset } from "../../csv/time-of-day.ts";
import type { LogEntry } from "../entries.ts";
import type { TableOptions } from "../log.ts";
import type { LogReport } from "../report.ts";
import type { DayPeriod } from "../words/lookup.ts";
import { fillYears, findDateFault, inferDateOrder, type LogDate, resolveMonthNames } from "./calendar.ts";
import { applyPeriod, isZeroDate, parseClockCell, parseDateCell, parsePeriodCell } from "./cells.ts";

/** Everything that a row says of when one of its readings was taken. */
export interface TimeCells {
  /** With or without a time. */
  date: string;
  clock?: string;
  /** Whether a bare `8` in the clock is an hour, and not 00:08. */
  wholeHours?: boolean;
  period?: DayPeriod;
  /** A zone's name or a UTC offset. */
  zone?: string;
  /** Set where the date and clock are UTC, and the zone says only what the patient's clock showed. */
  isUtc?: boolean;
}

export interface UntimedEntry {
  entry: LogEntry;
  when: TimeCells;
}

interface Zone {
  toInstant(wallMs: number): number;
  offsetAt(instant: number): number;
}

/** There are about 600. */
const MOST_ZONES = 1000;
const EXAMPLES = "Write it as 2026-12-01 08:05 or 2026-12-01T08:05:00+10:00.";

/** An offset with no `:` or `UTC` is a number of hours, minutes, seconds or milliseconds: their ranges do not overlap. */
function parseOffsetCell(text: string): number {
  if (!/^[+-]?(0|[1-9]\d*)(\.\d+)?$/.test(text) || /^[+-]1[0-4][03]0$/.test(text))
    return MINUTE_MS * parseUtcOffset(foldText(text));
  const offsets = [3_600_000, MINUTE_MS, 1000, 1].map((unitMs) => unitMs * Number(text) + 0);
  return offsets.find((ms) => Math.abs(ms) <= 14 * 3_600_000 && ms % (15 * MINUTE_MS) === 0) ?? Number.NaN;
}

function parseZoneCell(text: string): Zone | undefined {
  const offsetMs = parseOffsetCell(text);
  if (!Number.isNaN(offsetMs)) return { toInstant: (wallMs) => wallMs - offsetMs, offsetAt: () => offsetMs };
  if (!text.includes("/") || !isTimeZone(text)) return undefined;
  return { toInstant: wallClockToInstant(text), offsetAt: createOffsetReader(text) };
}

/** Joins a date with the clock and the part of the day that stand apart from it. */
function parseTimeCells({ entry, when }: UntimedEntry, report: LogReport): WrittenTime | number | undefined {
  const { date, clock = "" } = when;
  const parsed = parseDateCell(date);
  if (isZeroDate(date)) {
    report.addNote("A reading whose clock was never set is judged after the row before it", entry.line);
    return undefined;
  }
  if (parsed === undefined) {
    report.addProblem(
      entry.line,
      `${date ? `${quote(date)} is not a date and time` : "the time is empty"}. ${EXAMPLES}`,
      true,
    );
    return undefined;
  }
  if (typeof parsed === "number" || (clock === "" && !when.period)) return parsed;
  const apart = clock === "" ? undefined : parseClockCell(clock, when);
  const period = (apart ? undefined : parsePeriodCell(clock)) ?? when.period;
  if (clock !== "" && !apart && !parsePeriodCell(clock))
    report.addProblem(entry.line, `${quote(clock)} is not a time of day. Write it as 08:05.`, true);
  // A workbook's date comes with a midnight.
  const time = apart ?? (parsed.secondsOfDay > 0 ? parsed : undefined);
  if (!time && period)
    report.addNote("A part of the day with no time is read as its usual hour, such as 08:00 or 20:00");
  const utcOffsetMinutes = time?.utcOffsetMinutes ?? parsed.utcOffsetMinutes;
  return { ...parsed, secondsOfDay: applyPeriod(time, period), utcOffsetMinutes, dateOnly: !time && !period };
}

/** A reading with no time is judged after its patient's row before it, or else before the first that has one. */
function borrowTimes(entries: LogEntry[]): void {
  const timed = entries.filter(({ clock }) => !clock);
  if (timed.length === entries.length) return;
  const neighbours = new Map(timed.toReversed().map((entry) => [entry.patient, entry]));
  let last = timed[0];
  for (const entry of entries) {
    if (!entry.clock) last = neighbours.set(entry.patient, entry).get(entry.patient) ?? entry;
    else {
      const { time, utcOffsetMinutes } = neighbours.get(entry.patient) ?? last;
      Object.assign(entry, { time, utcOffsetMinutes });
    }
  }
}

/** Gives the entries of one table their times. One with no usable time is kept, and marked, since it may be a danger. */
export function resolveTimes(untimed: UntimedEntry[], options: TableOptions, report: LogReport): LogEntry[] {
  const toInstant = wallClockToInstant(options.timeZone ?? "UTC");
  const times = untimed.map((one) => parseTimeCells(one, report));
  const dates: LogDate[] = [];
  for (const [at, written] of times.entries())
    if (typeof written === "object") dates.push({ written, text: untimed[at].when.date, line: untimed[at].entry.line });
  resolveMonthNames(dates, report);
  const order = options.dateOrder ?? inferDateOrder(dates, report, options.strict);
  fillYears(dates, order, options.year);

  const zones = new Map<string, Zone | undefined>();
  function findZone(text: string, line: number): Zone | undefined {
    if (!zones.has(text) && zones.size < MOST_ZONES) zones.set(text, parseZoneCell(text));
    if (!zones.get(text)) report.addProblem(line, `${quote(text)} is not a time zone or a UTC offset.`, true);
    return zones.get(text);
  }
  function findInstant(written: WrittenTime, { entry, when }: UntimedEntry, zone: Zone | undefined): number {
    const fault = findDateFault(written, when.date, order);
    if (fault) {
      report.addProblem(entry.line, fault, true);
      return Number.NaN;
    }
    const wallMs = Math.round(wallClockMs(written, order));
    entry.utcOffsetMinutes = written.utcOffsetMinutes;
    entry.dateOnly = written.dateOnly;
    if (written.utcOffsetMinutes !== undefined) return wallMs - MINUTE_MS * written.utcOffsetMinutes;
    if (when.isUtc) return wallMs;
    if (!zone && !options.timeZone)
      report.addNote("Times with no UTC offset are read as UTC. --time-zone gives their zone");
    return (zone?.toInstant ?? toInstant)(wallMs);
  }

  const entries = untimed.map((one, at) => {
    const [{ entry, when }, written = Number.NaN] = [one, times[at]];
    const zone = when.zone ? findZone(when.zone, entry.line) : undefined;
    entry.time = typeof written === "number" ? written : findInstant(written, one, zone);
    if (Number.isNaN(entry.time)) entry.clock = "missing";
    else if (zone && !entry.utcOffsetMinutes) entry.utcOffsetMinutes = zone.offsetAt(entry.time) / MINUTE_MS;
    return entry;
  });
  if (entries.length > 0 && entries.every(({ clock }) => clock)) throw report.toError("No reading has a usable time. ");
  borrowTimes(entries);
  return entries;
}
