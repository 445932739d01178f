import { isUtf8 } from "node:buffer";
import { groupBy } from "../../group-by.ts";
import { decodeAs, toUtf8 } from "../bytes/encoding.ts";
import { TableError } from "../csv/errors.ts";
import { quote } from "../csv/quote.ts";
import { findFirstFrom, type LogEntry, toReadings } from "./entries.ts";
import { type Log, type TableOptions, UNNAMED_PATIENT } from "./log.ts";
import { checkReadingCount, LogReport } from "./report.ts";
import type { LogLayout } from "./table/layout.ts";
import { readLogTable } from "./table/read.ts";
import { explainNoLayout, findNamedLayout, findUnnamedLayout } from "./table/search.ts";
import { findPerson } from "./words/lookup.ts";

/** A text file, a sheet of a workbook, or a file in a zip. */
export interface LogText {
  name: string;
  bytes: Uint8Array;
}

interface LogTable {
  name: string;
  entries: LogEntry[];
}

/** What Windows saves in, in the countries whose headings are known. A header that reads as words proves which it is. */
const CODE_PAGES = ["shift_jis", "gb18030", "big5", "euc-kr", "windows-1251", "windows-1250"];

function findLayoutInAnyCodePage({ bytes }: LogText, options: TableOptions): LogLayout | undefined {
  const layout = findNamedLayout(toUtf8(bytes), options);
  if (layout || isUtf8(bytes)) return layout;
  for (const codePage of CODE_PAGES) {
    const other = findNamedLayout(decodeAs(bytes, codePage), options);
    if (other) return other;
  }
  return undefined;
}

/** Set by hand: the share of the shorter of two blocks of rows that the other must also cover. */
const SHARED_SPAN = 0.5;

function spanOf(entries: LogEntry[]): [first: number, last: number] {
  const times = Float64Array.from(entries, ({ time }) => time).sort();
  return [times[0], times[times.length - 1]];
}

/** Tables that name nobody are one patient's if they follow each other in time, as a sheet for each month does. */
function separateOverlapping(tables: LogTable[], report: LogReport): void {
  const unnamed = tables.filter(({ entries }) => entries[0]?.patient === UNNAMED_PATIENT);
  const spans = unnamed.map(({ entries }) => spanOf(entries)).sort(([left], [right]) => left - right);
  if (spans.every(([first], at) => at === 0 || first >= spans[at - 1][1])) return;
  for (const { name, entries } of unnamed) for (const entry of entries) entry.patient = name;
  report.addNote("The tables name nobody and cover the same days, so each is read as another patient's");
}

/** A name above some rows starts another person's table, if they cover the same days again. A remark's rows go on. */
function splitAtCaptions({ name, entries }: LogTable, remarks: Map<number, string>): LogTable[] {
  if (remarks.size < 2 || entries[0]?.patient !== UNNAMED_PATIENT) return [{ name, entries }];
  const captions = new Map(
    [...remarks].map(([line, text]) => [line, findPerson(text)] as const).filter(([, person]) => person),
  );
  const lines = [...captions.keys()].map((time) => ({ time }));
  const blocks = groupBy(
    entries.toSorted((left, right) => left.line - right.line),
    ({ line }) => captions.get(lines[findFirstFrom(lines, line) - 1]?.time) ?? "",
  );
  if (blocks.size < 2 || blocks.has("")) return [{ name, entries }];
  const people: (LogTable & { span: [number, number] })[] = [];
  for (const [caption, block] of blocks) {
    const [[first, last], above] = [spanOf(block), people.at(-1)];
    const [from, to] = above?.span ?? [first, last];
    const isAgain = Math.min(last, to) - Math.max(first, from) > SHARED_SPAN * Math.min(last - first, to - from);
    if (isAgain || !above) people.push({ name: caption, entries: block, span: [first, last] });
    else {
      for (const entry of block) above.entries.push(entry);
      above.span = [Math.min(first, from), Math.max(last, to)];
    }
  }
  return people.length > 1 ? people : [{ name, entries }];
}

/** Reads every text that holds a table of readings. Values alone identify one only where no header names any. */
export function readLogTables(texts: LogText[], options: TableOptions, format: "table" | "json" = "table"): Log {
  let layouts = texts.map((text) => findLayoutInAnyCodePage(text, options));
  if (!layouts.some(Boolean)) layouts = texts.map(({ bytes }) => findUnnamedLayout(toUtf8(bytes), options));
  const count = layouts.filter(Boolean).length;
  if (count === 0) {
    const largest = texts.reduce(
      (best, text) => (text.bytes.length > best.length ? text.bytes : best),
      new Uint8Array() as Uint8Array,
    );
    throw explainNoLayout(toUtf8(largest), options);
  }
  if (count > 1 && options.strict) throw new TableError(`${count} sheets hold readings. Put them all on one sheet.`);
  const report = new LogReport(format === "json" ? "entry" : "line");
  const tables = texts.flatMap(({ name, bytes }, at) => {
    const layout = layouts[at];
    report.prefix = count > 1 && layout ? `in ${quote(name)}, ` : "";
    if (!layout && bytes.length > 0) report.addNote(`${quote(name)} holds no table of readings, and is left out`);
    // JSON has no header of its own, so its first entry is number 1.
    if (layout && format === "json") layout.start.line = 0;
    if (!layout) return [];
    const { entries, captions } = readLogTable(layout, options, report);
    return splitAtCaptions({ name, entries }, captions);
  });
  report.prefix = "";
  separateOverlapping(tables, report);
  const entries = tables.flatMap((table) => table.entries);
  if (entries.some(({ patient }) => patient === UNNAMED_PATIENT))
    report.addNote("The log names nobody, so it is read as one patient's");
  checkReadingCount(entries.length);
  if (entries.length === 0 && report.problems.length > 0) throw report.toError("No row can be read. ");
  return report.toLog(format, toReadings(entries, report));
}
