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
function toCsv(rows: Cell[][], header = ["section", "item", "measure", "value"]): string {
  const lines = [header, ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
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
export function reportToCsv({
  days,
  totals,
  byKind,
  causes,
  means,
  weeks,
  devices,
  treatmentChanges,
  ...about
}: QualityReport): string {
  return toCsv([
    ...rowsOf("report", "", about),
    ...rowsOf("days", "", days),
    ...rowsOf("totals", "", totals),
    ...rowsByName("byKind", byKind),
    ...causes.flatMap(({ code, ...figures }) => rowsOf("causes", code, figures)),
    ...rowsByName("means", means),
    ...weeks.flatMap(({ start, ...figures }) => rowsOf("weeks", start, figures)),
    ...deviceRows(devices),
    ...treatmentChanges.flatMap(({ at, ...figures }) => rowsOf("treatmentChanges", at, figures)),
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
  control: { stayedAbove, ...control },
}: TeamReport): string {
  const { bySeverity, byRule, byPatient, ...allAlerts } = alerts;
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
    ...rowsOf("control", "", control),
    ...stayedAbove.flatMap(({ patientId, ...figures }) => rowsOf("control.stayedAbove", patientId, figures)),
    ...byPatient.flatMap(({ patientId, ...figures }) => rowsOf("alerts.byPatient", patientId, figures)),
  ]);
}

/** One row a patient, for sorting and filtering in a spreadsheet. */
export function teamPatientsToCsv({ patients, control: { stayedAbove } }: TeamReport): string {
  const stayed = new Set(stayedAbove.map(({ patientId }) => patientId));
  const columns: Record<string, (patient: TeamReport["patients"][number]) => Cell> = {
    name: ({ name }) => name,
    recordNumber: ({ recordNumber }) => recordNumber,
    birthDate: ({ birthDate }) => birthDate,
    status: ({ status }) => status,
    firstDay: ({ days }) => days.first,
    lastDay: ({ days }) => days.last,
    daysMonitored: ({ days }) => days.monitored,
    daysWithData: ({ days }) => days.withData,
    daysWithUsableData: ({ days }) => days.withUsableData,
    readingsInMean: ({ means }) => means.readings,
    meanSystolic: ({ means }) => means.systolic,
    meanDiastolic: ({ means }) => means.diastolic,
    meanPulse: ({ means }) => means.pulse,
    targetSystolic: ({ control }) => control?.target.systolic,
    targetDiastolic: ({ control }) => control?.target.diastolic,
    control: ({ control }) => control?.status,
    previousControl: ({ control }) => control?.previous?.status,
    systolicChange: ({ control }) => control?.change?.systolic,
    diastolicChange: ({ control }) => control?.change?.diastolic,
    treatmentChangedOn: ({ control }) => control?.treatmentChangedOn,
    stayedAbove: ({ patientId }) => String(stayed.has(patientId)),
    recordings: ({ recordings }) => recordings,
    unreliable: ({ unreliable }) => unreliable,
    rejected: ({ rejected }) => rejected,
    mainCause: ({ mainCause }) => mainCause?.code,
    alerts: ({ alerts }) => alerts,
    urgentAlerts: ({ urgentAlerts }) => urgentAlerts,
    mainRule: ({ mainRule }) => mainRule,
    patientId: ({ patientId }) => patientId,
  };
  return toCsv(
    patients.map((patient) => Object.values(columns).map((cellOf) => cellOf(patient))),
    Object.keys(columns),
  );
}
