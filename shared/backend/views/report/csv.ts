import type { QualityReport } from "./schema.ts";
import type { TeamReport } from "./team-report.ts";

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

/** The byte-order mark tells Excel that it is UTF-8. */
function toCsv(rows: Cell[][]): string {
  const lines = [["section", "item", "measure", "value"], ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  return `\uFEFF${lines.join("")}`;
}

function rowsByName(section: string, items: Record<string, object>): Cell[][] {
  return Object.entries(items).flatMap(([name, figures]) => rowsOf(section, name, figures));
}

function deviceRows(devices: QualityReport["devices"]): Cell[][] {
  return devices.flatMap(({ deviceId, causes, ...figures }) =>
    rowsOf("devices", deviceId, {
      ...figures,
      causes: Object.fromEntries(causes.map(({ code, count }) => [code, count])),
    }),
  );
}

/** Every figure of the report, one a row, named as in the JSON. */
export function reportToCsv({ days, totals, byKind, causes, means, weeks, devices, ...about }: QualityReport): string {
  return toCsv([
    ...rowsOf("report", "", about),
    ...rowsOf("days", "", days),
    ...rowsOf("totals", "", totals),
    ...rowsByName("byKind", byKind),
    ...causes.flatMap(({ code, ...figures }) => rowsOf("causes", code, figures)),
    ...rowsByName("means", means),
    ...weeks.flatMap(({ start, ...figures }) => rowsOf("weeks", start, figures)),
    ...deviceRows(devices),
  ]);
}

export function teamReportToCsv({
  team,
  days,
  totals,
  causes,
  devices,
  coaching,
  patients,
  alerts,
}: TeamReport): string {
  const { bySeverity, byRule, ...allAlerts } = alerts;
  return toCsv([
    ...rowsOf("report", "", { team }),
    ...rowsOf("days", "", days),
    ...rowsOf("totals", "", totals),
    ...causes.flatMap(({ code, ...figures }) => rowsOf("causes", code, figures)),
    ...rowsOf("alerts", "", allAlerts),
    ...rowsByName("alerts.bySeverity", bySeverity),
    ...rowsByName("alerts.byRule", byRule),
    ...coaching.flatMap(({ patientId, ...figures }) => rowsOf("coaching", patientId, figures)),
    ...patients.flatMap(({ patientId, ...figures }) => rowsOf("patients", patientId, figures)),
    ...deviceRows(devices),
  ]);
}
