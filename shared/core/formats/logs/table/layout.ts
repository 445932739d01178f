import { TableError } from "../../csv/errors.ts";
import { LOG_LIMITS } from "../../csv/limits.ts";
import { quote } from "../../csv/quote.ts";
import { DELIMITERS, type Delimiter } from "../../csv/rows.ts";
import type { LogField, LogOptions } from "../log.ts";
import { parsePressureUnit } from "../units.ts";
import { type LogHeading, parseLogHeading } from "../words/headings.ts";
import { isFree, SAMPLE_ROWS, type TableColumn, withField } from "./column.ts";
import { couldBePressures, isPlainDate } from "./content.ts";
import { assignFields } from "./fields.ts";
import { findMappedField } from "./mapping.ts";
import { findPressureColumns } from "./pressure-fields.ts";
import { groupSlots, type ReadingSlot } from "./slots.ts";
import { type LogRow, mendRow, type RowShape, splitHeader, splitRows } from "./split.ts";

/** How a table of readings is laid out, from its header on. */
export interface LogLayout extends RowShape {
  text: Buffer;
  delimiter: Delimiter;
  /** The header, or the first row of a table that has none. */
  start: LogRow;
  hasHeader: boolean;
  /** The rows of text above it. */
  titles: LogRow[];
  columns: TableColumn[];
  slots: ReadingSlot[];
}

/** Set by hand: how many rows of words are tried as the header, and how far down a table with none may start. */
const SEARCH = { headerCandidates: 300, headerlessRows: 100 };

const startsWithDigit = (cell: string): boolean =>
  /^[\d+-]?\d(?![\p{L}. ]*\p{L}{3})/u.test(cell) || /^\d.*\d{4}/.test(cell);

/** A row of several words, and hardly a number. */
export function couldBeHeader({ cells }: LogRow): boolean {
  if (cells.length < 2 || cells.filter(startsWithDigit).length > cells.length / 4) return false;
  return cells.filter(Boolean).length > 1 && !cells.some(isPlainDate);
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
  return fields.has("date") || fields.has("time") ? "other" : undefined;
}

/** A row above the header may name groups of its columns, as "Morning" and "Evening" do, or the columns it leaves empty. */
function parseHeadings(cells: string[], above: LogRow | undefined, width: number): LogHeading[] {
  const groups = above?.cells.map(parseLogHeading) ?? [];
  const isUpperHeader = groups
    .slice(1)
    .some(
      ({ slot, field }, at) =>
        (slot || field === "pressure") &&
        !/^\d{3}/.test(above?.cells[at + 1] ?? "") &&
        /\p{L}/u.test(above?.cells[at + 1] ?? ""),
    );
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

type Place = Pick<LogLayout, "text" | "delimiter" | "start" | "hasHeader" | "titles">;

function sampleRows({ text, delimiter, start, hasHeader }: Place, options: LogOptions): LogRow[] {
  const rows: LogRow[] = [];
  for (const row of splitRows(text, delimiter, start)) {
    if (hasHeader && row.line === start.line) continue;
    if (rows.length === SAMPLE_ROWS || (couldBeHeader(row) && classifyHeader(row.cells, options))) break;
    rows.push(row);
  }
  return rows;
}

/** Works out the layout of a table that starts at a row. It has no slots if it holds no pressures. */
export function inferLayout(place: Place, options: LogOptions): LogLayout {
  const { text, delimiter, start, hasHeader, titles } = place;
  const raw = sampleRows(place, options);
  const cells = hasHeader ? splitHeader(start, text, delimiter) : [];
  const named = cells.map((cell) => findMappedField(cell, options) ?? parseLogHeading(cell).field);
  const listed = Array.isArray(options.columns) ? options.columns : named;
  const dateAt = listed.includes("date") ? listed.indexOf("date") : listed.indexOf("time");
  const hasClockColumn = listed.includes("date") && listed.includes("time");
  const headerWidth = hasHeader ? (delimiter === " " ? cells.length : start.count) : Number.POSITIVE_INFINITY;
  const shape = { width: headerWidth, dateAt, hasClockColumn };
  const rows = raw
    .filter((row) => (!row.isComment && !couldBeHeader(row)) || row.cells.some(isPlainDate) || raw.length === 1)
    .map((row) => mendRow(row, delimiter, shape).cells);
  const width = Math.min(hasHeader ? headerWidth : Math.max(...rows.map(({ length }) => length), 1), 1024);
  const above = titles.at(-1)?.line === start.line - 1 ? titles.at(-1) : undefined;
  const headings = parseHeadings(cells, hasHeader && delimiter !== " " ? above : undefined, width);
  // A row of units under the header gives them to their columns.
  if (hasHeader && raw[0] && !raw[0].cells.some(startsWithDigit))
    for (const [at, heading] of headings.entries()) heading.unit ??= parsePressureUnit(raw[0].cells[at] ?? "");
  const columns = assignFields(headings, rows, options);
  return {
    ...place,
    ...shape,
    width,
    columns,
    slots: withField(columns, "date").length > 0 ? groupSlots(columns, start.line) : [],
  };
}

const listDelimiters = (text: Buffer): Delimiter[] =>
  DELIMITERS.filter((delimiter) => text.includes(delimiter) || (delimiter === " " && text.includes("\t")));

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
          const isNamed = withField(layout.columns, "systolic", "pressure", "value").some(
            ({ detail }) => !detail?.includes("by its values"),
          );
          if (layout.slots.length > 0 && isNamed) return layout;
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
      const isDated = (cell: string): boolean =>
        isPlainDate(cell) || (options.columns !== undefined && /^\d{5}/.test(cell));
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
