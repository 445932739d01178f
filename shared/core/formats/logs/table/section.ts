import { hasPressure, isPossiblePressure } from "../../../recording/possible-values.ts";
import { isFree, type TableColumn, withField } from "../columns/column.ts";
import { holdsMostly, isPlainClock } from "../columns/content.ts";
import type { LogEntry } from "../entries.ts";
import type { LogField, TableOptions } from "../log.ts";
import { checkReadingCount, type LogReport } from "../report.ts";
import { parseDateCell } from "../times/cells.ts";
import type { UntimedEntry } from "../times/resolve.ts";
import { findCellMeaning } from "../words/lookup.ts";
import type { LogLayout } from "./layout.ts";
import { tidyPatient } from "./patients.ts";
import { SlotReader } from "./row.ts";
import { countVitalNumbers, type LogRow, mendRow } from "./split.ts";

const SUMMARY_ROW =
  /^((grand |sub)?totals?|sum|average|avg|mean|median|count|highest|lowest|m(in|ax)(imum)?|st(d|dev))\b/i;
/** What is left of a pressure that has lost its last digit. */
const CUT_NUMBER = /(^|\/)[12]?\d?$/;

/** A row may stop short of any other column. */
const NEEDED_FIELDS: LogField[] = [
  "patient",
  "date",
  "time",
  "systolic",
  "diastolic",
  "pressure",
  "pulse",
  "verdict",
  "rhythm",
];

function hasContent(entry: LogEntry): boolean {
  return (
    hasPressure(entry) || entry.pulse !== undefined || entry.verdict === "unreliable" || entry.symptoms !== undefined
  );
}

/** Reads the rows under one header. */
export class SectionReader {
  readonly untimed: UntimedEntry[] = [];
  readonly layout: LogLayout;
  readonly #options: TableOptions;
  readonly #report: LogReport;
  readonly #readers: SlotReader[];
  readonly #patientColumns: TableColumn[];
  readonly #lastNeededAt: number;
  readonly #hasPlainClocks: boolean;
  #lastPatient = "";

  constructor(layout: LogLayout, options: TableOptions, report: LogReport) {
    [this.layout, this.#options, this.#report] = [layout, options, report];
    const { columns, slots } = layout;
    this.#readers = slots.map((slot) => new SlotReader(slot, options, report));
    this.#patientColumns = withField(columns, "patient");
    this.#lastNeededAt = Math.max(...withField(columns, ...NEEDED_FIELDS).map(({ at }) => at));
    this.#hasPlainClocks = withField(columns, "time").every((column) => holdsMostly(column, isPlainClock));
  }

  /** A row that is no reading: a comment, a rule, a total or a footnote. It has no date. */
  #isDecoration({ cells, isComment }: LogRow): boolean {
    const { date, time } = this.layout.slots[0].columns;
    const dateText = cells[date?.at ?? 0] ?? "";
    // A patient may be called #12.
    if (isComment) return !/^#\S/.test(cells[0]) || parseDateCell(dateText) === undefined;
    if (SUMMARY_ROW.test(dateText)) return true;
    if (/^\d/.test(dateText) || (time && /^\d/.test(cells[time.at] ?? ""))) return false;
    if (/\d/.test(dateText) && parseDateCell(dateText) !== undefined) return false;
    // A patient may be called Max.
    const label = cells.find(Boolean) ?? "";
    return (
      !cells.some((cell) => /^\d/.test(cell)) ||
      (SUMMARY_ROW.test(label) && label !== this.#lastPatient) ||
      cells.some((cell) => findCellMeaning(cell) === "average")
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
    const endsInNote =
      isFree(columns[width - 1]) && !/^\d/.test(cells[width - 1] ?? "") && countVitalNumbers(cells.slice(width)) < 2;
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
    const isCut = row.isOpenEnded && row.count <= this.#lastNeededAt && CUT_NUMBER.test(row.cells.at(-1) ?? "");
    const cells = isCut ? row.cells.slice(0, -1) : row.cells;
    const patient = tidyPatient(
      this.#patientColumns
        .map(({ at }) => cells[at] ?? "")
        .join(" ")
        .trim(),
      line,
      report,
    );
    this.#lastPatient = patient;
    if (this.#options.strict && this.#patientColumns.length > 0 && patient === "")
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
    if (shapeFault && (found.length > 0 || faults.length > 0 || isCut)) {
      const kept = this.#isAligned(row, found);
      report.addProblem(line, shapeFault, kept);
      if (!kept) return;
    }
    for (const fault of faults) report.addProblem(line, fault, found.length > 0);
    if (found.length === 0 && faults.length === 0) report.addNote("A row with no values is left out", line);
    checkReadingCount(this.untimed.push(...found));
  }
}
