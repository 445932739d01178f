import { TableError } from "../../csv/errors.ts";
import { toWords } from "../../csv/heading.ts";
import { quote } from "../../csv/quote.ts";
import { LOG_FIELDS, type LogField, type LogOptions } from "../log.ts";
import { MAPPED, type TableColumn } from "./column.ts";

/** The field that the user gives to a heading. */
export function findMappedField(heading: string, { columns }: LogOptions): LogField | "skip" | undefined {
  const mapped = Object.entries(Array.isArray(columns) ? {} : (columns ?? {})).filter(([key]) => !/^\d+$/.test(key));
  const isNamed = (key: string): boolean =>
    toWords(key) !== "" && [heading, heading.replace(/[([].*/, "")].map(toWords).includes(toWords(key));
  return (mapped.find(([key]) => key === heading) ?? mapped.find(([key]) => isNamed(key)))?.[1] as LogField | undefined;
}

export function applyMapping(columns: TableColumn[], options: LogOptions): void {
  const given = options.columns ?? {};
  for (const column of columns) {
    const byPlace = (given as Record<number, LogField | "skip">)[column.at + (Array.isArray(given) ? 0 : 1)];
    const field = byPlace ?? findMappedField(column.heading.text, options);
    if (field) Object.assign(column, { field: field === "skip" ? undefined : field, rank: MAPPED, detail: "as asked" });
  }
}

/** Refuses a mapping that names no column, since the user would think that it had been obeyed. */
export function checkMapping(columns: TableColumn[], { columns: given = {} }: LogOptions): void {
  for (const [key, field] of Object.entries(given)) {
    if (field !== "skip" && !LOG_FIELDS.includes(field))
      throw new TableError(`${quote(String(field))} is not a field. Use one of ${LOG_FIELDS.join(", ")}, or skip.`);
    const place = Number(key) + (Array.isArray(given) ? 1 : 0);
    const isFound = /^\d+$/.test(key)
      ? place >= 1 && place <= columns.length
      : columns.some(({ heading }) => findMappedField(heading.text, { columns: { [key]: field } }));
    if (!isFound)
      throw new TableError(
        `--columns names ${Number.isNaN(place) ? quote(key) : `column ${place}`}, which is not among the table's ${columns.length} columns.`,
      );
  }
}
