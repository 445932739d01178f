import * as z from "zod";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { isTimeZone, wallClockToInstant } from "../../time/zones.ts";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

const timeOfDaySchema = z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, "expected a time such as 08:30");

export const hoursSchema = z
  .strictObject({
    timeZone: z.string().refine(isTimeZone, "expected an IANA time zone, such as Europe/London"),
    days: z.array(z.enum(DAYS)).min(1).max(DAYS.length),
    from: timeOfDaySchema,
    to: timeOfDaySchema.describe("One that is earlier than `from` is on the next day"),
  })
  .refine(({ from, to }) => from !== to, "`from` and `to` are the same. A whole day is 00:00 to 24:00");

export type Hours = z.infer<typeof hoursSchema>;

const sinceMidnight = (time: string): number => Number(time.slice(0, 2)) * HOUR_MS + Number(time.slice(3)) * MINUTE_MS;

/** Intl is slow to set up. */
const readers = new Map<string, (wallMs: number) => number>();

/** The first instant, from the given one on, at which the team is at work. */
export function nextOpening(hours: Hours | undefined, time: number): number {
  if (!hours) return time;
  const toInstant = readers.get(hours.timeZone) ?? wallClockToInstant(hours.timeZone);
  readers.set(hours.timeZone, toInstant);
  const [from, to] = [sinceMidnight(hours.from), sinceMidnight(hours.to)];
  for (let midnight = (Math.floor(time / DAY_MS) - 2) * DAY_MS; ; midnight += DAY_MS) {
    const works = hours.days.includes(DAYS[(new Date(midnight).getUTCDay() + 6) % 7]);
    const closes = toInstant(midnight + to + (to < from ? DAY_MS : 0));
    if (works && time < closes) return Math.max(time, toInstant(midnight + from));
  }
}
