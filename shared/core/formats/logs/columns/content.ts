import { median } from "../../../signal/statistics.ts";
import { isGap } from "../../csv/numbers.ts";
import { parseClockCell, parseDateCell, parsePeriodCell } from "../times/cells.ts";
import { parseValue } from "../words/values.ts";
import type { TableColumn } from "./column.ts";

/** From physiology: where the middle of one person's, or one clinic's, home readings can lie. */
const USUAL = { systolic: [85, 210], diastolic: [45, 125], pulse: [35, 130], leastPulsePressure: 15 } as const;
/** Set by hand: a column holds what most of its cells do, whatever slips are in the rest. */
const MOST_CELLS = 0.6;

export const filledCells = ({ sample }: TableColumn): string[] => sample.filter((cell) => !isGap(cell));

export function holdsMostly(column: TableColumn, test: (cell: string) => unknown): boolean {
  const cells = filledCells(column);
  return cells.length > 0 && cells.filter(test).length >= MOST_CELLS * cells.length;
}

const isBareNumber = (cell: string): boolean => /^\d{1,7}([.,]\d+)?$/.test(cell);

/** With no heading to say so, a short number is not taken for a spreadsheet's day, or for a time such as 930. */
export const isPlainDate = (cell: string): boolean => !isBareNumber(cell) && parseDateCell(cell) !== undefined;
export const isPlainClock = (cell: string): boolean => !isBareNumber(cell) && parseClockCell(cell) !== undefined;
export const isTimeOfDay = (cell: string): boolean => Boolean(parseClockCell(cell) ?? parsePeriodCell(cell));

export function hasOwnClock(cell: string): boolean {
  const date = parseDateCell(cell);
  return typeof date === "number" || (date?.secondsOfDay ?? 0) > 0;
}

function valuesOf({ sample, heading }: TableColumn): number[] {
  return sample.map((cell) => parseValue(cell, heading.unit));
}

export function medianOf(column: TableColumn): number {
  return median(valuesOf(column).filter((value) => Number.isFinite(value) && value > 0));
}

export function isUsual(sign: "systolic" | "diastolic" | "pulse", column: TableColumn | undefined): boolean {
  if (!column || !holdsMostly(column, (cell) => Number.isFinite(parseValue(cell)))) return false;
  return medianOf(column) >= USUAL[sign][0] && medianOf(column) <= USUAL[sign][1];
}

export function couldBePressures(upper: TableColumn | undefined, lower: TableColumn | undefined): boolean {
  if (!upper || !lower || !isUsual("systolic", upper) || !isUsual("diastolic", lower)) return false;
  const lowers = valuesOf(lower);
  const gaps = valuesOf(upper).map((value, row) => value - lowers[row]);
  return median(gaps.filter(Number.isFinite)) >= USUAL.leastPulsePressure;
}
