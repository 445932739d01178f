import type { QualityReport } from "./schema.ts";

type Cell = string | number | null | undefined;

/**
 * Where a spreadsheet could start a cell with a formula's sign, full-width ones included. That is also after a
 * semicolon, tab or line break, since a spreadsheet set to another separator does not honour this file's quotes.
 */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])|^(?=[\t\r\n])/g;

export function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(FORMULA_START, "'");
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function rowsOf(section: string, item: string, figures: object, prefix = ""): Cell[][] {
  return Object.entries(figures).flatMap(([measure, value]) => {
    if (value === undefined) return [];
    return typeof value === "object" && value !== null
      ? rowsOf(section, item, value, `${prefix}${measure}.`)
      : [[section, item, `${prefix}${measure}`, value]];
  });
}

/** Every figure of the report, one a row, named as in the JSON. The byte-order mark tells Excel that it is UTF-8. */
export function reportToCsv({ days, totals, byKind, causes, means, weeks, devices, ...about }: QualityReport): string {
  const rows = [
    ["section", "item", "measure", "value"],
    ...rowsOf("report", "", about),
    ...rowsOf("days", "", days),
    ...rowsOf("totals", "", totals),
    ...Object.entries(byKind).flatMap(([kind, figures]) => rowsOf("byKind", kind, figures)),
    ...causes.flatMap(({ code, ...figures }) => rowsOf("causes", code, figures)),
    ...Object.entries(means).flatMap(([part, figures]) => rowsOf("means", part, figures)),
    ...weeks.flatMap(({ start, ...figures }) => rowsOf("weeks", start, figures)),
    ...devices.flatMap(({ deviceId, ...figures }) => rowsOf("devices", deviceId, figures)),
  ];
  return `\uFEFF${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`;
}
