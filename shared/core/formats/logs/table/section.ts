import { groupBy } from "../../../group-by.ts";
import { hasPressure } from "../../../recording/possible-values.ts";
import { recognizeSymptoms } from "../../../recording/symptom-words.ts";
import { quote } from "../../csv/quote.ts";
import { isFree, withField } from "../columns/column.ts";
import type { ReadingSlot } from "../columns/slots.ts";
import type { LogEntry } from "../entries.ts";
import type { LogField, TableOptions } from "../log.ts";
import { checkReadingCount, type LogReport } from "../report.ts";
import { parseDateCell } from "../times/cells.ts";
import type { UntimedEntry } from "../times/resolve.ts";
import { findCellMeaning } from "../words/lookup.ts";
import type { LogLayout } from "./layout.ts";
import { tidyPatient } from "./patients.ts";
import { Realigner } from "./realign.ts";
import { SlotReader } from "./row.ts";
import { countVitalNumbers, type LogRow, mendRow } from "./split.ts";
import { findSummaries, type PlacedEntry } from "./summaries.ts";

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

/** `owner` is the patient of its row, or else of the row above. */
type FoundEntry = UntimedEntry & PlacedEntry & { slot: number; owner: string };

function hasContent(entry: LogEntry): boolean {
  return (
    hasPressure(entry) || entry.pulse !== undefined || entry.verdict === "unreliable" || entry.symptoms !== undefined
  );
}

/** Reads the rows under one header. */
export class SectionReader {
  readonly #found: FoundEntry[] = [];
  readonly layout: LogLayout;
  readonly #options: TableOptions;
  readonly #report: LogReport;
  readonly #readers: SlotReader[];
  readonly #lastNeededAt: number;
  readonly #realigner: Realigner;
  /** The undated rows that stand apart from the row above. */
  readonly #setApart: number[] = [];
  #lastPatient = "";

  constructor(layout: LogLayout, options: TableOptions, report: LogReport) {
    [this.layout, this.#options, this.#report] = [layout, options, report];
    const { columns, slots } = layout;
    this.#readers = slots.map((slot) => new SlotReader(slot, options, report));
    this.#lastNeededAt = Math.max(...withField(columns, ...NEEDED_FIELDS).map(({ at }) => at));
    this.#realigner = new Realigner(columns);
  }

  /** A row that is no reading: a comment, a rule, a total or a footnote. It has no date. */
  #isDecoration({ cells, isComment }: LogRow): boolean {
    const { date, time } = this.layout.slots[0].columns;
    const dateText = cells[date?.at ?? 0] ?? "";
    // A patient may be called #12.
    if (isComment) return !/^#\S/.test(cells[0]) || parseDateCell(dateText) === undefined;
    if (SUMMARY_ROW.test(dateText)) return true;
    const toldIn = ({ columns, noteColumns }: ReadingSlot): string[] =>
      [columns.symptoms ?? [], noteColumns].flat().map(({ at }) => cells[at] ?? "");
    // A symptom may have a row of its own, under its reading.
    if (!dateText && !this.#options.strict && recognizeSymptoms(this.layout.slots.flatMap(toldIn)).length > 0)
      return false;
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

  /** The entries of the rows read, without those that only sum up the others. */
  listEntries(): UntimedEntry[] {
    if (this.#found.every(({ isDated }) => isDated)) return this.#found;
    const summaries = new Set(
      [...groupBy(this.#found, ({ slot, owner }) => `${slot} ${owner}`).values()].flatMap(findSummaries),
    );
    for (const { line } of summaries)
      this.#report.addNote("A row with no date that sums up other rows is left out", line);
    const lines = new Set([...summaries].map(({ line }) => line));
    for (const line of this.#setApart.filter((apart) => !lines.has(apart)))
      this.#report.addNote("A row with no date that stands apart is read as a reading, and may be a summary", line);
    return this.#found.filter(({ entry }) => !summaries.has(entry));
  }

  /** The row with its cells in their columns, or undefined if they have moved and cannot be put back. */
  #realign(row: LogRow): LogRow | undefined {
    const cells = this.#realigner.realign(row.cells);
    if (!cells) return row;
    const fault = this.#findShapeFault(row) ?? "a delimiter is missing or spare.";
    if (cells === "unclear") return void this.#report.addProblem(row.line, `${fault} Its cells have moved.`, false);
    const { date } = this.layout.slots[0].columns;
    // A date that has become whole proves where the slip was.
    if (
      date &&
      cells[date.at].length > row.cells[date.at]?.length &&
      cells[date.at].startsWith(row.cells[date.at] || "\n")
    )
      this.#report.addNote(
        "A date with the delimiter in it has moved the cells of its row, which are put back",
        row.line,
      );
    else
      this.#report.addProblem(
        row.line,
        `${fault} Its cells have moved, and are read as ${quote(cells.filter(Boolean).join(" "))}.`,
        true,
      );
    return { ...row, cells, count: this.layout.width };
  }

  read(written: LogRow): void {
    const [report, { line }] = [this.#report, written];
    const mended = mendRow(written, this.layout.delimiter, this.layout);
    if (this.#isDecoration(mended)) {
      if (mended.cells.some((cell) => /\d/.test(cell))) report.addNote("A title, comment or total is left out", line);
      if (recognizeSymptoms(mended.cells).length > 0) report.addNote("A remark that names a symptom is left out", line);
      return;
    }
    const row = this.#realign(mended);
    if (!row) return;
    const shapeFault = this.#findShapeFault(row);
    // A file that is cut short may end inside a number: 193/10 is not 193/107.
    const isCut = row.isOpenEnded && row.count <= this.#lastNeededAt && CUT_NUMBER.test(row.cells.at(-1) ?? "");
    const cells = isCut ? row.cells.slice(0, -1) : row.cells;
    const found: FoundEntry[] = [];
    const faults: string[] = [];
    for (const [slot, reader] of this.#readers.entries()) {
      const { person, patientColumns } = this.layout.slots[slot];
      const patient = tidyPatient(
        person ??
          patientColumns
            .map(({ at }) => cells[at] ?? "")
            .join(" ")
            .trim(),
        line,
        report,
      );
      this.#lastPatient = patient || this.#lastPatient;
      const entries = reader.readEntries(patient, line, reader.readTime(cells, patient));
      if (!entries) report.addNote("A measure of another kind is left out", line);
      if (!entries) return;
      const keepsEmpty = this.#options.strict && this.#readers.length === 1;
      const [isDated, owner] = [reader.isDated(), this.#lastPatient];
      for (const { entry, when } of entries)
        if (keepsEmpty || hasContent(entry)) found.push({ entry, when, isDated, slot, owner });
      faults.push(...reader.faults);
    }
    if (shapeFault && (found.length > 0 || faults.length > 0 || isCut)) {
      const kept = found.length > 0 && !this.#realigner.hasMisplacedValue(cells);
      report.addProblem(line, shapeFault, kept);
      if (!kept) return;
    }
    for (const fault of faults) report.addProblem(line, fault, found.length > 0);
    if (found.length === 0 && faults.length === 0) report.addNote("A row with no values is left out", line);
    // The summary of a sheet that has grown since may no longer add up.
    if (found.some(({ isDated }) => !isDated) && line > (this.#found.at(-1)?.entry.line ?? line) + 1)
      this.#setApart.push(line);
    checkReadingCount(this.#found.push(...found));
  }
}
