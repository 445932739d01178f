import type { Result } from "../../quality/result.ts";
import type { MonitorFlag } from "../../recording/recording.ts";
import { MMHG_PER_KPA } from "../../recording/units.ts";
import { roundTo } from "../../signal/statistics.ts";
import { isUnitName, parseUnit } from "../assemble/unit-names.ts";
import { gunzip, isGzip, isZip, openZip } from "../bytes/archive.ts";
import { toUtf8 } from "../bytes/encoding.ts";
import { refuseForeign } from "../bytes/foreign.ts";
import { parseWrittenTime } from "../csv/dates.ts";
import { TableError } from "../csv/errors.ts";
import { ILLEGIBLE, isGap, NumberReader } from "../csv/numbers.ts";
import { quote } from "../csv/quote.ts";
import { isWorkbook, sheetsAsText } from "../xlsx/sheets.ts";
import { type Field, findReadingsHeader, type ReadingsHeader } from "./columns.ts";
import { readTimes, type TimeCell, type TimeOptions } from "./times.ts";

export interface CsvReading {
  patient: string;
  /** Milliseconds since 1970. */
  time: number;
  /** As written. Absent where the time had none. */
  utcOffsetMinutes?: number;
  systolic?: number;
  diastolic?: number;
  pulse?: number;
  verdict: Result["verdict"];
  rhythm?: Result["rhythm"];
  flags?: MonitorFlag[];
  symptoms?: string[];
  /** The monitor's mean of other rows. */
  average?: boolean;
  /** Set where the row had no usable time. `time` is then that of a neighbouring row. */
  clock?: "missing";
  line: number;
}

export type ReadingsCsvOptions = TimeOptions;

const VERDICTS = {
  reliable: /^(reliable|good|ok|valid|yes|true)$/i,
  unreliable: /^(unreliable|bad|poor|invalid|no|false)$/i,
  unverified: /^(unverified|unknown)$/i,
};
const RHYTHMS = { regular: /^regular$/i, irregular: /^irregular$/i, unknown: /^unknown$/i };

/** Another encoding read as windows-1252: no name has four of its upper half in a row, or a symbol after Ã. */
const OTHER_CODE_PAGE = /[\x80-\xffŒœŠšŸŽžƒˆ˜\u2013-\u2122]{4}|Ã[\x80-\xbf]/;
const SUMMARY_ROW = /^((grand |sub)?totals?|sum|average|mean|count)\b/i;
/** What follows a date, in a space-separated file, and belongs to it. */
const TIME_PART = /^(\d{1,2}:\d\d\S*|[ap]m|z|utc|[+-]\d\d:?\d\d)$/i;

function textsOf(file: Uint8Array): Buffer[] {
  const bytes = isGzip(file) ? gunzip(file) : file;
  refuseForeign(bytes);
  if (!isZip(bytes)) return [toUtf8(bytes)];
  const archive = openZip(bytes);
  if (isWorkbook(archive)) return sheetsAsText(archive);
  if (archive.size !== 1) throw new TableError(`The zip holds ${archive.size} files. Give the readings' file alone.`);
  return [...archive.values()].map((open) => toUtf8(open()));
}

/** One row's cells, read by field. */
class ReadingRow {
  cells: string[] = [];
  readonly #header: ReadingsHeader;
  readonly #numbers = new NumberReader();

  constructor(header: ReadingsHeader) {
    this.#header = header;
  }

  fail(fault: string): never {
    throw new TableError(`Line ${this.#header.rows.line}: ${fault}`);
  }

  text(field: Field): string {
    const column = this.#header.columns[field];
    return column ? (this.cells[column.at] ?? "") : "";
  }

  patient(): string {
    const text = this.text("patient");
    if (text === "") this.fail("the patient is empty. Name one on every row.");
    if (/^[!-~]*$/.test(text)) return text;
    if (OTHER_CODE_PAGE.test(text)) this.fail(`the patient reads as ${quote(text)}. Save the file as UTF-8.`);
    return text.normalize().replace(/\s+/g, " ");
  }

  /** A date column and a time column make one text. A workbook's date comes with a midnight, which is dropped. */
  timeText(): string {
    const [date, time] = [this.text("date"), this.text("time")];
    if (date === "" || /\d[-/.]\w+[-/.]\d+[T\s,]+\d|^\d{10}/.test(time)) return time;
    return time === "" ? date : `${date.replace(/[T ]00:00(:00(\.0+)?)?$/, "")} ${time}`;
  }

