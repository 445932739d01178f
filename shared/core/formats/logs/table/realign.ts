import { isPossibleValue } from "../../../recording/possible-values.ts";
import { isGap } from "../../csv/numbers.ts";
import type { TableColumn } from "../columns/column.ts";
import { filledCells, holdsMostly, isPlainClock, isTimeOfDay } from "../columns/content.ts";
import { ERROR_CODES } from "../entries.ts";
import { parseDateCell } from "../times/cells.ts";
import { parsePressures, parseValue } from "../words/values.ts";

/**
 * Set by hand. One slip of a delimiter spoils two cells or more, and any other slip only its own. Wider tables are
 * written by programs.
 */
const REALIGN = { fewestMended: 2, widest: 40, longestSplit: 40, filledShare: 0.6 };
/** What may have stood where the delimiter was typed. */
const JOINERS = [", ", ".", ":", "/", "-"];
const READING_FIELD = /^(patient|date|time|systolic|diastolic|pressure|pulse)$/;

const isBareNumber = (cell: string): boolean => /^[\d./]+$/.test(cell);

/** Whether a filled cell is of the kind that a column holds. */
function createKindTest(column: TableColumn): (cell: string) => boolean {
  const { field, heading } = column;
  if (field === "systolic" || field === "diastolic" || field === "pulse") {
    const isPossible = (cell: string): boolean =>
      isPossibleValue(field, (!heading.unit && Number(cell)) || parseValue(cell, heading.unit));
    return holdsMostly(column, isPossible) ? (cell) => isPossible(cell) && !/\.\d{2,3}$/.test(cell) : () => true;
  }
  if (field === "pressure") return (cell) => parsePressures(cell) !== undefined;
  if (field === "date" || field === "time") {
    const hasYears = holdsMostly(column, (cell) => /\d{4}/.test(cell));
    const parses =
      field === "date"
        ? (cell: string) => parseDateCell(cell) !== undefined && (!hasYears || /\d{4}|\d\D+\d+\D+\d/.test(cell))
        : holdsMostly(column, isPlainClock)
          ? (cell: string) => isTimeOfDay(cell) && !/^\d+$/.test(cell)
          : isTimeOfDay;
    if (!holdsMostly(column, parses)) return () => true;
    // Parsing is slow, and the digits hardly matter here: a cell fits if it is shaped like the last that did.
    let shape = /^$/;
    return (cell) => {
      if (shape.test(cell)) return true;
      if (!parses(cell)) return false;
      shape = new RegExp(
        `^${cell
          .replace(/[^\w ]/g, "\\$&")
          .replace(/\d+/g, ({ length }) => `\\d{${length > 2 ? length : "1,2"}}`)
          .replace(/[a-z]{3,}/gi, "[a-z]+")}$`,
        "i",
      );
      return true;
    };
  }
  const holdsNumbers = filledCells(column).filter(isBareNumber).length > Math.max(1, 0.1 * column.sample.length);
  if (!holdsNumbers) return (cell) => !isBareNumber(cell);
  return holdsMostly(column, isBareNumber) ? (cell) => !/^\p{L}{3}/u.test(cell) : () => true;
}

/** Every row that one delimiter more, or one fewer, would make of these cells. */
function listSlips(cells: string[]): string[][] {
  return cells.flatMap((cell, at) => {
    const next = cells[at + 1] ?? "";
    const joined = cell && next ? JOINERS.map((joiner) => cell + joiner + next) : [];
    // Nothing stood there if it parts the digits of one value.
    if (joined.length === 0 || /^[1-9]\d{1,2}$/.test(cell + next)) joined.push(cell + next);
    const cuts = cell.length > REALIGN.longestSplit ? [] : [...cell.matchAll(/(?<=\d)[\s.,;/]+(?=\d)/g)];
    return [
      ...joined.map((one) => cells.toSpliced(at, 2, one)),
      ...cuts.map(({ index, 0: cut }) => cells.toSpliced(at, 1, cell.slice(0, index), cell.slice(index + cut.length))),
      cells.toSpliced(at, 0, ""),
    ];
  });
}

/** Finds the rows whose cells have moved into the wrong columns, by what each column's other cells are like. */
export class Realigner {
  readonly #columns: { fits(cell: string): boolean; isFilled: boolean; field: string }[];

  constructor(columns: TableColumn[]) {
    this.#columns = columns.map((column) => ({
      fits: createKindTest(column),
      isFilled: filledCells(column).length >= REALIGN.filledShare * column.sample.length,
      field: column.field ?? "",
    }));
  }

  /** Whether the date, the time or a pressure is not of its kind. */
  hasMisplacedValue(cells: string[]): boolean {
    return this.#columns.some(
      ({ fits, field }, at) =>
        /^(date|time)$|stolic|pressure/.test(field) && !isGap(cells[at] ?? "") && !fits(cells[at]),
    );
  }

  /** How many cells are of the wrong kind, and how many are missing from columns that are usually filled. */
  #countMisfits(cells: string[]): { wrong: number; total: number } {
    let [wrong, missing] = [cells.slice(this.#columns.length).some(isBareNumber) ? 1 : 0, 0];
    for (const [at, { fits, isFilled }] of this.#columns.entries()) {
      if (!cells[at]) missing += Number(isFilled);
      else if (!fits(cells[at]) && !isGap(cells[at])) wrong++;
    }
    return { wrong, total: wrong + missing };
  }

  /** The row as it was meant, `"unclear"` if its cells have moved and there is no one way back, or else undefined. */
  realign(cells: string[]): string[] | "unclear" | undefined {
    if (Math.max(this.#columns.length, cells.length) > REALIGN.widest) return undefined;
    if (
      cells.length <= this.#columns.length &&
      cells.every((cell, at) => !cell || this.#columns[at].fits(cell) || ERROR_CODES.has(Number(cell)))
    )
      return undefined;
    const written = this.#countMisfits(cells);
    if (written.wrong === 0 || written.total < REALIGN.fewestMended) return undefined;
    const slips = listSlips(cells).map((row) => ({ row, ...this.#countMisfits(row) }));
    const fewest = Math.min(...slips.map(({ total }) => total));
    // An empty cell is what a slip leaves behind, so mending one of the two faults is enough if none is then wrong.
    const isMended = ({ total, wrong }: (typeof slips)[number]): boolean =>
      total === fewest &&
      total <= written.total - (wrong === 0 && this.hasMisplacedValue(cells) ? 1 : REALIGN.fewestMended);
    const best = slips.filter(isMended);
    const sound = best.filter(({ wrong }) => wrong === 0);
    const valuesOf = (row: string[]): string =>
      this.#columns
        .map(({ field }, at) => (READING_FIELD.test(field) ? (row[at] ?? "").replace(/[^\p{L}\d]/gu, "") : ""))
        .join();
    if (best.length === 0) return undefined;
    return new Set(sound.map(({ row }) => valuesOf(row))).size === 1 ? sound[0].row : "unclear";
  }
}
