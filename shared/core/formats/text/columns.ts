import { RecordingError } from "../../recording/errors.ts";
import { checkSampleCount } from "../assemble/validate.ts";
import { ILLEGIBLE, isGap, NumberReader } from "../csv/numbers.ts";
import { quote } from "../csv/quote.ts";
import { Rows } from "../csv/rows.ts";
import type { TableLayout } from "./layout.ts";
import { hasKnownName } from "./names.ts";
import { createClockReader } from "./time/clock.ts";

export interface SampleColumn {
  values: Float64Array;
  /** Its first illegible cell. That matters only if the column is used. */
  fault?: RecordingError;
  /** The first cell, where the column holds clock times. Its values are then seconds. */
  firstClockTime?: string;
}

export interface Columns {
  columns: SampleColumn[];
  /** Each row's line in the file. */
  lines: Uint32Array;
}

interface ColumnUse {
  timeColumns: number[];
  /** A row may leave out the columns after this many, since nothing reads them. */
  usedWidth: number;
}

const [LF, CR, PLUS, NINE, HASH] = Buffer.from("\n\r+9#");
/** A first cell that is words or a rule, and not a date, infinity or a number. */
const WORDS = /^(?!inf(inity)?$|.*\d:\d\d:)[\p{L}`*=_<]/iu;
/** What a logger prints between samples, such as "Leads off". */
const MESSAGE = /^\p{L}{2,}:? \p{L}\D+$/u;
/** Totals and notes under a table. */
const MOST_FOOTER_ROWS = 20;

/** No fewer than the rows: a carriage return ends a line only where no line feed follows it. */
function countLines(text: Buffer, from: number): number {
  let lines = 1;
  for (let at = text.indexOf(LF, from); at >= 0; at = text.indexOf(LF, at + 1)) lines++;
  for (let at = text.indexOf(CR, from); at >= 0; at = text.indexOf(CR, at + 1)) if (text[at + 1] !== LF) lines++;
  return lines;
}

/** In a single column an empty line is an empty cell, unless the whole file is double-spaced. */
function emptyLinesAreGaps(text: Buffer, { delimiter, start, names }: TableLayout): boolean {
  if (names.length > 1) return false;
  const rows = new Rows(text, delimiter, start);
  for (let row = 0; row < 20 && rows.next(); row++) if ((rows.filled === 0) !== (row % 2 === 1)) return true;
  return false;
}

function shapeFault({ line, filled }: Rows, width: number, count: number): RecordingError {
  const advice =
    filled > width
      ? "With decimal commas, separate the cells by semicolons or tabs."
      : "Is the file truncated? Leave a missing sample's cell empty, or write NaN.";
  return new RecordingError(
    `Line ${line} has ${filled > width ? filled : count} cells, and the table ${width} columns. ${advice}`,
  );
}

function parseRows(
  text: Buffer,
  layout: TableLayout,
  { timeColumns, usedWidth }: ColumnUse,
  numbers: NumberReader,
  capacity: number,
): Columns {
  const { delimiter, start, names } = layout;
  const width = names.length;
  const columns = names.map((): SampleColumn => ({ values: new Float64Array(capacity) }));
  const clocks = names.map((_, at) => (timeColumns.includes(at) ? createClockReader() : undefined));
  const lines = new Uint32Array(capacity);
  const keepEmptyLines = emptyLinesAreGaps(text, layout);
  const rows = new Rows(text, delimiter, start);
  const { starts, ends } = rows;
  const footer: RecordingError[] = [];
  let [length, lengthToLastValue] = [0, 0];

  const illegible = (at: number): RecordingError =>
    new RecordingError(
      `Line ${rows.line}, column ${at + 1}${names[at] && ` (${quote(names[at])})`}: ${quote(rows.text(at))} is not a number. Leave a missing sample's cell empty.`,
    );
  const isFooter = (): boolean =>
    length > 0 && !columns[0].fault && rows.filled > 0 && WORDS.test(rows.text(0)) && !isGap(rows.text(0));

  while (rows.next()) {
    const count = delimiter === " " ? rows.filled : rows.count;
    if (rows.filled === 0 ? count < Math.max(2, width) && !keepEmptyLines : rows.isComment()) continue;
    if ((text[starts[0]] > NINE || text[starts[0]] < PLUS) && isFooter()) {
      // It may stand in place of a sample, so where only the rows keep time it is a gap.
      if (MESSAGE.test(rows.cells().join(" ")) && !rows.cells().every((cell) => hasKnownName([cell]))) {
        if (timeColumns.length > 0) continue;
        for (const column of columns) column.values[length] = Number.NaN;
        lines[length++] = rows.line;
        continue;
      }
      if (footer.push(illegible(0)) > MOST_FOOTER_ROWS) throw footer[0];
      continue;
    }
    if (rows.filled > 0 && footer.length > 0) throw footer[0];
    // A comment may follow a row, and a lone "!" says that the leads were off.
    if (
      rows.filled > width ? text[starts[width]] !== HASH : rows.filled > 0 && count < usedWidth && rows.text(0) !== "!"
    )
      throw shapeFault(rows, width, count);
    for (let at = 0; at < width; at++) {
      const column = columns[at];
      if (column.fault) continue;
      let value = at < rows.filled ? numbers.read(text, starts[at], ends[at]) : Number.NaN;
      if (value === ILLEGIBLE) {
        value = clocks[at]?.(rows.text(at)) ?? ILLEGIBLE;
        if (value === ILLEGIBLE) column.fault = illegible(at);
        else column.firstClockTime ??= rows.text(at);
      }
      column.values[length] = value;
    }
    lines[length++] = rows.line;
    if (rows.filled > 0) lengthToLastValue = length;
  }
  for (const column of columns) column.values = column.values.subarray(0, lengthToLastValue);
  return { columns, lines };
}

/** Every column as numbers, with NaN for gaps. */
export function readColumns(
  text: Buffer,
  layout: TableLayout,
  timeColumns: number[],
  usedWidth = layout.names.length,
): Columns {
  const use = { timeColumns, usedWidth };
  const capacity = countLines(text, layout.start.offset);
  checkSampleCount(capacity * layout.names.length);
  const numbers = new NumberReader();
  const read = parseRows(text, layout, use, numbers, capacity);
  const thousandsMark = numbers.thousandsMark();
  if (thousandsMark) return parseRows(text, layout, use, new NumberReader(thousandsMark), capacity);
  if (numbers.isUnsettled()) refuseAmbiguous(read);
  return read;
}

/**
 * Where every fraction in a file has three digits, a column that holds both `996` and `1,004` is most likely counting
 * past a thousand, but nothing proves it.
 */
function refuseAmbiguous({ columns, lines }: Columns): void {
  for (const [at, { values, fault, firstClockTime }] of columns.entries()) {
    const row = values.findIndex((value) => Math.abs(value) < 10 && Math.abs(value) >= 1 && !Number.isInteger(value));
    const large = values.filter((value) => Math.abs(value) >= 100);
    if (fault || firstClockTime || row < 0 || large.length === 0 || !large.every(Number.isInteger)) continue;
    columns[at].fault = new RecordingError(
      `Line ${lines[row]}, column ${at + 1}: the number could be ${values[row]} or ${Math.round(1000 * values[row])}. Save the file without thousands separators.`,
    );
  }
}
