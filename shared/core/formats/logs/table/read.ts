import { isPossiblePressure } from "../../../recording/possible-values.ts";
import { TableError } from "../../csv/errors.ts";
import { quote } from "../../csv/quote.ts";
import { hasPressure, type LogEntry } from "../entries.ts";
import type { LogColumn, LogOptions } from "../log.ts";
import { checkReadingCount, type LogReport } from "../report.ts";
import { parseDateCell } from "../times/cells.ts";
import { resolveTimes, type UntimedEntry } from "../times/resolve.ts";
import { parseLogHeading } from "../words/headings.ts";
import { findCellMeaning } from "../words/lookup.ts";
import { isFree, type TableColumn, withField } from "./column.ts";
import { filledCells, holdsMostly, isPlainClock } from "./content.ts";
import { classifyHeader, couldBeHeader, inferLayout, type LogLayout } from "./layout.ts";
import { checkMapping } from "./mapping.ts";
import { resolvePatients, tidyPatient } from "./patients.ts";
import { findPressureColumns } from "./pressure-fields.ts";
import { SlotReader } from "./row.ts";
import { type LogRow, mendRow, splitHeader, splitRows } from "./split.ts";
import { holdsPressures } from "./values.ts";

export interface TableOptions extends LogOptions {
  /** As `readReadingsCsv` reads: a dated row with no values is a reading, and every row must name its patient. */
  strict?: boolean;
}

const SUMMARY_ROW = /^((grand |sub)?totals?|sum|average|avg|mean|median|count|m(in|ax)(imum)?|st(d|dev))\b/i;
/** From physiology: no log's systolics all lie here in mmHg, and most do in kPa or cmHg. */
const OTHER_UNIT_SYSTOLIC = [5, 40];
/** Set by hand, since each new layout is worked out afresh. */
const MOST_LAYOUTS = 200;

/** Reads the rows under one header. */
class SectionReader {
  readonly untimed: UntimedEntry[] = [];
  readonly layout: LogLayout;
  readonly #options: TableOptions;
  readonly #report: LogReport;
  readonly #readers: SlotReader[];
  readonly #patientAt: number;
  readonly #lastNeededAt: number;
  readonly #hasPlainClocks: boolean;

  constructor(layout: LogLayout, options: TableOptions, report: LogReport) {
    [this.layout, this.#options, this.#report] = [layout, options, report];
    const { columns, slots } = layout;
    this.#readers = slots.map((slot) => new SlotReader(slot, options, report));
    this.#patientAt = slots[0].columns.patient?.at ?? -1;
    const needed = withField(
      columns,
      "patient",
      "date",
      "time",
      "systolic",
      "diastolic",
      "pressure",
      "pulse",
      "verdict",
      "rhythm",
    );
    this.#lastNeededAt = Math.max(...needed.map(({ at }) => at));
    this.#hasPlainClocks = withField(columns, "time").every((column) => holdsMostly(column, isPlainClock));
  }

  /** A row that is no reading: a comment, a rule, a total or a footnote. It has no date. */
  #isDecoration({ cells, isComment }: LogRow): boolean {
    const { date, time } = this.layout.slots[0].columns;
    const dateText = cells[date?.at ?? 0] ?? "";
    // A patient may be called #12.
    if (isComment) return !/^#\S/.test(cells[0]) || parseDateCell(dateText) === undefined;
    if (/^\d/.test(dateText) || (time && /^\d/.test(cells[time.at] ?? ""))) return false;
    if (/\d/.test(dateText) && parseDateCell(dateText) !== undefined) return false;
    return (
      !cells.some((cell) => /^\d/.test(cell)) ||
      cells.some((cell) => SUMMARY_ROW.test(cell) || findCellMeaning(cell) === "average")
    );
  }

