import { TableError } from "../../csv/errors.ts";
import { quote } from "../../csv/quote.ts";
import { isFree, type TableColumn } from "../columns/column.ts";
import { filledCells, holdsMostly } from "../columns/content.ts";
import { checkMapping } from "../columns/mapping.ts";
import { COULD_NAME_PEOPLE } from "../columns/people.ts";
import { findPressureColumns } from "../columns/pressure-fields.ts";
import { type LogEntry, reportImpossible } from "../entries.ts";
import type { LogColumn, TableOptions } from "../log.ts";
import type { LogReport } from "../report.ts";
import { resolveTimes } from "../times/resolve.ts";
import { parseLogHeading } from "../words/headings.ts";
import { holdsPressures } from "../words/values.ts";
import { classifyHeader, couldBeHeader, startsWithDigit } from "./header.ts";
import { hasNamedPressures, inferLayout, type LogLayout } from "./layout.ts";
import { resolvePatients } from "./patients.ts";
import { SectionReader } from "./section.ts";
import { type LogRow, splitHeader, splitRows } from "./split.ts";

/** From physiology: no log's systolics all lie here in mmHg, and most do in kPa or cmHg. */
const OTHER_UNIT_SYSTOLIC = [5, 40];
/** Set by hand, since each new layout is worked out afresh. */
const MOST_LAYOUTS = 200;

/** With no date beside them, they head a summary. */
function namesBothPressures(cells: string[]): boolean {
  return ["systolic", "diastolic"].every((field) => cells.some((cell) => parseLogHeading(cell).field === field));
}

function describeColumns(columns: TableColumn[], report: LogReport): LogColumn[] {
  const pair = findPressureColumns(columns);
  const spare = columns.filter(
    (column) => isFree(column) && !column.detail && holdsMostly(column, (cell) => holdsPressures(cell)),
  );
  for (const column of pair?.some(({ detail }) => detail) ? spare : [...spare, ...(pair ?? [])]) {
    column.detail = "its values could be pressures";
    report.addNote("A column that is left out could hold pressures. --columns can say so");
  }
  for (const { at } of columns.filter(({ detail }) => detail === COULD_NAME_PEOPLE))
    report.addNote(`If column ${at + 1} tells people apart, give --columns ${at + 1}=patient`);
  return columns
    .filter((column) => column.heading.text !== "" || column.field || filledCells(column).length > 0)
    .map(({ heading, at, field, detail }) => {
      const unit = field && heading.unit !== "mmHg" ? heading.unit : undefined;
      const details = [unit && `in ${unit}`, detail].filter(Boolean).join(", ");
      return {
        heading: heading.text.slice(0, 200),
        position: at + 1,
        ...(field && { field }),
        ...(details && { detail: details }),
      };
    });
}

/** What a table says of its dates outside their cells: a year in its title, or an order in its heading. */
function addStatedDates({ titles, slots }: LogLayout, options: TableOptions): TableOptions {
  const heading = slots[0].columns.date?.heading.text ?? "";
  const years = new Set([heading, ...titles.flatMap(({ cells }) => cells)].join(" ").match(/\b20\d\d\b/g));
  const dateOrder = /\b(dd?|tt|jj)\W?mm?\b/i.test(heading)
    ? "dmy"
    : /(?<!y\W)\bmm?\W?dd?\b/i.test(heading)
      ? "mdy"
      : undefined;
  return {
    ...options,
    dateOrder: options.dateOrder ?? dateOrder,
    year: options.year ?? (years.size === 1 ? Number([...years][0]) : undefined),
  };
}

/** A row's later readings that share a time follow it by a second each, so that their order and their number are kept. */
function separateReadings(entries: LogEntry[]): void {
  let [line, time, patient, count] = [0, 0, "", 0];
  for (const entry of entries) {
    count = entry.line === line && entry.time === time && entry.patient === patient ? count + 1 : 0;
    [line, time, patient] = [entry.line, entry.time, entry.patient];
    entry.time += 1000 * count;
  }
}

function refuseOtherUnit(entries: LogEntry[]): void {
  const systolics = entries.flatMap(({ systolic }) => systolic || []);
  const [lowest, highest] = OTHER_UNIT_SYSTOLIC;
  if (systolics.length > 0 && systolics.every((value) => value >= lowest && value <= highest))
    throw new TableError(
      `Every systolic is like ${quote(String(systolics[0]))}, too low for mmHg. Give --pressure-unit kPa or --pressure-unit cmHg.`,
    );
}

/** Reads a table from its first header on. A later header starts a new section, which may be of weights or steps. */
export function readLogTable(
  first: LogLayout,
  options: TableOptions,
  report: LogReport,
): { entries: LogEntry[]; captions: Map<number, string> } {
  checkMapping(first.columns, options);
  const { text, delimiter } = first;
  const sections = new Map([
    [first.hasHeader ? first.start.cells.join("\t") : "", new SectionReader(first, options, report)],
  ]);
  let section = sections.values().next().value;
  for (const { line, cells } of first.titles)
    if (cells.filter((cell) => /^\d\d/.test(cell)).length > 1 || cells.some((cell) => holdsPressures(cell)))
      report.addNote("Numbers above the table are left out", line);
  // By line, the rows of words that may say whose the rows under them are.
  const captions = new Map<number, string>();
  function noteCaption({ cells, line }: LogRow): void {
    const isShort = cells.filter(Boolean).length <= 2 && !cells.some(startsWithDigit) && captions.size < MOST_LAYOUTS;
    if (isShort) captions.set(line, cells.join(" "));
  }
  for (const title of first.titles) noteCaption(title);
  for (const row of splitRows(text, delimiter, first.start)) {
    if (first.hasHeader && row.line === first.start.line) continue;
    const kind = !row.isComment && couldBeHeader(row) && classifyHeader(splitHeader(row, text, delimiter), options);
    if (!kind && !startsWithDigit(row.cells[0])) noteCaption(row);
    const key = kind ? row.cells.join("\t") : "";
    if (kind === "readings" && !sections.has(key) && sections.size < MOST_LAYOUTS) {
      const layout = inferLayout({ text, delimiter, start: row, hasHeader: true, titles: [] }, options);
      if (hasNamedPressures(layout)) sections.set(key, new SectionReader(layout, options, report));
    }
    if (kind && sections.has(key)) section = sections.get(key);
    else if (delimiter !== " " && (kind === "other" || (kind && namesBothPressures(row.cells)))) section = undefined;
    else if (section) section.read(row);
    else report.addNote("A table of something else is left out", row.line);
  }
  const all = [...sections.values()].flatMap((reader) => {
    const { layout } = reader;
    const timed = resolveTimes(reader.listEntries(), addStatedDates(layout, options), report);
    const entries = resolvePatients(timed, layout.slots[0], report, options.strict);
    separateReadings(entries);
    if (!options.strict) {
      refuseOtherUnit(entries);
      reportImpossible(entries, report);
    }
    report.columns.push(...describeColumns(layout.columns, report));
    return entries;
  });
  return { entries: all, captions };
}
