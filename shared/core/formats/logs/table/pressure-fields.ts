import { hasNoName, isFree, type TableColumn, takeByContent, withField } from "./column.ts";
import { couldBePressures, holdsMostly, isUsual, medianOf } from "./content.ts";
import { holdsPressures } from "./values.ts";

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

/** Where headings do not say, values in the order that monitors show them do: systolic, diastolic, pulse. */
export function inferPressureFields(columns: TableColumn[]): void {
  if (withField(columns, "systolic", "diastolic", "value").length > 0) return;
  const isNamed = withField(columns, "pressure").length > 0;
  for (const column of columns)
    if (
      isFree(column) &&
      (!isNamed || hasNoName(column)) &&
      holdsMostly(column, (cell) => holdsPressures(cell, column.heading.unit))
    )
      takeByContent(column, "pressure");
  // Height and weight would pass for pressures, so a heading must be absent or must point to them.
  const isOpen = (column: TableColumn | undefined): column is TableColumn =>
    !!column &&
    isFree(column) &&
    (hasNoName(column) || !!column.heading.unit || column.heading.concepts.has("pressure"));
  if (withField(columns, "pressure").length === 0)
    for (let pair = findPressureColumns(columns); pair?.every(isOpen); pair = findPressureColumns(columns)) {
      const [before, after] = [columns[pair[0].at - 1], columns[pair[1].at + 1]];
      // Weight, systolic, diastolic; or diastolic, systolic, pulse.
      if (isOpen(after) && medianOf(pair[1]) > HIGHEST_LIKELY_DIASTOLIC && couldBePressures(pair[1], after)) return;
      if (
        isOpen(before) &&
        couldBePressures(pair[0], before) &&
        !(isOpen(after) && isUsual("pulse", after)) &&
        medianOf(before) > 45
      )
        return;
      takeByContent(pair[0], "systolic");
      takeByContent(pair[1], "diastolic");
      if (
        isOpen(after) &&
        !after.heading.unit &&
        isUsual("pulse", after) &&
        !couldBePressures(after, columns[after.at + 1])
      )
        takeByContent(after, "pulse");
    }
  if (withField(columns, "pulse").length > 0) return;
  for (const { at } of withField(columns, "pressure"))
    if (isOpen(columns[at + 1]) && hasNoName(columns[at + 1]) && isUsual("pulse", columns[at + 1]))
      takeByContent(columns[at + 1], "pulse");
}
