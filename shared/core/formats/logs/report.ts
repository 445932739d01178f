import { TableError } from "../csv/errors.ts";
import { LOG_LIMITS } from "../csv/limits.ts";
import type { CsvReading, Log, LogColumn, LogProblem } from "./log.ts";

const MOST_LINES_NAMED = 10;

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function checkReadingCount(count: number): void {
  if (count > LOG_LIMITS.readings)
    throw new TableError(`The log is over the limit of ${LOG_LIMITS.readings} readings. Split it.`);
}

/** Collects, as a log is read, the account of what was assumed and what was left out. */
export class LogReport {
  readonly columns: LogColumn[] = [];
  readonly problems: LogProblem[] = [];
  /** Starts each message, where a file has several tables: "Sheet 2: ". */
  prefix = "";
  readonly #place: string;
  readonly #troubled = new Set<string>();
  readonly #notes = new Map<string, { count: number; lines: number[]; last?: number }>();

  /** `place` is what a line of this format is called. */
  constructor(place: "line" | "entry" = "line") {
    this.#place = place;
  }

  /** A note that is made of many lines is given once, with the first few of them. */
  addNote(text: string, line?: number): void {
    const note = this.#notes.get(this.prefix + text) ?? { count: 0, lines: [] };
    this.#notes.set(this.prefix + text, note);
    if (line === undefined || line === note.last) return;
    note.last = line;
    if (note.count++ < MOST_LINES_NAMED) note.lines.push(line);
  }

  addProblem(line: number, fault: string, kept: boolean): void {
    const message = this.prefix + fault;
    if (this.problems.slice(-4).some((other) => other.line === line && other.message === message)) return;
    this.#troubled.add(`${this.prefix}${line}`);
    if (this.problems.push({ line, message, kept }) > LOG_LIMITS.problems)
      throw this.toError(`Over ${LOG_LIMITS.problems} rows cannot be read, so this is not a log. `);
  }

  hasProblem(line: number): boolean {
    return this.#troubled.has(`${this.prefix}${line}`);
  }

  /** The refusal of a file, which names the first of its problems. */
  toError(opening = ""): TableError {
    const [first] = this.problems.toSorted((left, right) => left.line - right.line);
    const place = this.#place === "line" ? "Line" : "Entry";
    return new TableError(`${opening}${first ? `${place} ${first.line}: ${first.message}` : ""}`.trim());
  }

  toLog(format: Log["format"], readings: CsvReading[]): Log {
    const notes = [...this.#notes].map(([text, { count, lines }]) => {
      const place = count === 1 ? this.#place : { line: "lines", entry: "entries" }[this.#place];
      const more = count > lines.length ? ` and ${count - lines.length} more` : "";
      return count === 0 ? `${text}.` : `${text}: ${place} ${lines.join(", ")}${more}.`;
    });
    const problems = this.problems.toSorted((left, right) => left.line - right.line);
    return { format, readings, columns: this.columns, notes, problems };
  }
}
