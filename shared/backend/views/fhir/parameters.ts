import * as z from "zod";
import { MINUTE_MS } from "../../../core/time/local-time.ts";
import { boundSchema, type Period, spanOf, toUtc } from "../../api/http/period.ts";
import { Problem } from "../../api/http/problem.ts";

/** FHIR's search parameters, as far as every resource shares them. Repeated ones arrive joined by commas. */

const MOST_A_PAGE = 1000;

export const datesSchema = z
  .string()
  .optional()
  .describe("A year, month, day or time after eq, ge, gt, le, lt, sa or eb. Repeat it for a range");

export const searchControlShape = {
  _lastUpdated: datesSchema,
  _count: z.coerce
    .number()
    .int()
    .min(1)
    .overwrite((count) => Math.min(count, MOST_A_PAGE))
    .default(50),
  cursor: z.string().optional(),
};

/** `_sort` may list several fields. Ties are all but unknown, so the first decides. */
export function sortSchema(...fields: string[]): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .refine(
      (text) => text.split(",").every((field) => fields.includes(field.replace(/^-/, ""))),
      `expected ${fields.join(" or ")}, with or without a leading minus`,
    )
    .overwrite((text) => text.split(",")[0])
    .optional()
    .describe(`${fields.join(" or ")}. A leading minus reverses it`);
}

/** The first and last day of a year or a month. */
function daysOf(year: string, month: string | undefined): [string, string] {
  const lastDay = new Date(Date.UTC(Number(year), Number(month ?? 12), 0)).getUTCDate();
  return [`${year}-${month ?? "01"}-01`, `${year}-${month ?? "12"}-${lastDay}`];
}

/** The first and last millisecond that a date stands for, at the precision that it was written with. */
function readSpan(text: string, timeZone: string): [number, number] | undefined {
  const partial = /^(\d{4})(?:-(0[1-9]|1[0-2]))?$/.exec(text);
  if (partial) {
    const [first, last] = daysOf(partial[1], partial[2]);
    return [spanOf(first, timeZone)[0], spanOf(last, timeZone)[1]];
  }
  const bound = boundSchema.safeParse(text).data;
  if (!bound?.includes("T")) return bound === undefined ? undefined : spanOf(bound, timeZone);
  const lengthMs = text.includes(".") ? 1 : /T\d\d:\d\d:/.test(text) ? 1000 : MINUTE_MS;
  return [Date.parse(bound), Date.parse(bound) + lengthMs - 1];
}

/** The period that every one of the dates allows. */
export function readDates(dates: string | undefined, timeZone: string): Period {
  let [from, to] = [0, Number.POSITIVE_INFINITY];
  for (const term of dates?.split(",") ?? []) {
    const [, prefix = "eq", rest] = /^(eq|ge|gt|le|lt|sa|eb)?(.*)$/s.exec(term) ?? [];
    const span = readSpan(rest, timeZone);
    if (!span) {
      throw new Problem(
        400,
        `The date "${term}" is not a year, a month, a day or a time with its offset, after eq, ge, gt, le, lt, sa or eb.`,
      );
    }
    const [first, last] = span;
    // A client that cuts the milliseconds off the time of its last sync must not miss the rest of that second.
    const after = rest.includes("T") ? first + 1 : last + 1;
    if (prefix === "gt" || prefix === "sa") from = Math.max(from, after);
    if (prefix === "lt" || prefix === "eb") to = Math.min(to, first - 1);
    if (prefix === "eq" || prefix === "ge") from = Math.max(from, first);
    if (prefix === "eq" || prefix === "le") to = Math.min(to, last);
  }
  return { from: toUtc(from), to: toUtc(to) };
}

/** Whether a period, or with no `last` an instant, touches the one searched for. */
export function overlaps({ from, to }: Period, first: string, last = first): boolean {
  return from <= to && first <= to && last >= from;
}

/** A token is a code, `system|code`, `|code` where there is no system, or `system|` for any of its codes. */
export function matchesToken(tokens: string | undefined, code: string | undefined, system = ""): boolean {
  if (tokens === undefined) return true;
  const forms = code === undefined ? [] : [code, `${system}|${code}`, `${system}|`];
  return tokens.split(",").some((token) => forms.includes(token));
}
