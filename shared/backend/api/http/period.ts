import * as z from "zod";
import { addDays, localTimeOf, startOfLocalDay } from "../../../core/time/local-time.ts";
import { Problem } from "./problem.ts";

const dateSchema = z.iso.date();
const instantSchema = z.iso.datetime({ offset: true });
const LAST_MS = Date.parse("9999-01-01T00:00:00Z");

export const boundSchema = z
  .string()
  // An offset's unescaped "+" arrives as a space.
  .overwrite((text) => text.replace(/ (?=\d\d:\d\d$)/, "+").replace(/(T\d\d:\d\d)(?=[Z+-])/, "$1:00"))
  .refine(
    (text) => dateSchema.safeParse(text).success || instantSchema.safeParse(text).success,
    "expected a date such as 2026-12-01, or a time with its offset such as 2026-12-01T08:00:00+10:00",
  );

export const periodQuerySchema = z.object({
  from: boundSchema.optional().describe("The first date or instant included"),
  to: boundSchema.optional().describe("The last date or instant included"),
});

/** UTC times, both inclusive. */
export interface Period {
  from: string;
  to: string;
}

/** Within these years, UTC times sort as text. */
export const toUtc = (ms: number): string => new Date(Math.min(LAST_MS, Math.max(0, ms))).toISOString();

/** The first and last millisecond that a date in the time zone, or an instant, stands for. */
export function spanOf(bound: string, timeZone: string): [number, number] {
  if (bound.includes("T")) return [Date.parse(bound), Date.parse(bound)];
  if (bound < "1970") return [0, 0];
  if (bound >= "9999") return [LAST_MS, LAST_MS];
  return [startOfLocalDay(bound, timeZone), startOfLocalDay(addDays(bound, 1), timeZone) - 1];
}

export function readPeriod({ from, to }: Partial<Period>, timeZone: string): Partial<Period> {
  const period = { from: from && toUtc(spanOf(from, timeZone)[0]), to: to && toUtc(spanOf(to, timeZone)[1]) };
  if (period.from && period.to && period.from > period.to)
    throw new Problem(400, `The period is empty: from (${from}) is after to (${to}).`);
  return period;
}

/** As `readPeriod`, but it ends with today, and is so many local days long, unless it says otherwise. */
export function readRecentPeriod(
  asked: Partial<Period>,
  { days, now, timeZone }: { days: number; now: Date; timeZone: string },
): Period {
  const to = asked.to ?? localTimeOf(now.getTime(), timeZone).date;
  const from = asked.from ?? addDays(localTimeOf(Date.parse(toUtc(spanOf(to, timeZone)[1])), timeZone).date, 1 - days);
  return readPeriod({ from, to }, timeZone) as Period;
}
