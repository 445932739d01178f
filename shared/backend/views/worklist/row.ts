import { addDays, daysBetween, localTimeOf, startOfLocalDay } from "../../../core/time/local-time.ts";
import type { Alert } from "../../../core/triage/alerts/alert.ts";
import { type PolicyOverrides, resolvePolicy } from "../../../core/triage/policy.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyChange } from "../../store/items/policies.ts";
import { usablePressureOf } from "../../store/items/reading.ts";
import { recordingsQuery, type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { type BriefReading, toBriefReading, withLimitsMarked } from "../patient/brief-reading.ts";
import { nameOrder } from "../patient/search.ts";
import { averagePressures, rankCauses, tallyRecordings } from "../report/tally.ts";
import { type Attention, alertHeadlineSchema } from "./attention.ts";
import { alertOrder, patientOrder } from "./danger.ts";
import { markOutsideLimits } from "./limits.ts";

/** Set by hand, to what a row has room for. */
const SHOWN = { alerts: 5, days: 7, recordingsLookedBack: 60 };

/** All that the worklist shows, sorts and filters a patient by. */
export interface WorklistRow extends Pick<Patient, "name" | "recordNumber" | "team" | "timeZone"> {
  patientId: string;
  /** Absent once the patient is discharged and has no alert left. */
  order?: string;
  /** The patient's own. Their team's is read with each page, so that changing it rewrites no row. */
  overrides?: PolicyOverrides;
  /** The one part of the policy that the figures depend on. */
  countUnverified: boolean;
  alerts: Attention["alerts"];
  alertCount: number;
  /** Those of every unresolved alert. */
  rules: string[];
  /** The urgent alerts that wait for an acknowledgement. `since` is when each last asked for one. */
  openUrgent: { id: string; since: string }[];
  lastRecording?: BriefReading;
  lastUsablePressure?: BriefReading;
  /** The patient's date when the row was made. */
  date: string;
  /** The last 7 days as they stand on `date`, and on each day after it if nothing more comes. So no row ages. */
  weeks: Attention["lastWeek"][];
}

/** Newest first. The index can lag, so a recording that the caller knows to be newer takes its place in the list. */
async function loadRecentRecordings(
  services: Services,
  patientId: string,
  { from, policy, known }: { from: string; policy: Policy; known?: StoredRecording },
): Promise<StoredRecording[]> {
  let listed = await queryAll<StoredRecording>(services, recordingsQuery(patientId, from));
  if (listed.length < SHOWN.recordingsLookedBack && !listed.some((one) => usablePressureOf(one, policy)))
    listed = await queryAll(services, { ...recordingsQuery(patientId), limit: SHOWN.recordingsLookedBack });
  if (
    known?.patientId !== patientId ||
    listed.some(({ id, revision }) => id === known.id && revision >= known.revision)
  )
    return listed;
  return [known, ...listed.filter(({ id }) => id !== known.id)].sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
}

/** The events by which an alert comes to need an acknowledgement. */
const CALLS: readonly string[] = ["opened", "worsened", "recurred", "reopened"];

function summarizeAlerts(alerts: Alert[]): Pick<WorklistRow, "alerts" | "alertCount" | "rules" | "openUrgent"> {
  return {
    alerts: alerts.slice(0, SHOWN.alerts).map((alert) => alertHeadlineSchema.parse(alert)),
    alertCount: alerts.length,
    rules: [...new Set(alerts.map(({ rule }) => rule))],
    openUrgent: alerts
      .filter(({ severity, status }) => severity === "urgent" && status === "open")
      .map(({ id, events, openedAt }) => ({
        id,
        since: events.findLast(({ type }) => CALLS.includes(type))?.at ?? openedAt,
      })),
  };
}

function summarizeWeeks(
  recordings: StoredRecording[],
  date: string,
  timeZone: string,
  policy: Policy,
): WorklistRow["weeks"] {
  const ages = recordings.map(({ time }) => daysBetween(localTimeOf(Date.parse(time), timeZone).date, date));
  return Array.from({ length: SHOWN.days + 1 }, (_, ahead) => {
    const week = recordings.filter((_recording, at) => Math.max(ages[at], 0) + ahead < SHOWN.days);
    return {
      ...tallyRecordings(week, policy),
      means: averagePressures(week, policy),
      mainCause: rankCauses(week).at(0),
    };
  });
}

/** Works a patient's row out from their alerts, recordings and policy. */
export async function buildRow(
  services: Services,
  patient: Patient,
  known?: StoredRecording,
): Promise<{ row: WorklistRow; policy: Policy }> {
  const { id: patientId, name, recordNumber, team, timeZone } = patient;
  const [teams, own, everyAlert] = await Promise.all([
    getPolicyChange(services, { team }),
    getPolicyChange(services, { patientId }),
    queryAll<Alert>(services, patientAlertsQuery(patientId)),
  ]);
  const policy = resolvePolicy(teams?.overrides, own?.overrides);
  const { date } = localTimeOf(services.now().getTime(), timeZone);
  const from = new Date(startOfLocalDay(addDays(date, 1 - SHOWN.days), timeZone)).toISOString();
  const recordings = await loadRecentRecordings(services, patientId, { from, policy, known });
  const alerts = everyAlert
    .filter(({ status }) => status !== "resolved")
    .sort((one, other) => (alertOrder(one) < alertOrder(other) ? -1 : 1));
  const last = recordings.find((one) => verdictOf(one) && !one.excluded);
  const lastUsable = recordings.find((one) => usablePressureOf(one, policy));
  const order = `${patientOrder(alerts.at(0), lastUsable && usablePressureOf(lastUsable, policy))}#${nameOrder(patient)}`;
  const row: WorklistRow = {
    patientId,
    name,
    recordNumber,
    team,
    timeZone,
    order: patient.status === "active" || alerts.length > 0 ? order : undefined,
    overrides: own?.overrides,
    countUnverified: policy.countUnverified,
    ...summarizeAlerts(alerts),
    lastRecording: last && toBriefReading(last),
    lastUsablePressure: lastUsable && toBriefReading(lastUsable),
    date,
    weeks: summarizeWeeks(recordings, date, timeZone, policy),
  };
  return { row, policy };
}

export function lastWeekOf({ weeks, date, timeZone }: WorklistRow, now: Date): Attention["lastWeek"] {
  const daysSince = daysBetween(date, localTimeOf(now.getTime(), timeZone).date);
  return weeks[Math.min(Math.max(daysSince, 0), weeks.length - 1)];
}

/** A row as it stands today, under the limits now in force. */
export function viewAttention(row: WorklistRow, policy: Policy, now: Date): Attention {
  const { alerts, alertCount, lastRecording, lastUsablePressure } = row;
  const lastWeek = lastWeekOf(row, now);
  const { systolic, diastolic, pulse } = lastWeek.means;
  const means = { systolic: systolic ?? undefined, diastolic: diastolic ?? undefined, pulse: pulse ?? undefined };
  return {
    urgency: alerts.at(0)?.severity ?? "none",
    alertCount,
    alerts,
    lastRecording: lastRecording && withLimitsMarked(lastRecording, policy),
    lastUsablePressure: lastUsablePressure && withLimitsMarked(lastUsablePressure, policy),
    lastWeek: { ...lastWeek, outside: markOutsideLimits(means, policy) },
  };
}
