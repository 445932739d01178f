import type { Result } from "../../quality/result.ts";
import type { MonitorFlag } from "../../recording/recording.ts";
import type { PressureUnit } from "./units.ts";

/** One past reading, from a log of any format. */
export interface CsvReading {
  patient: string;
  /** Milliseconds since 1970. */
  time: number;
  /** As written, or that of the row's own zone. Absent where the log gives neither. */
  utcOffsetMinutes?: number;
  systolic?: number;
  diastolic?: number;
  pulse?: number;
  verdict: Result["verdict"];
  rhythm?: Result["rhythm"];
  flags?: MonitorFlag[];
  symptoms?: string[];
  /** Set on a mean of other readings of the log, which must not count beside them. */
  average?: boolean;
  /** Set where the row had no usable time. `time` is then that of a neighbouring row. */
  clock?: "missing";
  /** In JSON, the place of its entry, from 1. */
  line: number;
}

/** What a column of a log can hold. */
export const LOG_FIELDS = [
  "patient",
  "date",
  "time",
  "am-pm",
  "time-zone",
  "year",
  "month",
  "minute",
  "systolic",
  "diastolic",
  "pressure",
  "pulse",
  "unit",
  "verdict",
  "rhythm",
  "irregular-pulse",
  "body-movement",
  "cuff-loose",
  "position",
  "flags",
  "average",
  "symptoms",
  "measure",
  "value",
] as const;

export type LogField = (typeof LOG_FIELDS)[number];

/** The patient of a log that names nobody. */
export const UNNAMED_PATIENT = "patient";

export interface LogOptions {
  /** For times with no UTC offset. UTC by default. */
  timeZone?: string;
  /** For dates such as 01/02/2026, where nothing in the file settles it. */
  dateOrder?: "dmy" | "mdy";
  /** The year of the first date, where the dates have none. */
  year?: number;
  /** The unit of pressures where the file gives none. mmHg by default. */
  pressureUnit?: PressureUnit;
  /** What columns hold: a field for each in order, or for some by heading or by position from 1. */
  columns?: readonly (LogField | "skip")[] | Readonly<Record<string, LogField | "skip">>;
}

export interface TableOptions extends LogOptions {
  /** As `readReadingsCsv` reads, which has no notes to own up to a guess in. A dated row with no values is a reading. */
  strict?: boolean;
}

/** How one column of a table, or one kind of record in an export, was read. */
export interface LogColumn {
  heading: string;
  /** From 1. Absent where the log is no table. */
  position?: number;
  /** Absent if it was left out. */
  field?: LogField;
  /** Such as "kPa" or "reading 2 of the row", or why it was left out. */
  detail?: string;
}

/** A row that could not be read in full. */
export interface LogProblem {
  line: number;
  /** Whole sentences that name the value and the fix. */
  message: string;
  /** Whether the legible part of the row is among the readings. */
  kept: boolean;
}

/** Past readings, with an account of everything in the file that is not among them. */
export interface Log {
  format: "table" | "json" | "apple-health" | "fhir";
  /** In file order, in mmHg. Error codes are left in, for the rules to screen. Two may share a line, or a time. */
  readings: CsvReading[];
  columns: LogColumn[];
  /** What was assumed about the whole file. */
  notes: string[];
  problems: LogProblem[];
}
