import { parseDateCell, parsePeriodCell } from "../times/cells.ts";
import {
  hasNoName,
  isFree,
  keepBestRank,
  leaveOut,
  MAPPED,
  type TableColumn,
  takeByContent,
  withField,
} from "./column.ts";
import { filledCells, hasOwnClock, holdsMostly, isPlainClock, isPlainDate, isTimeOfDay, medianOf } from "./content.ts";

export function assignTimeFields(columns: TableColumn[]): void {
  for (const column of withField(columns, "date", "time", "am-pm").filter(({ rank }) => rank !== MAPPED)) {
    const isDate = (cell: string): boolean =>
      parseDateCell(cell) !== undefined && !/^(1899|1900|1970-01-01)/.test(cell);
    if (filledCells(column).some(isDate) && !holdsMostly(column, (cell) => /^\d\d?[.]\d\d$/.test(cell)))
      column.field = "date";
    else if (holdsMostly(column, parsePeriodCell) && !filledCells(column).some(isPlainClock)) column.field = "am-pm";
    else if (holdsMostly(column, column.field === "date" ? isPlainClock : isTimeOfDay)) column.field = "time";
  }
  const holdsDates = (column: TableColumn): boolean =>
    column.rank === MAPPED || filledCells(column).some((cell) => parseDateCell(cell) !== undefined);
  if (withField(columns, "month").length > 0 && !withField(columns, "date").some(holdsDates)) {
    // The date column then holds the day of the month, and one called "Day" may hold the weekday.
    for (const column of withField(columns, "date")) if (!(medianOf(column) <= 31)) leaveOut(column);
  } else {
    for (const column of withField(columns, "year", "month"))
      if (column.field === "month" && column.rank !== MAPPED) leaveOut(column);
    if (!withField(columns, "date").some(holdsDates))
      takeByContent(
        columns.find((column) => isFree(column) && holdsMostly(column, isPlainDate)),
        "date",
      );
    if (withField(columns, "date").some(holdsDates))
      for (const column of withField(columns, "date")) if (!holdsDates(column)) leaveOut(column);
  }
  // With no date to be found, a lone time column is read as one, so that its first cell is named in the refusal.
  if (withField(columns, "date").length === 0) Object.assign(withField(columns, "time")[0] ?? {}, { field: "date" });
  keepBestRank(columns, "date");

  const dates = withField(columns, "date");
  const hasClocks = withField(columns, "time").some((column) => holdsMostly(column, isTimeOfDay));
  const [full, plain] = [true, false].map((own) => dates.filter((column) => holdsMostly(column, hasOwnClock) === own));
  const chosen = full.length > 0 && !(hasClocks && plain.length > 0) ? full : plain;
  // Columns of one heading, or of one reading each, are side-by-side blocks.
  for (const column of dates)
    if (
      !chosen.includes(column) ||
      (column.heading.text !== chosen[0].heading.text && !column.heading.slot && column !== chosen[0])
    )
      leaveOut(column, "another column gives the date");
  if (chosen === full)
    for (const column of withField(columns, "time").filter(({ rank }) => rank !== MAPPED))
      leaveOut(column, "the date has its own time");
  else if (withField(columns, "time").length === 0)
    for (const column of columns)
      if (isFree(column) && hasNoName(column) && holdsMostly(column, isPlainClock)) takeByContent(column, "time");
  if (withField(columns, "am-pm").length === 0)
    takeByContent(
      columns.find(
        (column) =>
          isFree(column) &&
          !/note|comm|rem/i.test(column.heading.text) &&
          holdsMostly(column, (cell) => !cell.includes(" ") && parsePeriodCell(cell)),
      ),
      "am-pm",
    );
}
