import { RecordingError } from "../../recording/errors.ts";
import { parseSignalName } from "../assemble/role-names.ts";
import { TABLE_LIMITS } from "../csv/limits.ts";
import { DELIMITERS, type Delimiter } from "../csv/rows.ts";
import { bodyOf, classifyCell, HEAD, type HeadRow, isNumber, readHead } from "./head.ts";
import { findNames, hasKnownName } from "./names.ts";

/** Where a table's numbers start, and what stands above them. */
export interface TableLayout {
  delimiter: Delimiter;
  start: { offset: number; line: number };
  /** One for each column, empty where there is no header. */
  names: string[];
  preamble: string[];
}

const MOST_NUMERIC_TITLES = 3;
const DECIMAL_COMMA = /^"?[+-]?\d+(,\d+)?(e[+-]?\d+)?"?$/i;

/** The share of cells that a delimiter makes legible, or 0 if it does not split most rows. */
function scoreDelimiter(body: HeadRow[]): number {
  if (2 * body.filter(({ count }) => count > 1).length <= body.length) return 0;
  const kinds = body.flatMap(({ cells }) => cells.map(classifyCell));
  const values = kinds.filter((kind) => kind === "value").length;
  return values / Math.max(1, values + kinds.filter((kind) => kind === "text").length);
}

/** `151,2` is one number, unless a header or the hinted roles make it two. */
function isOneColumn(head: HeadRow[], hintedWidth: number | undefined): boolean {
  const first = head.findIndex(({ text }) => DECIMAL_COMMA.test(text));
  const body = bodyOf(head).filter(({ text }) => /^,?"?[+-]?\d/.test(text));
  if (first < 0 || body.filter(({ text }) => DECIMAL_COMMA.test(text)).length < 0.9 * body.length) return false;
  // No fraction has a sign, and no signal's whole part counts the rows.
  const counts = body.every(({ cells }, at) => at === 0 || Number(cells[0]) === Number(body[at - 1].cells[0]) + 1);
  if (head.some(({ text }) => /^[+-]?\d+,-\d+$/.test(text)) || (counts && body.length === HEAD.bodyRows)) return false;
  const above = head.slice(0, first).findLast(({ text }) => text !== "");
  const isHeaderOfTwo =
    above?.cells.length === 2 && !isNumber(above.cells[1]) && (!above.comment || hasKnownName(above.cells));
  if (isHeaderOfTwo) return false;
  return hintedWidth !== 2 || (above !== undefined && hasKnownName(above.cells));
}

function chooseDelimiter(text: Buffer, hintedWidth: number | undefined): { delimiter: Delimiter; head: HeadRow[] } {
  let best: { delimiter: Delimiter; head: HeadRow[]; score: number } | undefined;
  for (const delimiter of DELIMITERS) {
    const top = text.subarray(0, HEAD.bytes);
    if (!top.includes(delimiter) || best?.score === 1) continue;
    const head = readHead(text, delimiter);
    const score = delimiter === "," && isOneColumn(head, hintedWidth) ? 0 : scoreDelimiter(bodyOf(head));
    if (score > (best?.score ?? 0)) best = { delimiter, head, score };
  }
  return best ?? { delimiter: "\n", head: readHead(text, "\n") };
}

/** A row of gaps still takes its time, and one with an illegible cell must be refused and not taken for a title. */
function isFlawedData({ cells, text, comment, count }: HeadRow, above: HeadRow | undefined, width: number): boolean {
  if (comment || text === "" || hasKnownName(cells) || /--|=/.test(text)) return false;
  const isUnderHeader = above !== undefined && hasKnownName(above.cells);
  if (cells.every((cell) => classifyCell(cell) === "gap")) return count >= width;
  if (width > 1) return classifyCell(cells[0]) === "value" && (count >= width || isUnderHeader);
  return isUnderHeader && /^([^:]*\d|inf\w*)$/i.test(text);
}

/** The first row that has values, and text only in columns that mostly hold text. -1 if there is none. */
function findFirstRow(head: HeadRow[], body: HeadRow[], count: number): number {
  const holdsText = (column: number): boolean =>
    2 * body.filter(({ cells }) => classifyCell(cells[column] ?? "") === "text").length > body.length;
  const isData = (row: HeadRow): boolean => {
    const kinds = row.cells.map(classifyCell);
    if (row.comment || row.count < count || !kinds.includes("value")) return false;
    if (count === 1 && !isNumber(row.cells[0])) return false;
    return kinds.every(
      (kind, column) => kind !== "text" || (holdsText(column) && !parseSignalName(row.cells[column]).role),
    );
  };
  const isHeader = ({ cells, comment }: HeadRow): boolean => !comment && hasKnownName(cells) && !cells.some(isNumber);
  let first = head.findIndex(isData);
  // A title may be a date, or numbers alone. The header that soon follows shows it.
  const header = first + head.slice(first, first + MOST_NUMERIC_TITLES + 1).findIndex(isHeader);
  if (first >= 0 && header > first) first = head.findIndex((row, at) => at > header && isData(row));
  while (first > 0 && isFlawedData(head[first - 1], head[first - 2], count)) first--;
  return first;
}

export function findLayout(text: Buffer, hintedWidth?: number): TableLayout {
  const { delimiter, head } = chooseDelimiter(text, hintedWidth);
  const body = bodyOf(head);
  const counts = body.map(({ count }) => count).sort((left, right) => left - right);
  const count = counts[counts.length >> 1] ?? 0;
  if (count > TABLE_LIMITS.columns)
    throw new RecordingError(
      `The table has ${count} or more columns, over the limit of ${TABLE_LIMITS.columns}. Write one sample a row.`,
    );
  const usual = body.filter((row) => row.count === count);
  const filled = Math.max(1, ...usual.map(({ cells }) => cells.length));
  const first = findFirstRow(head, body, Math.min(count, filled));
  if (first < 0)
    throw new RecordingError(
      "The file has no rows of numbers, and is not recording JSON, EDF, BDF, WAV, xlsx or a WFDB header either.",
    );
  const above = head.slice(0, first);
  // The last columns may be empty at the top of the file.
  const width = hintedWidth !== undefined && hintedWidth > filled && hintedWidth <= count ? hintedWidth : filled;
  const names = findNames(above, delimiter, { count, filled }) ?? new Array(width).fill("");
  return { delimiter, start: head[first], names, preamble: above.map(({ text: line }) => line) };
}
