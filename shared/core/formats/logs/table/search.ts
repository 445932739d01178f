import { TableError } from "../../csv/errors.ts";
import { LOG_LIMITS } from "../../csv/limits.ts";
import { quote } from "../../csv/quote.ts";
import { DELIMITERS, type Delimiter } from "../../csv/rows.ts";
import { BY_CONTENT, isFree, type TableColumn, withField } from "../columns/column.ts";
import { couldBePressures, isPlainDate } from "../columns/content.ts";
import { findPressureColumns } from "../columns/pressure-fields.ts";
import type { LogOptions } from "../log.ts";
import { classifyHeader, couldBeHeader, startsWithDigit } from "./header.ts";
import { hasNamedPressures, inferLayout, type LogLayout } from "./layout.ts";
import { type LogRow, mendRow, splitHeader, splitRows } from "./split.ts";

/** Set by hand: how many rows of words are tried as the header, and how far down a table with none may start. */
const SEARCH = { headerCandidates: 300, headerlessRows: 100 };

const listDelimiters = (text: Buffer): Delimiter[] =>
  DELIMITERS.filter((delimiter) => text.includes(delimiter) || (delimiter === " " && text.includes("\t")));

/** Split at its spaces, a title such as "My BP" looks like a header, but has no numbers under its pressure. */
const isTitle = ({ delimiter, columns }: LogLayout): boolean =>
  delimiter === " " &&
  withField(columns, "pressure").some(({ sample }) => sample.length > 0 && !sample.some((cell) => /\d/.test(cell))) &&
  withField(columns, "date").every(({ rank }) => rank === BY_CONTENT);

/** The first table whose header names the pressures. */
export function findNamedLayout(text: Buffer, options: LogOptions): LogLayout | undefined {
  for (const delimiter of listDelimiters(text)) {
    const titles: LogRow[] = [];
    let candidates = 0;
    for (const start of splitRows(text, delimiter)) {
      if (start.line > LOG_LIMITS.headerLines || candidates > SEARCH.headerCandidates) break;
      if (couldBeHeader(start)) {
        candidates++;
        if (classifyHeader(splitHeader(start, text, delimiter), options) === "readings") {
          const layout = inferLayout({ text, delimiter, start, hasHeader: true, titles }, options);
          if (hasNamedPressures(layout) && !isTitle(layout)) return layout;
        }
      }
      if (titles.push(start) > SEARCH.headerlessRows) titles.shift();
    }
  }
  return undefined;
}

/** For each delimiter, the table that starts at the first row with a date and a number, under its header if it has one. */
function listUnnamedLayouts(text: Buffer, options: LogOptions): LogLayout[] {
  return listDelimiters(text).flatMap((delimiter) => {
    const titles: LogRow[] = [];
    for (const row of splitRows(text, delimiter)) {
      const { cells } = mendRow(row, delimiter, { width: row.count, hasClockColumn: false });
      const isDated = (cell: string): boolean => isPlainDate(cell) || /^\d{5}([.,]\d+)?$/.test(cell);
      if (!row.isComment && cells.some(isDated) && cells.some((cell) => startsWithDigit(cell) && !isDated(cell))) {
        const header = titles.at(-1);
        const width = header ? splitHeader(header, text, delimiter).length : 0;
        // In a table of spaces, only known words tell a header from a title.
        const hasHeader =
          !!header &&
          couldBeHeader(header) &&
          (delimiter === " "
            ? classifyHeader(header.cells, options) !== undefined && width >= cells.length
            : header.count >= cells.length);
        const start = hasHeader ? (titles.pop() as LogRow) : row;
        return [inferLayout({ text, delimiter, start, hasHeader, titles }, options)];
      }
      if (titles.push(row) > SEARCH.headerlessRows) break;
    }
    return [];
  });
}

/** The table in a text whose headings are unknown or absent, by what its cells hold. */
export function findUnnamedLayout(text: Buffer, options: LogOptions): LogLayout | undefined {
  const [first, ...others] = listUnnamedLayouts(text, options);
  // Split at its spaces, a table that has a delimiter of its own would lose its header.
  return [first, ...others.filter(({ delimiter }) => delimiter !== " " || !first.hasHeader)].find(
    (layout) => layout?.slots.length > 0,
  );
}

/** A mapping that would make the table legible, if its values point to one. */
function suggestMapping(columns: TableColumn[]): string | undefined {
  const [[systolic], [diastolic]] = [withField(columns, "systolic"), withField(columns, "diastolic")];
  const free = columns.filter(isFree);
  const [upper, lower] = systolic
    ? [systolic, free.find((column) => couldBePressures(systolic, column))]
    : diastolic
      ? [free.find((column) => couldBePressures(column, diastolic)), diastolic]
      : (findPressureColumns(columns) ?? []);
  return upper && lower && `${upper.at + 1}=systolic,${lower.at + 1}=diastolic`;
}

/** The refusal of a text in which no table of readings was found. */
export function explainNoLayout(text: Buffer, options: LogOptions): TableError {
  const [layout] = listUnnamedLayouts(text, options);
  if (!layout)
    return new TableError(
      "The file has no row with a date and a reading. A log needs a date, a systolic and a diastolic.",
    );
  const { columns, start, hasHeader } = layout;
  const missing = (["date", "systolic", "diastolic"] as const).filter(
    (field) => withField(columns, field).length === 0,
  );
  const fault = hasHeader
    ? `The header on line ${start.line} has no ${missing.join(" or ")} column. It has ${columns
        .slice(0, 12)
        .map(({ heading }) => quote(heading.text))
        .join(", ")}.`
    : `The table from line ${start.line} has no header, and its values do not show the ${missing.join(" or ")}.`;
  const mapping = suggestMapping(columns);
  const advice = mapping
    ? `Say what its columns hold, by heading or by position, as in --columns ${mapping}.`
    : "If it holds pressures, say where with --columns HEADING=systolic,HEADING=diastolic.";
  return new TableError(`${fault} ${advice}`);
}
