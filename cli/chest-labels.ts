import { dirname, resolve } from "node:path";
import { messageOf } from "../shared/core/error-text.ts";
import { isZip } from "../shared/core/formats/bytes/archive.ts";
import { toUtf8 } from "../shared/core/formats/bytes/encoding.ts";
import { refuseForeign } from "../shared/core/formats/bytes/foreign.ts";
import { parseHeading } from "../shared/core/formats/csv/heading.ts";
import { NumberReader } from "../shared/core/formats/csv/numbers.ts";
import { quote } from "../shared/core/formats/csv/quote.ts";
import { DELIMITERS, Rows } from "../shared/core/formats/csv/rows.ts";
import type { Span } from "../shared/core/signal/spans.ts";
import { loadFile } from "./input.ts";

const COLUMNS = ["file", "start", "end"] as const;
const MOST_TITLE_ROWS = 100;

/** A label on one beat need only be this near to its R peak, as in ANSI/AAMI EC57. */
const BEAT_REACH_SECONDS = 0.15;

const isSeconds = (unit: string): boolean => /^(s|secs?|seconds?)$/i.test(unit);

/** Where each of `COLUMNS` lies, if these cells are the header. */
function matchColumns(cells: string[]): number[] | undefined {
  const headings = cells.map((cell) => parseHeading(cell, isSeconds));
  const names = headings.map(({ words }) => words);
  const columns = COLUMNS.map((name) => names.indexOf(name));
  if (columns.includes(-1)) return undefined;
  const repeated = COLUMNS.find((name, at) => names.lastIndexOf(name) !== columns[at]);
  if (repeated) throw new Error(`two columns are named ${repeated}. Remove or rename one`);
  const other = columns.slice(1).find((column) => !isSeconds(headings[column].unit ?? "s"));
  if (other !== undefined) throw new Error(`the column ${quote(cells[other])} must be in seconds`);
  return columns;
}

function openTable(bytes: Buffer): { rows: Rows; columns: number[]; width: number } {
  refuseForeign(bytes);
  if (isZip(bytes)) throw new Error("it is a workbook or a zip. Save it as CSV");
  const text = toUtf8(bytes);
  for (const delimiter of DELIMITERS) {
    const rows = new Rows(text, delimiter);
    while (rows.next() && rows.line <= MOST_TITLE_ROWS) {
      const columns = rows.isComment() ? undefined : matchColumns(rows.cells());
      if (columns) return { rows, columns, width: rows.count };
    }
  }
  throw new Error(`its header must name the columns ${COLUMNS.join(", ")}`);
}

function toSeconds(text: string, numbers: NumberReader): number {
  const seconds = numbers.parse(text);
  if (!Number.isFinite(seconds) || seconds < 0)
    throw new Error(`${quote(text)} is not a time in seconds, such as 12.5`);
  return seconds;
}

function toSpans(startText: string, endText: string, numbers: NumberReader): Span[] {
  if (startText === "" && endText === "") return [];
  const start = toSeconds(startText, numbers);
  if (endText === "") return [{ start: start - BEAT_REACH_SECONDS, end: start + BEAT_REACH_SECONDS }];
  const end = toSeconds(endText, numbers);
  if (end <= start) throw new Error(`the end, ${end}, must be later than the start, ${start}`);
  return [{ start, end }];
}

/** Each recording's path, from the table's folder, with its spans of artifact. */
export async function loadChestLabels(path: string): Promise<Map<string, Span[]>> {
  const labels = new Map<string, Span[]>();
  const numbers = new NumberReader();
  let place = path;
  const bytes = await loadFile(path);
  try {
    const { rows, columns, width } = openTable(bytes);
    while (rows.next()) {
      if (rows.filled === 0 || rows.isComment()) continue;
      place = `${path}, line ${rows.line}`;
      if (rows.filled > width)
        throw new Error(
          `it has ${rows.filled} cells, and the header ${width}. Put quotes around a cell such as "12,5"`,
        );
      const [file, start, end] = columns.map((column) => rows.text(column));
      if (file === "") throw new Error("the file's name is missing");
      const recording = resolve(dirname(path), file);
      labels.set(recording, [...(labels.get(recording) ?? []), ...toSpans(start, end, numbers)]);
    }
    place = path;
    const mark = numbers.thousandsMark();
    if (mark) throw new Error(`"${mark}" seems to mark thousands, as in 1${mark}003. Write times without it`);
    if (labels.size === 0) throw new Error("it names no recording");
  } catch (cause) {
    throw new Error(`${place}: ${messageOf(cause)}`, { cause });
  }
  return labels;
}