  number(field: Field, text = this.text(field)): number | undefined {
    let value = this.#numbers.parse(text);
    let unit = (this.#header.columns[field] ?? this.#header.columns.pressure)?.unit;
    if (value === ILLEGIBLE) {
      const [, digits, suffix] = /^([\d.,]+)\s?(mm ?hg|kpa|bpm|\/min)$/i.exec(text) ?? [];
      if (digits) [value, unit] = [this.#numbers.parse(digits), suffix];
    }
    if (value === ILLEGIBLE) this.fail(`the ${field} is ${quote(text)}. Write a number, or leave it empty.`);
    if (Number.isNaN(value)) return undefined;
    const known = field === "pulse" || unit === undefined ? undefined : parseUnit(unit);
    return known?.unit === "kPa" ? roundTo(value * known.factor * MMHG_PER_KPA, 1) : value;
  }

  pressures(): (number | undefined)[] {
    const { systolic, diastolic } = this.#header.columns;
    if (systolic && diastolic) return [this.number("systolic"), this.number("diastolic")];
    const text = this.text("pressure");
    if (isGap(text)) return [];
    const [, upper, lower, unit] = /^([\d.,]+) ?\/ ?([\d.,]+)(.*)$/.exec(text) ?? [];
    if (!upper) this.fail(`the pressure is ${quote(text)}. Write it as 128/82.`);
    return [this.number("systolic", upper + unit), this.number("diastolic", lower + unit)];
  }

  choice<Choice extends string>(field: Field, spellings: Record<Choice, RegExp>): Choice | undefined {
    const text = this.text(field);
    if (Object.hasOwn(spellings, text)) return text as Choice;
    if (isGap(text)) return undefined;
    const choices = Object.keys(spellings) as Choice[];
    return (
      choices.find((choice) => spellings[choice].test(text.normalize("NFKC").replace(/\.$/, ""))) ??
      this.fail(`the ${field} is ${quote(text)}. Write one of ${choices.join(", ")}.`)
    );
  }
}

function joinTimeParts(cells: string[], { columns: { time, date } }: ReadingsHeader): string[] {
  const at = (time ?? date)?.at ?? 0;
  while (TIME_PART.test(cells[at + 1] ?? "")) cells.splice(at, 2, `${cells[at]} ${cells[at + 1]}`);
  return cells;
}

/** A row that is no reading: a comment, a rule, a total, a footnote, or the header again. It has no time. */
function isDecoration({ cells }: ReadingRow, timeText: string, { rows }: ReadingsHeader): boolean {
  // A patient may be called #12.
  if (rows.isComment())
    return !/^#\S/.test(cells[0]) || !(parseWrittenTime(timeText) || /^\d{5}[\d.,]*$/.test(timeText));
  if (/\d/.test(timeText)) return false;
  return !cells.some((cell) => /^\d/.test(cell)) || cells.some((cell) => SUMMARY_ROW.test(cell));
}

/** A row of units under the header gives them to their columns. */
function takeUnits(cells: string[], { columns }: ReadingsHeader): void {
  for (const column of Object.values(columns)) if (isUnitName(cells[column.at] ?? "")) column.unit ??= cells[column.at];
}

/** Past readings from delimited text or a workbook, in file order. Throws a `TableError` that names line, value and fix. */
export async function readReadingsCsv(bytes: Uint8Array, options: ReadingsCsvOptions = {}): Promise<CsvReading[]> {
  const header = findReadingsHeader(textsOf(bytes));
  const { rows, delimiter, width, columns } = header;
  const lastColumn = Math.max(...Object.values(columns).map(({ at }) => at));
  const row = new ReadingRow(header);
  const readings: CsvReading[] = [];
  const timeCells: TimeCell[] = [];
  while (rows.next()) {
    row.cells = delimiter === " " ? joinTimeParts(rows.cells(), header) : rows.cells();
    const text = row.timeText();
    if (isDecoration(row, text, header)) {
      if (readings.length === 0) takeUnits(row.cells, header);
      continue;
    }
    const count = delimiter === " " ? row.cells.length : rows.count;
    if (row.cells.length > width)
      row.fail(
        `it has ${row.cells.length} cells, and the header ${width}. Put quotes around a cell with a delimiter in it.`,
      );
    if (count <= lastColumn)
      row.fail(
        `it has ${count} cells, and the header ${width}. Is the file cut short? Leave a missing value's cell empty.`,
      );
    const patient = row.patient();
    const [systolic, diastolic] = row.pressures();
    const verdict = row.choice("verdict", VERDICTS) ?? "unverified";
    const [pulse, rhythm] = [row.number("pulse"), row.choice("rhythm", RHYTHMS)];
    readings.push({ patient, time: 0, systolic, diastolic, pulse, verdict, rhythm, line: rows.line });
    timeCells.push({ text, line: rows.line });
  }
  return readTimes(timeCells, options).map((time, at) => Object.assign(readings[at], time));
}
