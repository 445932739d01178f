import { POSSIBLE_VALUES } from "../../../recording/possible-values.ts";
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

const isUnmapped = ({ rank }: TableColumn): boolean => rank !== MAPPED;

/** A spreadsheet gives a time of day the date on which its calendar starts, which is no date of a reading. */
const isRealDate = (cell: string): boolean =>
  parseDateCell(cell) !== undefined && !/^(1899|1900|1970-01-01)/.test(cell);

const holdsDates = (column: TableColumn): boolean =>
  column.rank === MAPPED || filledCells(column).some((cell) => parseDateCell(cell) !== undefined);

/** "Time" may head full dates, clocks or parts of the day, and so may "Date" and "When". The cells say which. */
function sortByContent(column: TableColumn): void {
  const cells = filledCells(column);
  if (cells.some(isRealDate)) column.field = "date";
  else if (holdsMostly(column, parsePeriodCell) && !cells.some(isPlainClock)) column.field = "am-pm";
  else if (holdsMostly(column, column.field === "date" ? isPlainClock : isTimeOfDay)) column.field = "time";
}

/** Times such as 930 with no heading: each is a time of day, and most are too large for a pressure. */
function holdsDigitClocks(column: TableColumn): boolean {
  const isDigitClock = (cell: string): boolean => /^\d{3,4}$/.test(cell) && isTimeOfDay(cell);
  return hasNoName(column) && filledCells(column).every(isDigitClock) && medianOf(column) > POSSIBLE_VALUES.systolic[1];
}

function findDateColumns(columns: TableColumn[]): void {
  const hasDates = (): boolean => withField(columns, "date").some(holdsDates);
  if (!hasDates() && withField(columns, "month").length > 0) {
    // The date column then holds the day of the month, and one called "Day" may hold the weekday.
    for (const column of withField(columns, "date")) if (!(medianOf(column) <= 31)) leaveOut(column);
    return;
  }
  for (const column of withField(columns, "month").filter(isUnmapped)) leaveOut(column);
  const unnamed = hasDates() ? [] : columns.filter((column) => isFree(column) && holdsMostly(column, isPlainDate));
  // A reading may be filed days after it was taken.
  takeByContent(unnamed.find(({ heading }) => !heading.concepts.has("filed")) ?? unnamed[0], "date");
  if (hasDates()) for (const column of withField(columns, "date")) if (!holdsDates(column)) leaveOut(column);
  // With no date to be found, a time column is read as one, so that its first cell is named in the refusal.
  const [time] = withField(columns, "time");
  if (time && withField(columns, "date").length === 0) time.field = "date";
}

/** Prefers a day beside a clock, then a date with its own time, then a day alone. Says whether it chose the second. */
function chooseDateColumns(columns: TableColumn[]): boolean {
  const dates = withField(columns, "date");
  const timed = dates.filter((column) => holdsMostly(column, hasOwnClock));
  const days = dates.filter((column) => !timed.includes(column));
  const hasClocks = withField(columns, "time").some((column) => holdsMostly(column, isTimeOfDay));
  const chosen = timed.length === 0 || (hasClocks && days.length > 0) ? days : timed;
  // Blocks of readings side by side each have a date, under one heading or one that names its block.
  const isBlock = ({ heading }: TableColumn): boolean => heading.text === chosen[0].heading.text || heading.slot !== "";
  for (const column of dates)
    if (!chosen.includes(column) || !isBlock(column)) leaveOut(column, "another column gives the date");
  return chosen === timed;
}

/** Decides which columns give the date, the clock and the part of the day. */
export function assignTimeFields(columns: TableColumn[]): void {
  for (const column of withField(columns, "date", "time", "am-pm").filter(isUnmapped)) sortByContent(column);
  findDateColumns(columns);
  keepBestRank(columns, "date");
  if (chooseDateColumns(columns)) {
    for (const column of withField(columns, "time").filter(isUnmapped)) leaveOut(column, "the date has its own time");
  } else if (withField(columns, "time").length === 0) {
    // Under an unknown heading, clocks may be bedtimes. Just after the date, they are the readings'.
    const couldBeClock = (column: TableColumn): boolean =>
      hasNoName(column) || columns[column.at - 1]?.field === "date";
    for (const column of columns.filter(isFree).filter(couldBeClock))
      if (holdsMostly(column, isPlainClock) || holdsDigitClocks(column)) takeByContent(column, "time");
  }
  if (withField(columns, "am-pm").length > 0) return;
  const isPeriodWord = (cell: string): boolean =>
    cell.length > 1 && !cell.includes(" ") && parsePeriodCell(cell) !== undefined;
  takeByContent(
    columns.filter(isFree).find((column) => holdsMostly(column, isPeriodWord)),
    "am-pm",
  );
}
