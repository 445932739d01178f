import * as z from "zod";
import { groupBy } from "../../../core/group-by.ts";
import { daysBetween, localTimeOf } from "../../../core/time/local-time.ts";
import type { Alert } from "../../../core/triage/alerts/alert.ts";
import type { PolicyOverrides } from "../../../core/triage/policy.ts";
import { toUtc } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { withWholeHistory } from "../../store/items/alert-history.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import { loadRecordings } from "../../store/items/current-recordings.ts";
import { confirmPatients, listTeamPatients, type Patient } from "../../store/items/patients.ts";
import { getPolicyChange } from "../../store/items/policies.ts";
import { mapConcurrently } from "../concurrently.ts";
import { nameOrder } from "../patient/search.ts";
import { alertResponseSchema, measureResponse, rankByRule } from "./alert-response.ts";
import {
  controlCountsSchema,
  countControl,
  findTarget,
  judgeControl,
  type PatientControl,
  patientControlSchema,
} from "./control.ts";
import { type AskedPeriod, buildQualityReport, loadReportInput, readReportPeriod } from "./quality-report.ts";
import { causeSchema, meansSchema, qualityReportSchema, type Tally, tallySchema } from "./schema.ts";
import { addCauses, addTallies } from "./tally.ts";

/** Set by hand: one reading in four lost, and often enough that it is no accident. */
const COACHING = { failedShare: 0.25, fewestFailed: 3 };

const MOST_ALERTING_PATIENTS = 10;

const whoShape = { patientId: z.string(), name: z.string(), recordNumber: z.string().optional() };

export const teamReportSchema = z.object({
  team: z.string(),
  days: z
    .object({ first: z.string(), last: z.string(), inPeriod: z.number() })
    .describe("The dates of most patients. Each patient has their own"),
  control: controlCountsSchema.extend({
    previous: controlCountsSchema.describe("The same patients, over as many days just before the period"),
    change: controlCountsSchema.describe("Each count, less the previous one"),
    stayedAbove: z
      .array(z.object({ ...whoShape, means: meansSchema, control: patientControlSchema }))
      .describe("Above target in both periods, with no change of treatment since the first began. Highest first"),
  }),
  totals: tallySchema,
  causes: z.array(causeSchema),
  devices: z.array(qualityReportSchema.shape.devices.element.extend(whoShape)).describe("Most failed first"),
  coaching: z
    .array(z.object({ ...whoShape, ...tallySchema.shape, mainCause: causeSchema.optional() }))
    .describe("Patients with at least three recordings discarded or rejected, and a quarter of theirs. Worst first"),
  patients: z.array(
    z.object({
      ...whoShape,
      birthDate: z.string().optional(),
      status: z.string(),
      days: qualityReportSchema.shape.days,
      ...tallySchema.shape,
      means: meansSchema,
      control: patientControlSchema.optional().describe("Absent for a patient who was discharged by the period's end"),
      mainCause: causeSchema.optional(),
      alerts: z.number(),
      urgentAlerts: z.number(),
      mainRule: z.string().optional().describe("The rule that raised most of their alerts"),
    }),
  ),
  alerts: alertResponseSchema.extend({
    byPatient: z
      .array(z.object({ ...whoShape, alerts: z.number(), urgentAlerts: z.number(), mainRule: z.string().optional() }))
      .describe("The ten patients with most alerts, most first"),
  }),
});

export type TeamReport = z.infer<typeof teamReportSchema>;

interface PatientPart {
  patient: Patient;
  report: ReturnType<typeof buildQualityReport>;
  alerts: Alert[];
  control?: PatientControl;
  stayedAbove: boolean;
}

async function loadPatientPart(
  services: Services,
  patient: Patient,
  asked: AskedPeriod,
  teams?: PolicyOverrides,
): Promise<PatientPart[]> {
  const [input, everyAlert, own] = await Promise.all([
    loadReportInput(services, patient, asked),
    queryAll<Alert>(services, patientAlertsQuery(patient.id)),
    getPolicyChange(services, { patientId: patient.id }),
  ]);
  const { from, to } = input;
  const report = buildQualityReport(input);
  const opened = everyAlert.filter(({ openedAt }) => openedAt >= from && openedAt <= to);
  const alerts = await Promise.all(opened.map((alert) => withWholeHistory(services, alert)));
  const wasEnrolled = patient.enrolledAt <= to && (patient.dischargedAt ?? to) >= from;
  if (!wasEnrolled && report.devices.length === 0 && alerts.length === 0) return [];
  if (patient.dischargedAt && patient.dischargedAt <= to) return [{ patient, report, alerts, stayedAbove: false }];
  const justBefore = { to: toUtc(Date.parse(from) - 1), days: Math.min(report.days.inPeriod, 36_500) };
  const earlier = readReportPeriod(justBefore, services.now(), patient.timeZone);
  const control = judgeControl(input, await loadRecordings(services, patient.id, earlier), findTarget(teams, own));
  const stayedAbove =
    [control.status, control.previous?.status].every((status) => status === "above-target") &&
    (control.treatmentChangedOn ?? "") < localTimeOf(Date.parse(earlier.from), patient.timeZone).date;
  return [{ patient, report, alerts, control, stayedAbove }];
}

