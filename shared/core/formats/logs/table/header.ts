import { isPlainDate } from "../columns/content.ts";
import { findMappedField } from "../columns/mapping.ts";
import type { LogField, LogOptions } from "../log.ts";
import { type LogHeading, parseLogHeading } from "../words/headings.ts";
import type { LogRow } from "./split.ts";

/** A value, and not a heading such as "1st reading". */
export const startsWithDigit = (cell: string): boolean =>
  /^[\d+-]?\d(?![\p{L}. ]*\p{L}{3})/u.test(cell) || /^\d.*\d{4}/.test(cell);

/** A row of several words, and hardly a number. */
export function couldBeHeader({ cells }: LogRow): boolean {
  if (cells.length < 2 || cells.filter(startsWithDigit).length > cells.length / 4) return false;
  return cells.filter(Boolean).length > 1 && !cells.some((cell) => /^\d{2,3}(\/\d|$)/.test(cell) || isPlainDate(cell));
}

function findHeadingFields(cells: string[], options: LogOptions): Set<LogField | "skip" | undefined> {
  return new Set(cells.map((cell) => findMappedField(cell, options) ?? parseLogHeading(cell).field));
}

function namesPressures(fields: Set<string | undefined>): boolean {
  const has = (field: LogField): boolean => fields.has(field);
  return (has("systolic") && has("diastolic")) || has("pressure") || (has("measure") && has("value"));
}

/** What a row of words is: the header of readings, that of some other table, or neither. */
export function classifyHeader(cells: string[], options: LogOptions): "readings" | "other" | undefined {
  const fields = findHeadingFields(cells, options);
  if (namesPressures(fields)) return "readings";
  // A remark such as "new pills, day" is no header, or every reading after it would be lost.
  const isDated = fields.has("date") || fields.has("time");
  return isDated && (cells.filter(Boolean).length > 2 || parseLogHeading(cells[0]).field === "date")
    ? "other"
    : undefined;
}

/** A row above the header may name groups of its columns, as "Morning" and "Evening" do, or the columns it leaves empty. */
export function parseHeadings(cells: string[], above: LogRow | undefined, width: number): LogHeading[] {
  const groups = above?.cells.map(parseLogHeading) ?? [];
  const isGroup = ({ text, slot, field }: LogHeading): boolean =>
    /^\D|^\d\D/.test(text) && (slot !== "" || field === "pressure");
  const fillsGap = ({ field }: LogHeading, at: number): boolean => field !== undefined && cells[at] === "";
  const isUpperHeader = groups.slice(1).some(isGroup) || groups.some(fillsGap);
  let group = "";
  return Array.from({ length: width }, (_, at) => {
    const own = cells[at] ?? "";
    if (!isUpperHeader) return parseLogHeading(own);
    if (groups[at]?.text) group = groups[at].slot ? groups[at].text : "";
    if (own === "") return parseLogHeading(groups[at]?.text ?? "");
    const joined = parseLogHeading(`${group} ${own}`.trim());
    return joined.field === parseLogHeading(own).field ? joined : parseLogHeading(own);
  });
}
