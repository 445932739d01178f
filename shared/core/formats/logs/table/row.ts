import type { VitalSign, VitalSigns } from "../../../recording/possible-values.ts";
import type { MonitorFlag } from "../../../recording/recording.ts";
import { readSymptoms, recognizeSymptoms } from "../../../recording/symptom-words.ts";
import { collectSymptoms } from "../../../recording/symptoms.ts";
import { findMonth } from "../../csv/calendar-words.ts";
import { foldText } from "../../csv/heading.ts";
import { ILLEGIBLE, isGap } from "../../csv/numbers.ts";
import { quote } from "../../csv/quote.ts";
import { MAPPED } from "../columns/column.ts";
import { filledCells, holdsMostly, isPlainClock } from "../columns/content.ts";
import { findMeasureField } from "../columns/fields.ts";
import type { ReadingSlot } from "../columns/slots.ts";
import type { LogEntry } from "../entries.ts";
import type { LogField, TableOptions } from "../log.ts";
import type { LogReport } from "../report.ts";
import { parseDateCell, parsePeriodCell } from "../times/cells.ts";
import type { TimeCells, UntimedEntry } from "../times/resolve.ts";
import { type PressureUnit, parsePressureUnit } from "../units.ts";
import { findCellMeaning } from "../words/lookup.ts";
import {
  holdsPressures,
  parseFlagCell,
  parseFlagList,
  parsePressures,
  parseSymptomAnswer,
  parseSymptoms,
  parseValue,
} from "../words/values.ts";

