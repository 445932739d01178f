import { holdsPressures } from "../words/values.ts";
import { hasNoName, isFree, RANGE_END, type TableColumn, takeByContent, withField } from "./column.ts";
import { couldBePressures, holdsMostly, isUsual, medianOf } from "./content.ts";

/** From physiology: a middle value above this, beside two more that could be pressures, may well be the systolic. */
const HIGHEST_LIKELY_DIASTOLIC = 105;

/** The first two neighbours that could be a systolic and a diastolic. */
export function findPressureColumns(columns: TableColumn[]): [TableColumn, TableColumn] | undefined {
  const free = columns.filter(isFree);
  const upper = free.find(
    (column) => free.includes(columns[column.at + 1]) && couldBePressures(column, columns[column.at + 1]),
  );
  return upper && [upper, columns[upper.at + 1]];
}

/** Height and weight would pass for pressures, so a heading must be absent or must point to them. */
function isOpen(column: TableColumn | undefined): column is TableColumn {
  if (!column || !isFree(column) || column.detail === RANGE_END) return false;
  return hasNoName(column) || column.heading.unit !== undefined || column.heading.concepts.has("pressure");
}

function couldBePulse(columns: TableColumn[], at: number): boolean {
  const column = columns[at];
  return (
    isOpen(column) && !column.heading.unit && isUsual("pulse", column) && !couldBePressures(column, columns[at + 1])
  );
}

/** Takes each run of systolic, diastolic and pulse, which is the order that monitors show, unless it could be another. */
function takeSeparatePressures(columns: TableColumn[]): void {
  for (let pair = findPressureColumns(columns); pair?.every(isOpen); pair = findPressureColumns(columns)) {
    const [upper, lower] = pair;
    const [before, after] = [columns[upper.at - 1], columns[lower.at + 1]];
    const hasPulse = couldBePulse(columns, lower.at + 1);
    const weightFirst = isOpen(after) && medianOf(lower) > HIGHEST_LIKELY_DIASTOLIC && couldBePressures(lower, after);
    const diastolicFirst = isOpen(before) && couldBePressures(upper, before) && !hasPulse;
    if (weightFirst || diastolicFirst) return;
    takeByContent(upper, "systolic");
    takeByContent(lower, "diastolic");
    if (hasPulse) takeByContent(after, "pulse");
  }
}

/** Finds the pressures by their values, where no heading names them. */
export function inferPressureFields(columns: TableColumn[]): void {
  if (withField(columns, "systolic", "diastolic", "value").length > 0) return;
  const isNamed = withField(columns, "pressure").length > 0;
  for (const column of columns.filter(isFree).filter((one) => !isNamed || hasNoName(one)))
    if (holdsMostly(column, (cell) => holdsPressures(cell, column.heading.unit))) takeByContent(column, "pressure");
  if (withField(columns, "pressure").length === 0) takeSeparatePressures(columns);
  if (withField(columns, "pulse").length > 0) return;
  for (const { at } of withField(columns, "pressure"))
    if (couldBePulse(columns, at + 1) && hasNoName(columns[at + 1])) takeByContent(columns[at + 1], "pulse");
}
