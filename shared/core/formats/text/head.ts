import { parseWrittenTime } from "../csv/dates.ts";
import { ILLEGIBLE, NumberReader } from "../csv/numbers.ts";
import { type Delimiter, Rows } from "../csv/rows.ts";
import { parseStopwatch } from "./time/clock.ts";

export interface HeadRow {
  offset: number;
  line: number;
  count: number;
  comment: boolean;
  cells: string[];
  text: string;
}

/** The layout is worked out from the top of the file, and the delimiter from the last rows of that. Set by hand. */
export const HEAD = { bytes: 2 ** 20, rows: 300, bodyRows: 30 };

const numbers = new NumberReader();

export function classifyCell(cell: string): "value" | "gap" | "text" {
  const number = numbers.parse(cell);
  if (number !== ILLEGIBLE) return Number.isNaN(number) ? "gap" : "value";
  return parseStopwatch(cell) !== undefined || parseWrittenTime(cell) ? "value" : "text";
}

export function readHead(text: Buffer, delimiter: Delimiter): HeadRow[] {
  const head: HeadRow[] = [];
  const rows = new Rows(text.subarray(0, HEAD.bytes), delimiter);
  for (let kept = 0; kept < HEAD.rows && rows.line < 20 * HEAD.rows && rows.next(); ) {
    const { offset, line, filled } = rows;
    const end = rows.ends[Math.min(rows.count, rows.ends.length) - 1];
    const [count, comment] = [delimiter === " " ? filled : rows.count, rows.isComment()];
    head.push({
      offset,
      line,
      count,
      comment,
      cells: rows.cells(),
      text: text.toString("utf8", offset, end + 1).trim(),
    });
    if (filled > 0 && !comment) kept++;
  }
  return head;
}

export const bodyOf = (head: HeadRow[]): HeadRow[] =>
  head.filter((row) => !row.comment && /\d/.test(row.text)).slice(-HEAD.bodyRows);

export const isNumber = (cell: string): boolean => Number.isFinite(numbers.parse(cell));
