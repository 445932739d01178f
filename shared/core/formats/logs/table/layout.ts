import { TABLE_LIMITS } from "../../csv/limits.ts";
import type { Delimiter } from "../../csv/rows.ts";
import { BY_CONTENT, SAMPLE_ROWS, type TableColumn, withField } from "../columns/column.ts";
import { isPlainDate } from "../columns/content.ts";
import { assignFields } from "../columns/fields.ts";
import { findMappedField } from "../columns/mapping.ts";
import { spreadCaptions } from "../columns/people.ts";
import { groupSlots, type ReadingSlot } from "../columns/slots.ts";
import type { LogOptions } from "../log.ts";
import { parsePressureUnit } from "../units.ts";
import { parseLogHeading } from "../words/headings.ts";
import { classifyHeader, couldBeHeader, parseHeadings, startsWithDigit } from "./header.ts";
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
  const width = Math.min(
    hasHeader ? headerWidth : Math.max(...rows.map(({ length }) => length), 1),
    TABLE_LIMITS.columns,
  );
  const above = titles.at(-1)?.line === start.line - 1 ? titles.at(-1) : undefined;
  const headings = parseHeadings(cells, hasHeader && delimiter !== " " ? above : undefined, width);
  // A row of units under the header gives them to their columns.
  if (hasHeader && raw[0] && !raw[0].cells.some(startsWithDigit))
    for (const [at, heading] of headings.entries())
      headings[at] = { ...heading, unit: heading.unit ?? parsePressureUnit(raw[0].cells[at] ?? "") };
  const columns = assignFields(headings, rows, options);
  if (hasHeader && delimiter !== " ")
    spreadCaptions(columns, titles.flatMap((row) => (row.isComment ? [] : [row.cells])).slice(-2));
  return {
    ...place,
    ...shape,
    width,
    columns,
    slots: withField(columns, "date").length > 0 ? groupSlots(columns, start.line) : [],
  };
}

/** Whether a layout has readings, and a heading that says so. */
export function hasNamedPressures({ slots, columns }: LogLayout): boolean {
  return (
    slots.length > 0 && withField(columns, "systolic", "pressure", "value").some(({ rank }) => rank !== BY_CONTENT)
  );
}