const VERDICTS = {
  reliable: /^(reliable|good|ok|valid|yes|true)$/i,
  unreliable: /^(unreliable|bad|poor|invalid|no|false)$/i,
  unverified: /^(unverified|unknown)$/i,
};
const RHYTHMS = { regular: /^regular$/i, irregular: /^irregular$/i, unknown: /^unknown$/i };
/** A note that says only that its row is a mean. "Average" alone may be how the patient felt. */
const AVERAGE_NOTE = /^((dai|week|month)\w*|\d+.day) (average|avg|mean)$|^(average|avg|mean) (of|for) /i;
const DITTO = /^(["”〃]|''|ditto|same)$/i;

/** Reads one of the readings in each row of a table. */
export class SlotReader {
  /** What was illegible in the last row read. */
  faults: string[] = [];
  #cells: string[] = [];
  readonly #slot: ReadingSlot;
  readonly #options: TableOptions;
  readonly #report: LogReport;
  readonly #clockStyle: Pick<TimeCells, "wholeHours" | "isUtc">;
  /** Whether the dates are days, which a sheet writes once for all of a day's rows. */
  readonly #hasDays: boolean;
  #above = { patient: "", date: "", year: "", month: "" };

  constructor(slot: ReadingSlot, options: TableOptions, report: LogReport) {
    [this.#slot, this.#options, this.#report] = [slot, options, report];
    const { date, time, "time-zone": zone } = slot.columns;
    const isSamsung = zone?.heading.concepts.has("offset") && holdsMostly(zone, (cell) => /^UTC[+-]\d{4}$/.test(cell));
    this.#clockStyle = {
      wholeHours: time && filledCells(time).every((cell) => !/^\d{3,4}(\.0)?$/.test(cell)),
      isUtc: isSamsung || [date, time].some((column) => column?.heading.concepts.has("utc")),
    };
    this.#hasDays =
      date !== undefined &&
      holdsMostly(date, (cell) => !/\d:\d\d|^\d{10}/.test(cell) || /[T ]00:00:00/.test(cell) || isPlainClock(cell));
  }

  text(field: LogField): string {
    const column = this.#slot.columns[field];
    return column ? (this.#cells[column.at] ?? "") : "";
  }

  #unit(field: LogField): PressureUnit | undefined {
    const { columns } = this.#slot;
    const ownUnit = columns.unit && parsePressureUnit(this.text("unit"));
    return (
      ownUnit ??
      columns[field]?.heading.unit ??
      columns.systolic?.heading.unit ??
      columns.diastolic?.heading.unit ??
      this.#options.pressureUnit
    );
  }

  #readNumber(sign: VitalSign, field: LogField = sign): number | undefined {
    const text = this.text(field);
    const value = parseValue(text, sign === "pulse" ? sign : this.#unit(field));
    if (value === ILLEGIBLE) this.faults.push(`the ${sign} is ${quote(text)}. Write a number, or leave it empty.`);
    return Number.isFinite(value) ? value : undefined;
  }

  #readPressures(field: LogField): VitalSigns[] {
    const text = this.text(field);
    const pairs = isGap(text) ? [{}] : parsePressures(text, this.#unit(field));
    if (pairs) return pairs;
    this.faults.push(`the pressure is ${quote(text)}. Write it as 128/82.`);
    // Half of a pressure may still be a danger.
    const [, systolic] = /^(\d{3}) ?\/ ?(?:\D|$)/.exec(text) ?? [];
    return [{ systolic: systolic ? parseValue(systolic, this.#unit(field)) : undefined }];
  }

  /** A row of one value says in another cell what that is. Undefined for a measure of some other kind. */
  #readMeasure(): VitalSigns[] | undefined {
    const name = this.text("measure");
    const field = findMeasureField(name) as VitalSign | "pressure" | undefined;
    if (field === "pressure") return this.#readPressures("value");
    return field && [{ [field]: this.#readNumber(field, "value") }];
  }

  #readValues(): VitalSigns[] | undefined {
    const { systolic, value } = this.#slot.columns;
    if (value) return this.#readMeasure();
    const isJoined = systolic && this.text("diastolic") === "" && this.text("systolic").includes("/");
    const values =
      systolic && !(isJoined && parsePressures(this.text("systolic")))
        ? [{ systolic: this.#readNumber("systolic"), diastolic: this.#readNumber("diastolic") } as VitalSigns]
        : this.#readPressures(systolic ? "systolic" : "pressure");
    values[0].pulse = this.#readNumber("pulse") ?? values[0].pulse;
    return values;
  }

  #readChoice<Choice extends string>(field: LogField, spellings: Record<Choice, RegExp>): Choice | undefined {
    const text = this.text(field);
    if (Object.hasOwn(spellings, text)) return text as Choice;
    if (text === "" || isGap(text)) return undefined;
    const choices = Object.keys(spellings) as Choice[];
    const choice = choices.find((one) => spellings[one].test(text.normalize("NFKC").replace(/\.$/, "")));
    if (!choice) this.faults.push(`the ${field} is ${quote(text)}. Write one of ${choices.join(", ")}.`);
    return choice;
  }

  #readFlags(line: number): MonitorFlag[] | undefined {
    if (this.#slot.flagColumns.length === 0) return undefined;
    const flags = this.#slot.flagColumns.flatMap(({ at, field, heading, rank }): MonitorFlag[] => {
      const text = this.#cells[at] ?? "";
      if (isGap(text)) return [];
      const raised =
        field === "flags"
          ? parseFlagList(text)
          : parseFlagCell(text, field as MonitorFlag, rank === MAPPED ? "" : heading.text);
      if (!raised) this.#report.addNote(`An unknown mark under ${quote(heading.text)} raises no flag`, line);
      return raised ?? [];
    });
    return flags.length > 0 ? [...new Set(flags)] : undefined;
  }

  #readSymptoms(line: number): string[] | undefined {
    const { symptomColumns, noteColumns } = this.#slot;
    if (!this.text("symptoms") && symptomColumns.length === 0 && !noteColumns.some(({ at }) => this.#cells[at]))
      return undefined;
    const listed = parseSymptoms(this.text("symptoms"));
    if (listed && readSymptoms(listed).unread.length > 0)
      this.#report.addNote("A symptom that no rule knows is kept as text, for the team to read", line);
    const answered = symptomColumns.flatMap(({ at, heading }) =>
      parseSymptomAnswer(this.#cells[at] ?? "", heading.symptom as string),
    );
    const notes = noteColumns.flatMap(({ at }) => this.#cells[at] || []);
    if (notes.some((note) => (note.match(/\b\d{2,3} ?\/ ?\d{2,3}\b/g) ?? []).some((pair) => holdsPressures(pair))))
      this.#report.addNote("A pressure in a note is left out", line);
    // Any other remark would be put before a clinician, and most say only "after work".
    const told = notes.filter((note) => recognizeSymptoms([note]).length > 0);
    if (told.length > 0) this.#report.addNote("A note that names a symptom counts as one", line);
    return answered.length + told.length > 0 ? collectSymptoms(answered, listed, told) : listed;
  }

  #isAverage(): boolean {
    if (this.#slot.isAverage) return true;
    const { average, time } = this.#slot.columns;
    if (time && !/^\d/.test(this.text("time")) && findCellMeaning(this.text("time")) === "average") return true;
    if (this.#slot.noteColumns.some(({ at }) => AVERAGE_NOTE.test(this.#cells[at] ?? ""))) return true;
    const meaning = average && findCellMeaning(this.text("average"));
    return (
      meaning === "average" ||
      (meaning === "yes" && (average?.rank === MAPPED || !average?.heading.concepts.has("type")))
    );
  }

  /** Takes a row's date, or that of the same patient's row above where it is left out. */
  readTime(cells: string[], patient: string): TimeCells {
    this.#cells = cells;
    const { columns } = this.#slot;
    const above = this.#above.patient === patient || patient === "" ? this.#above : undefined;
    let [date, clock] = [this.text("date"), this.text("time")];
    if (this.#hasDays && !columns.time && isPlainClock(date) && /:/.test(date)) [date, clock] = ["", date];
    const isCarried = this.#hasDays && (date === "" || DITTO.test(date)) && (clock !== "" || !this.#options.strict);
    if (isCarried) date = above?.date ?? "";
    if (isCarried && date !== "") this.#report.addNote("A row with no date has that of the row above");
    const [year, month] = [this.text("year") || (above?.year ?? ""), this.text("month") || (above?.month ?? "")];
    this.#above = { patient: patient || this.#above.patient, date, year, month };
    if (columns.month)
      date = `${year && `${year}年`}${/^\d/.test(month) ? month : findMonth(foldText(month))}月${date}日`;
    else if (year && !date.includes(year.slice(-2))) date = `${date}/${year}`;
    if (columns.minute && /^\d\d?$/.test(clock)) clock = `${clock}:${this.text("minute").padStart(2, "0")}`;
    if (isGap(clock) || (!/^\d/.test(clock) && findCellMeaning(clock) === "average")) clock = "";
    const period = (columns["am-pm"] && parsePeriodCell(this.text("am-pm"))) ?? this.#slot.period;
    const zone = this.text("time-zone");
    return { date, clock, period, zone: isGap(zone) ? undefined : zone, ...this.#clockStyle };
  }

  /** Whether the row whose time was just read has a date or a time of its own. */
  isDated(): boolean {
    const date = this.text("date");
    return (
      /^\d/.test(date) ||
      DITTO.test(date) ||
      this.text("time") !== "" ||
      this.text("am-pm") !== "" ||
      parseDateCell(date) !== undefined
    );
  }

  /** The readings of the row whose time was just read: as a rule one, and undefined for a measure of another kind. */
  readEntries(patient: string, line: number, when: TimeCells): UntimedEntry[] | undefined {
    this.faults = [];
    const values = this.#readValues();
    if (!values) return undefined;
    const verdict = this.#readChoice("verdict", VERDICTS) ?? "unverified";
    const rhythm = this.#readChoice("rhythm", RHYTHMS);
    const [flags, symptoms, average] = [this.#readFlags(line), this.#readSymptoms(line), this.#isAverage()];
    const part = this.#slot.columns.value !== undefined;
    return values.map(({ systolic, diastolic, pulse }) => {
      const entry: LogEntry = {
        patient,
        // With a whole number here, the engine rebuilds every entry when its time is set.
        time: Number.NaN,
        utcOffsetMinutes: undefined,
        dateOnly: undefined,
        systolic,
        diastolic,
        pulse,
        verdict,
        rhythm,
        flags,
        symptoms,
        average,
        part,
        line,
      };
      return { entry, when };
    });
  }
}