const identify = ({ id, name, recordNumber }: Patient) => ({ patientId: id, name, recordNumber });

function toPatientRow({ patient, report, alerts, control }: PatientPart): TeamReport["patients"][number] {
  return {
    ...identify(patient),
    birthDate: patient.birthDate,
    status: patient.status,
    days: report.days,
    ...report.totals,
    means: report.means.all,
    control,
    mainCause: report.causes.at(0),
    alerts: alerts.length,
    urgentAlerts: alerts.filter(({ severity }) => severity === "urgent").length,
    mainRule: rankByRule(alerts).at(0)?.[0],
  };
}

function summarizeControl(parts: readonly PatientPart[]): TeamReport["control"] {
  const counts = countControl(parts.map(({ control }) => control?.status));
  const previous = countControl(parts.map(({ control }) => control?.previous?.status));
  const changeOf = (name: keyof typeof counts): number => counts[name] - previous[name];
  return {
    ...counts,
    previous,
    change: {
      atTarget: changeOf("atTarget"),
      aboveTarget: changeOf("aboveTarget"),
      tooFewReadings: changeOf("tooFewReadings"),
    },
    stayedAbove: parts
      .flatMap(({ patient, report, control, stayedAbove }) =>
        control && stayedAbove ? [{ ...identify(patient), means: report.means.all, control }] : [],
      )
      .sort((one, other) => Number(other.means.systolic) - Number(one.means.systolic)),
  };
}

const byFailedShare = (one: Tally, other: Tally): number =>
  (other.failedShare ?? 0) - (one.failedShare ?? 0) || other.recordings - one.recordings;

function needsCoaching({ failed, failedShare }: Tally): boolean {
  return failed >= COACHING.fewestFailed && (failedShare ?? 0) >= COACHING.failedShare;
}

/** The sum of the reports of the patients who are in the team now. Each patient's dates are in their own time zone. */
export async function loadTeamReport(services: Services, team: string, asked: AskedPeriod): Promise<TeamReport> {
  const inUtc = readReportPeriod(asked, services.now(), "UTC");
  const ids = (await listTeamPatients(services, [team])).map(({ id }) => id);
  const members = [...(await confirmPatients(services, [team], ids)).values()];
  members.sort((one, other) => (nameOrder(one) < nameOrder(other) ? -1 : 1));
  const { overrides } = (await getPolicyChange(services, { team })) ?? {};
  const parts = (
    await mapConcurrently(members, (patient) => loadPatientPart(services, patient, asked, overrides))
  ).flat();
  const patients = parts.map(toPatientRow);
  const sameDates = groupBy(patients, ({ days }) => `${days.first} ${days.last}`);
  const commonest = [...sameDates.values()].sort((one, other) => other.length - one.length).at(0)?.[0].days;
  const { first, last } = commonest ?? { first: inUtc.from.slice(0, 10), last: inUtc.to.slice(0, 10) };
  return teamReportSchema.parse({
    team,
    days: { first, last, inPeriod: daysBetween(first, last) + 1 },
    control: summarizeControl(parts),
    totals: addTallies(patients),
    causes: addCauses(parts.flatMap(({ report }) => report.causes)),
    devices: parts
      .flatMap(({ patient, report }) => report.devices.map((device) => ({ ...device, ...identify(patient) })))
      .sort(byFailedShare),
    coaching: patients.filter(needsCoaching).sort(byFailedShare),
    patients,
    alerts: {
      ...measureResponse(
        parts.flatMap(({ alerts }) => alerts),
        services.now(),
      ),
      byPatient: patients
        .filter(({ alerts }) => alerts > 0)
        .sort((one, other) => other.alerts - one.alerts || other.urgentAlerts - one.urgentAlerts)
        .slice(0, MOST_ALERTING_PATIENTS),
    },
  });
}
