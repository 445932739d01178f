import { parseTimeWithNoYear, parseWrittenTime } from "../../csv/dates.ts";
import { splitSpacedHeader } from "../../csv/heading.ts";
import { type Delimiter, Rows } from "../../csv/rows.ts";
import { isPlainClock } from "../columns/content.ts";
import { parseLogHeading } from "../words/headings.ts";

/** One row of a log's table. */
export interface LogRow {
  /** Without the empty ones at its end, which `count` includes. */
  cells: string[];
  count: number;
  line: number;
  offset: number;
  isComment: boolean;
  /** Set on a last row with no line break after it, which may have been cut short. */
  isOpenEnded: boolean;
}

/** As in `Sat Mar 14 2026 8:15 PM GMT+0100`. */
const MOST_DATE_WORDS = 7;
const MOST_WORDS_BEFORE_DATE = 4;

const LABELLED = String.raw`(\p{L}{1,12})[:=\t]{1,3}(\d{2,3})(?![\d/:.])`;
const THEN = String.raw`(?:\t?mmHg)?[,;]?\t`;
const LABELLED_PAIR = new RegExp(`${LABELLED}${THEN}${LABELLED}`, "giu");
const LABELLED_PULSE = new RegExp(String.raw`(?<=\d/\d{2,3})${THEN}${LABELLED}`, "giu");
const fieldOf = (label: string): string | undefined => parseLogHeading(label).field;

/** `128 / 82`, `128 over 82, pulse 66` and `SYS=128 DIA=82 PUL=66` each become one cell. */
const joinPressures = (cells: string[]): string[] =>
  cells
    .join("\t")
    .replace(/\t?\/\t?|\tover\t/g, "/")
    .replace(LABELLED_PAIR, (whole, upper, systolic, lower, diastolic) =>
      fieldOf(upper) === "systolic" && fieldOf(lower) === "diastolic" ? `${systolic}/${diastolic}` : whole,
    )
    .replace(LABELLED_PULSE, (whole, label, pulse) => (fieldOf(label) === "pulse" ? `/${pulse}` : whole))
    .split("\t");

function joinWhere(words: string[], at: number, test: (text: string) => unknown): boolean {
  for (let count = Math.min(MOST_DATE_WORDS, words.length - at); count > 0; count--) {
    const text = words
      .slice(at, at + count)
      .join(" ")
      .replace(/[,:;]$/, "");
    // A year of two digits, or a clock with no colon, is more likely the first value.
    if (
      (count > 1 && /(?<!\p{L}\.?) \d{1,3}$|\d \d{4}$/u.test(text) && !/\p{L}.* (19|20)\d\d$/u.test(text)) ||
      !test(text)
    )
      continue;
    words.splice(at, count, text);
    return true;
  }
  return false;
}

/** In a table of spaces, the words of a date make one cell, with its time unless that has a column of its own. */
function joinWords(cells: string[], hasClockColumn: boolean): string[] {
  const words = joinPressures(cells);
  const isDate = (text: string): boolean => {
    const time = parseWrittenTime(text) ?? parseTimeWithNoYear(text);
    return time !== undefined && (!hasClockColumn || time.dateOnly === true || !text.includes(" "));
  };
  for (let at = 0; at < Math.min(words.length, MOST_WORDS_BEFORE_DATE); at++) {
    if (!joinWhere(words, at, isDate)) continue;
    if (hasClockColumn) joinWhere(words, at + 1, isPlainClock);
    break;
  }
  return words;
}

/** What the header says of how its rows must be split. */
export interface RowShape {
  width: number;
  dateAt?: number;
  hasClockColumn: boolean;
}

/** Joins what the delimiter has parted: the words of a date, or one that holds a comma and has no quotes around it. */
export function mendRow(row: LogRow, delimiter: Delimiter, { width, dateAt = -1, hasClockColumn }: RowShape): LogRow {
  if (delimiter === " ") {
    const cells = joinWords(row.cells, hasClockColumn);
    return { ...row, cells, count: cells.length };
  }
  let { cells, count } = row;
  while (delimiter === "," && count > width && dateAt >= 0 && cells[dateAt + 1]) {
    const text = `${cells[dateAt]}, ${cells[dateAt + 1]}`;
    const time = parseWrittenTime(text);
    if (!time || (time.dateOnly ? !/^\d{4}\b/.test(cells[dateAt + 1]) : hasClockColumn || !/:/.test(cells[dateAt + 1])))
      break;
    [cells, count] = [cells.toSpliced(dateAt, 2, text), count - 1];
  }
  return cells === row.cells ? row : { ...row, cells, count };
}

export function countVitalNumbers(cells: string[]): number {
  return cells.join(" ").match(/(?<![\d.:-])\d{2,3}(?![\d:-])/g)?.length ?? 0;
}

/** Whether a row that runs over several lines is really several rows, each with values of its own. */
function hidesRows({ bytes, offset, ends, count }: Rows, delimiter: Delimiter): boolean {
  const [first, ...later] = bytes
    .toString("latin1", offset, Math.min(ends[count - 1] ?? offset, offset + 4000))
    .split("\n");
  const isRow = (line: string): boolean =>
    countVitalNumbers(line.split(delimiter).filter((part) => /^[\s"]*[\d/]+[\s"]*$/.test(part))) > 1;
  return isRow(first) && later.some(isRow);
}

/** The rows that have anything in them, from a place on. */
export function* splitRows(
  text: Buffer,
  delimiter: Delimiter,
  from?: { offset: number; line: number },
): Generator<LogRow> {
  let rows = new Rows(text, delimiter, from);
  while (rows.next()) {
    if (rows.filled === 0) continue;
    const { line, offset } = rows;
    let cells = rows.cells();
    let next = rows;
    // A stray quote, or a ditto mark, must not swallow the rows up to the next one: its line is read alone.
    if (rows.lastLine > line && hidesRows(rows, delimiter)) {
      const end = text.indexOf("\n", offset) + 1 || text.length;
      next = new Rows(text, delimiter, { offset: end, line: line + 1 });
      rows = new Rows(text.subarray(0, end), delimiter, { offset, line });
      rows.next();
      cells = rows.cells();
    }
    const count = delimiter === " " ? rows.filled : rows.count;
    const isOpenEnded = rows.ends[rows.count - 1] === text.length;
    yield { cells, count, line, offset, isComment: rows.isComment(), isOpenEnded };
    rows = next;
  }
}

/** A header's cells. In a table of spaces a heading may have spaces of its own. */
export function splitHeader({ cells, offset }: LogRow, text: Buffer, delimiter: Delimiter): string[] {
  if (delimiter !== " " || text[offset] === 34) return cells;
  const line = text
    .toString("utf8", offset, offset + 2000)
    .split(/[\r\n]/, 1)[0]
    .replace(/^\s*(#|%|\/\/)+/, "");
  const wide = line.trim().split(/\s{2,}|\t/);
  if (wide.length > 2 && wide.every((cell) => cell.split(" ").length <= 3)) return wide;
  return splitSpacedHeader(line.replace(/(heart|pulse|blood) (?=rate|pressure)/gi, "$1_"), 0);
}