  /** What is wrong with the number of a row's cells, which may have moved its values into other columns. */
  #findShapeFault({ cells, count }: LogRow): string | undefined {
    const { width, hasHeader, columns } = this.layout;
    if (!hasHeader)
      return count <= this.#lastNeededAt
        ? `it has ${count} cells, and other rows ${this.#lastNeededAt + 1}.`
        : undefined;
    const counts = `it has ${Math.max(cells.length, Math.min(count, width))} cells, and the header ${width}.`;
    if (count <= this.#lastNeededAt) return `${counts} Is the file cut short? Leave a missing value's cell empty.`;
    // A note at the end of the row may hold the delimiter.
    const endsInNote = isFree(columns[width - 1]) && !/^\d/.test(cells[width - 1] ?? "");
    return cells.length > width && !endsInNote
      ? `${counts} Put quotes around a cell with a delimiter in it.`
      : undefined;
  }

  /** Whether a row of the wrong length still has its values where the header says. */
  #isAligned({ cells }: LogRow, found: UntimedEntry[]): boolean {
    const isClock = ({ clock }: UntimedEntry["when"]): boolean =>
      !clock || !this.#hasPlainClocks || isPlainClock(clock);
    const isSound = ({ entry, when }: UntimedEntry): boolean =>
      (isPossiblePressure(entry) || (cells.length <= this.#lastNeededAt && entry.diastolic === undefined)) &&
      parseDateCell(when.date) !== undefined &&
      isClock(when);
    return found.length > 0 && found.every(isSound);
  }

  read(written: LogRow): void {
    const [report, { line }] = [this.#report, written];
    const row = mendRow(written, this.layout.delimiter, this.layout);
    if (this.#isDecoration(row)) {
      if (row.cells.some((cell) => /\d/.test(cell))) report.addNote("A title, comment or total is left out", line);
      return;
    }
    const shapeFault = this.#findShapeFault(row);
    // A file that is cut short may end inside a number: 193/10 is not 193/107.
    const cells = shapeFault && row.isOpenEnded && row.count <= this.#lastNeededAt ? row.cells.slice(0, -1) : row.cells;
    const patient = tidyPatient(cells[this.#patientAt] ?? "", line, report);
    if (this.#options.strict && this.#patientAt >= 0 && patient === "")
      report.addProblem(line, "the patient is empty. Name one on every row.", false);
    const found: UntimedEntry[] = [];
    const faults: string[] = [];
    for (const reader of this.#readers) {
      const entries = reader.readEntries(patient, line, reader.readTime(cells, patient));
      if (!entries) report.addNote("A measure of another kind is left out", line);
      if (!entries) return;
      const keepsEmpty = this.#options.strict && this.#readers.length === 1;
      for (const one of entries) if (keepsEmpty || hasContent(one.entry)) found.push(one);
      faults.push(...reader.faults);
    }
    if (shapeFault && (found.length > 0 || faults.length > 0 || cells !== row.cells)) {
      const kept = this.#isAligned(row, found);
      report.addProblem(line, shapeFault, kept);
      if (!kept) return;
    }
    for (const fault of faults) report.addProblem(line, fault, found.length > 0);
    if (found.length === 0 && faults.length === 0) report.addNote("A row with no values is left out", line);
    checkReadingCount(this.untimed.push(...found));
  }
}

/**
 * Whether a row of words starts a table of something else. A remark such as "next day, new pills" must not, or every
 * reading after it would be lost: so it needs a heading for the date or the time where the readings have theirs.
 */
function isOtherHeader(cells: string[], { slots, delimiter }: LogLayout): boolean {
  const { field } = parseLogHeading(cells[slots[0].columns.date?.at ?? 0] ?? "");
  return delimiter !== " " && (field === "date" || field === "time");
}

function hasContent(entry: LogEntry): boolean {
  return (
    hasPressure(entry) || entry.pulse !== undefined || entry.verdict === "unreliable" || entry.symptoms !== undefined
  );
}

function describeColumns(columns: TableColumn[], report: LogReport): LogColumn[] {
  const pair = findPressureColumns(columns);
  const spare = columns.filter(
    (column) => isFree(column) && !column.detail && holdsMostly(column, (cell) => holdsPressures(cell)),
  );
  for (const column of pair?.some(({ detail }) => detail) ? spare : [...spare, ...(pair ?? [])]) {
    column.detail = "its values could be pressures";
    report.addNote("A column that is left out could hold pressures. --columns can say so");
  }
  return columns
    .filter((column) => column.heading.text !== "" || column.field || filledCells(column).length > 0)
    .map(({ heading, at, field, detail }) => {
      const unit = field && heading.unit !== "mmHg" ? heading.unit : undefined;
      const details = [unit && `in ${unit}`, detail].filter(Boolean).join(", ");
      return {
        heading: heading.text.slice(0, 200),
        position: at + 1,
        ...(field && { field }),
        ...(details && { detail: details }),
      };
    });
}

/** What a table says of its dates outside their cells: a year in its title, or an order in its heading. */
function addStatedDates({ titles, slots }: LogLayout, options: TableOptions): TableOptions {
  const heading = slots[0].columns.date?.heading.text ?? "";
  const years = new Set([heading, ...titles.flatMap(({ cells }) => cells)].join(" ").match(/\b20\d\d\b/g));
  const dateOrder = /\b(dd?|tt|jj)\W?mm?\b/i.test(heading)
    ? "dmy"
    : /(?<!y\W)\bmm?\W?dd?\b/i.test(heading)
      ? "mdy"
      : undefined;
  return {
    ...options,
    dateOrder: options.dateOrder ?? dateOrder,
    year: options.year ?? (years.size === 1 ? Number([...years][0]) : undefined),
  };
}

/** A row's later readings that share a time follow it by a second each, so that their order and their number are kept. */
function separateReadings(entries: LogEntry[]): void {
  let [line, time, count] = [0, 0, 0];
  for (const entry of entries) {
    count = entry.line === line && entry.time === time ? count + 1 : 0;
    [line, time] = [entry.line, entry.time];
    entry.time += 1000 * count;
  }
}

function refuseOtherUnit(entries: LogEntry[]): void {
  const systolics = entries.flatMap(({ systolic }) => systolic || []);
  const [lowest, highest] = OTHER_UNIT_SYSTOLIC;
  if (systolics.length > 0 && systolics.every((value) => value >= lowest && value <= highest))
    throw new TableError(
      `Every systolic is like ${quote(String(systolics[0]))}, too low for mmHg. Give --pressure-unit kPa or --pressure-unit cmHg.`,
    );
}

/** Reads a table from its first header on. A later header starts a new section, which may be of weights or steps. */
export function readLogTable(first: LogLayout, options: TableOptions, report: LogReport): LogEntry[] {
  checkMapping(first.columns, options);
  const { text, delimiter } = first;
  const sections = new Map([
    [first.hasHeader ? first.start.cells.join("\t") : "", new SectionReader(first, options, report)],
  ]);
  let section = sections.values().next().value;
  for (const { line, cells } of first.titles)
    if (cells.filter((cell) => /^\d\d/.test(cell)).length > 1 || cells.some((cell) => holdsPressures(cell)))
      report.addNote("Numbers above the table are left out", line);
  for (const row of splitRows(text, delimiter, first.start)) {
    if (first.hasHeader && row.line === first.start.line) continue;
    const kind = !row.isComment && couldBeHeader(row) && classifyHeader(splitHeader(row, text, delimiter), options);
    const key = kind ? row.cells.join("\t") : "";
    if (kind === "readings" && !sections.has(key) && sections.size < MOST_LAYOUTS) {
      const layout = inferLayout({ text, delimiter, start: row, hasHeader: true, titles: [] }, options);
      if (layout.slots.length > 0) sections.set(key, new SectionReader(layout, options, report));
    }
    if (kind && sections.has(key)) section = sections.get(key);
    else if (kind && isOtherHeader(splitHeader(row, text, delimiter), first)) section = undefined;
    else if (section) section.read(row);
    else report.addNote("A table of something else is left out", row.line);
  }
  return [...sections.values()].flatMap(({ layout, untimed }) => {
    const timed = resolveTimes(untimed, addStatedDates(layout, options), report);
    const entries = resolvePatients(timed, layout.slots[0].columns.patient, report);
    separateReadings(entries);
    if (!options.strict) refuseOtherUnit(entries);
    report.columns.push(...describeColumns(layout.columns, report));
    return entries;
  });
}
