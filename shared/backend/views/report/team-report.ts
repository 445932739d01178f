import * as z from "zod";
import { groupBy } from "../../../core/group-by.ts";
import { median, quantile, roundTo } from "../../../core/signal/statistics.ts";
import { daysBetween, MINUTE_MS } from "../../../core/time/local-time.ts";
import type { Alert } from "../../../core/triage/alerts/alert.ts";
import { severitySchema } from "../../../core/triage/rules/severity.ts";
import { type Period, readRecentPeriod } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import { confirmPatients, listTeamPatients, type Patient } from "../../store/items/patients.ts";
import { mapConcurrently } from "../concurrently.ts";
import { nameOrder } from "../patient/search.ts";
import { loadQualityReport, REPORT_DAYS } from "./quality-report.ts";
import { causeSchema, meansSchema, type QualityReport, qualityReportSchema, tallySchema } from "./schema.ts";
import { addCauses, addTallies } from "./tally.ts";

/** Set by hand: one reading in four lost, and often enough that it is no accident. */
const COACHING = { discardedShare: 0.25, fewestDiscarded: 3 };

const minutesSchema = z.number().nullable();

const responseSchema = z.object({
  opened: z.number(),
  acknowledged: z.number().describe("Those that staff acknowledged, or resolved without acknowledging"),
  waiting: z.number().describe("Those that nobody has answered, and that are still open"),
  minutesToAcknowledge: z.object({ median: minutesSchema, p90: minutesSchema, longest: minutesSchema }),
});

const whoShape = { patientId: z.string(), name: z.string(), recordNumber: z.string().optional() };

export const teamReportSchema = z.object({
  team: z.string(),
  days: z.object({ first: z.string(), last: z.string(), inPeriod: z.number() }),
  totals: tallySchema,
  causes: z.array(causeSchema),
  devices: z.array(qualityReportSchema.shape.devices.element.extend(whoShape)).describe("Most discarded first"),
  coaching: z
    .array(z.object({ ...whoShape, ...tallySchema.shape, mainCause: causeSchema.optional() }))
    .describe("Patients with at least three recordings discarded, and a quarter of theirs. Worst first"),
  patients: z.array(
    z.object({
      ...whoShape,
      status: z.string(),
      days: qualityReportSchema.shape.days,
      ...tallySchema.shape,
      means: meansSchema,
      mainCause: causeSchema.optional(),
      alerts: z.number(),
    }),
  ),
  alerts: responseSchema.extend({
    bySeverity: z.record(severitySchema, responseSchema),
    byRule: z.record(z.string(), responseSchema),
  }),
});

export type TeamReport = z.infer<typeof teamReportSchema>;

interface PatientPart {
  patient: Patient;
  report: QualityReport;
  alerts: Alert[];
}

function minutesToAnswer({ openedAt, events }: Alert): number | undefined {
  const answer = events.find(({ type, by }) => by && (type === "acknowledged" || type === "resolved"));
  return answer && (Date.parse(answer.at) - Date.parse(openedAt)) / MINUTE_MS;
}

function measureResponse(alerts: Alert[]): z.infer<typeof responseSchema> {
  const minutes = alerts.flatMap((alert) => minutesToAnswer(alert) ?? []);
  const figure = (of: (values: number[]) => number): number | null =>
    minutes.length > 0 ? roundTo(of(minutes), 1) : null;
  return {
    opened: alerts.length,
    acknowledged: minutes.length,
    waiting: alerts.filter((alert) => alert.status === "open" && minutesToAnswer(alert) === undefined).length,
    minutesToAcknowledge: {
      median: figure(median),
      p90: figure((values) => quantile(values, 0.9)),
      longest: figure((values) => quantile(values, 1)),
    },
  };
}

function summarizeAlerts(alerts: Alert[]): TeamReport["alerts"] {
  const ofSeverity = (severity: string) => measureResponse(alerts.filter((alert) => alert.severity === severity));
  const byRule = [...groupBy(alerts, ({ rule }) => rule)].sort(([, one], [, other]) => other.length - one.length);
  return {
    ...measureResponse(alerts),
    bySeverity: { urgent: ofSeverity("urgent"), warning: ofSeverity("warning"), info: ofSeverity("info") },
    byRule: Object.fromEntries(byRule.map(([rule, own]) => [rule, measureResponse(own)])),
  };
}

async function loadPatientPart(services: Services, patient: Patient, asked: Partial<Period>): Promise<PatientPart[]> {
  const [report, everyAlert] = await Promise.all([
    loadQualityReport(services, patient, asked),
    queryAll<Alert>(services, patientAlertsQuery(patient.id)),
  ]);
  const alerts = everyAlert.filter(({ openedAt }) => openedAt >= report.from && openedAt <= report.to);
  const wasEnrolled = patient.enrolledAt <= report.to && (patient.dischargedAt ?? report.to) >= report.from;
  return wasEnrolled || report.devices.length > 0 || alerts.length > 0 ? [{ patient, report, alerts }] : [];
}

const identify = ({ id, name, recordNumber }: Patient) => ({ patientId: id, name, recordNumber });

const byDiscardedShare = (one: TeamReport["totals"], other: TeamReport["totals"]): number =>
  (other.discardedShare ?? 0) - (one.discardedShare ?? 0) || other.recordings - one.recordings;

function needsCoaching({ unreliable, discardedShare }: TeamReport["totals"]): boolean {
  return unreliable >= COACHING.fewestDiscarded && (discardedShare ?? 0) >= COACHING.discardedShare;
}

/** The sum of the reports of the patients who are in the team now. Each patient's dates are in their own time zone. */
export async function loadTeamReport(services: Services, team: string, asked: Partial<Period>): Promise<TeamReport> {
  const inUtc = readRecentPeriod(asked, { days: REPORT_DAYS, now: services.now(), timeZone: "UTC" });
  const ids = (await listTeamPatients(services, [team])).map(({ id }) => id);
  const members = [...(await confirmPatients(services, [team], ids)).values()];
  members.sort((one, other) => (nameOrder(one) < nameOrder(other) ? -1 : 1));
  const parts = (await mapConcurrently(members, (patient) => loadPatientPart(services, patient, asked))).flat();
  const spans = parts.map(({ report }) => report.days);
  const first =
    spans
      .map((days) => days.first)
      .sort()
      .at(0) ?? inUtc.from.slice(0, 10);
  const last =
    spans
      .map((days) => days.last)
      .sort()
      .at(-1) ?? inUtc.to.slice(0, 10);
  const patients = parts.map(({ patient, report, alerts }) => ({
    ...identify(patient),
    status: patient.status,
    days: report.days,
    ...report.totals,
    means: report.means.all,
    mainCause: report.causes.at(0),
    alerts: alerts.length,
  }));
  return teamReportSchema.parse({
    team,
    days: { first, last, inPeriod: daysBetween(first, last) + 1 },
    totals: addTallies(patients),
    causes: addCauses(parts.flatMap(({ report }) => report.causes)),
    devices: parts
      .flatMap(({ patient, report }) => report.devices.map((device) => ({ ...device, ...identify(patient) })))
      .sort(byDiscardedShare),
    coaching: patients.filter(needsCoaching).sort(byDiscardedShare),
    patients,
    alerts: summarizeAlerts(parts.flatMap(({ alerts }) => alerts)),
  });
}
