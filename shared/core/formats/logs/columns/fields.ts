import { SIGN_OF_CODE } from "../fhir.ts";
import { LOG_FIELDS, type LogOptions } from "../log.ts";
import { type LogHeading, parseLogHeading } from "../words/headings.ts";
import { findCellMeaning } from "../words/lookup.ts";
import { parsePressures, parseValue } from "../words/values.ts";
import {
  isFree,
  keepBestRank,
  leaveOut,
  MAPPED,
  RANGE_END,
  SAMPLE_ROWS,
  type TableColumn,
  takeByContent,
  withField,
} from "./column.ts";
import { couldBePressures, filledCells, holdsMostly, isPlainDate, isTimeOfDay, isUsual, medianOf } from "./content.ts";
import { applyMapping } from "./mapping.ts";
import { findPeopleColumn } from "./people.ts";
import { inferPressureFields } from "./pressure-fields.ts";
import { assignTimeFields } from "./time-fields.ts";

export function findMeasureField(cell: string): LogHeading["field"] {
  const field = SIGN_OF_CODE.get(cell) ?? parseLogHeading(cell.replace(/^HK\w+Identifier/, "")).field;
  return field && ["systolic", "diastolic", "pressure", "pulse"].includes(field) ? field : undefined;
}

/** A column such as "Type" or "Mode", whose cells may say "average", or one headed "Average" that says yes or no. */
function marksAverages(column: TableColumn): boolean {
  const { concepts, isBare } = column.heading;
  if (concepts.has("type"))
    return column.sample.length >= SAMPLE_ROWS / 2 || column.sample.some((cell) => findCellMeaning(cell) === "average");
  return (
    isBare && concepts.has("average") && holdsMostly(column, (cell) => /^(yes|no)$/.test(findCellMeaning(cell) ?? ""))
  );
}

/** What a column's cells must be like for an everyday word in its heading to be believed: "Dia" is Spanish for day. */
function fitsField(column: TableColumn, rivals: number): boolean {
  const cells = filledCells(column);
  const { field, rank } = column;
  if (cells.length === 0) return field !== "measure";
  if (field === "pressure")
    return (
      cells.some((cell) => parsePressures(cell)) ||
      (rivals === 1 && !Number.isFinite(parseValue(cells[0])) && !isPlainDate(cells[0]))
    );
  if (field === "am-pm") return holdsMostly(column, isTimeOfDay);
  if (field === "measure") return column.sample.length >= SAMPLE_ROWS / 2 || cells.some(findMeasureField);
  if (field !== "systolic" && field !== "diastolic" && field !== "pulse") return true;
  return (
    (rank === 0 && rivals === 1) ||
    isUsual(field, column) ||
    (rank <= 1 && medianOf(column) > 31) ||
    !!column.heading.unit
  );
}

/** Beside a "Min systolic", "Max systolic" is the end of a range. With "Min diastolic" it would make up a reading. */
function leaveOutRanges(columns: TableColumn[]): void {
  for (const sign of ["systolic", "diastolic"] as const) {
    const ends = (["upper", "lower"] as const).map((end) =>
      columns.filter(({ heading: { concepts }, rank }) => rank !== MAPPED && concepts.has(sign) && concepts.has(end)),
    );
    const isRange = ends[0].some((column) => !ends[1].includes(column)) && ends[1].length > 0;
    if (isRange) for (const column of ends.flat()) leaveOut(column, RANGE_END);
  }
}

/** Whatever their headings, a column whose cells say "systolic" and "diastolic" names the numbers of another. */
function findMeasureColumns(columns: TableColumn[]): void {
  const names = ({ sample, rank }: TableColumn): boolean =>
    rank !== MAPPED &&
    ["systolic", "diastolic"].every((field) => sample.some((cell) => findMeasureField(cell) === field));
  const measure = withField(columns, "systolic", "pressure").length === 0 ? columns.find(names) : undefined;
  if (!measure) return;
  for (const other of withField(columns, "measure")) if (other !== measure) leaveOut(other);
  if (measure.field !== "measure") takeByContent(measure, "measure");
  const rowsOf = (column: TableColumn, field: string): TableColumn => ({
    ...column,
    sample: column.sample.filter((_, row) => findMeasureField(measure.sample[row]) === field),
  });
  const fits = (column: TableColumn): boolean =>
    isFree(column) && couldBePressures(rowsOf(column, "systolic"), rowsOf(column, "diastolic"));
  if (withField(columns, "value").length === 0) takeByContent(columns.find(fits), "value");
}

/** Decides what each column holds: by the user's word, else by its heading, else by its cells. */
export function assignFields(headings: LogHeading[], sample: string[][], options: LogOptions): TableColumn[] {
  const columns = headings.map((heading, at): TableColumn => {
    const { field, rank } = heading;
    return { at, heading, field, rank, sample: sample.map((cells) => cells[at] ?? "") };
  });
  applyMapping(columns, options);
  const misfits = columns.filter(
    (column) => column.field && column.rank !== MAPPED && !fitsField(column, withField(columns, column.field).length),
  );
  for (const column of misfits) leaveOut(column);
  leaveOutRanges(columns);
  findMeasureColumns(columns);
  // One value a row is read only where no column is a pressure of its own.
  const isLong =
    withField(columns, "systolic", "pressure").length === 0 &&
    withField(columns, "measure").length * withField(columns, "value").length > 0;
  if (!isLong) for (const column of withField(columns, "measure", "value")) leaveOut(column);
  assignTimeFields(columns);
  for (const field of LOG_FIELDS) keepBestRank(columns, field);
  inferPressureFields(columns);
  findPeopleColumn(columns);
  for (const column of columns.filter(isFree))
    if (marksAverages(column)) Object.assign(column, { field: "average", detail: undefined });
  return columns;
}
