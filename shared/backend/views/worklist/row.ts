import { addDays, daysBetween, localTimeOf, startOfLocalDay } from "../../../core/time/local-time.ts";
import type { Alert } from "../../../core/triage/alerts/alert.ts";
import { type PolicyOverrides, resolvePolicy } from "../../../core/triage/policy.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { type Query, queryAll } from "../../store/dynamodb/table.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import { findUnindexed, mergeRecordings } from "../../store/items/current-recordings.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyChange } from "../../store/items/policies.ts";
import { usablePressureOf, usablePulseOf } from "../../store/items/reading.ts";
import { recordingsQuery, type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { type BriefReading, toBriefReading, withLimitsMarked } from "../patient/brief-reading.ts";
import { nameOrder } from "../patient/search.ts";
import { addTallies, averagePressures, rankCauses, tallyRecordings } from "../report/tally.ts";
import { type Attention, alertHeadlineSchema } from "./attention.ts";
import { alertOrder, patientOrder } from "./danger.ts";
import { markOutsideLimits } from "./limits.ts";

/** Set by hand, to what a row has room for. */
const SHOWN = { alerts: 5, days: 7, recordingsLookedBack: 60 };

/** Raise it when rows come to hold more, or are ordered otherwise. Those of an earlier edition are then made again. */
export const ROW_EDITION = 2;

/** All that the worklist shows, sorts and filters a patient by. */
export interface WorklistRow extends Pick<Patient, "name" | "recordNumber" | "birthDate" | "team" | "timeZone"> {
  edition?: number;
  patientId: string;
  /** Absent once the patient is discharged and has no alert left. */
  order?: string;
  unindexed?: string[];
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
  lastUsablePulse?: BriefReading;
  /** The patient's date when the row was made. */
  date: string;
  /** The last 7 days as they stand on `date`, and on each day after it if nothing more comes. So no row ages. */
  weeks: Attention["lastWeek"][];
}

/** Newest first. */
async function loadRecentRecordings(
  services: Services,
  patientId: string,
  { from, policy, named, known }: { from: string; policy: Policy; named: readonly string[]; known?: StoredRecording },
): Promise<{ recordings: StoredRecording[]; unindexed: StoredRecording[] }> {
  const list = (query: Query): Promise<StoredRecording[]> => queryAll(services, query);
  const week = recordingsQuery(patientId, from);
  // The index has nearly always caught up, and then this one query serves.
  const first = named.length === 0 ? await list(week) : undefined;
  const isCurrent =
    first && (!known || first.some(({ id, revision }) => id === known.id && revision >= known.revision));
  const unindexed = isCurrent ? [] : await findUnindexed(services, known ? [...named, known.id] : named);
  const listed = isCurrent ? first : mergeRecordings(await list(week), unindexed);
  const enough =
    listed.length >= SHOWN.recordingsLookedBack ||
    listed.some((one) => one.time >= from && usablePressureOf(one, policy));
  const latest = { ...recordingsQuery(patientId), limit: SHOWN.recordingsLookedBack };
  return { recordings: enough ? listed : mergeRecordings(await list(latest), unindexed), unindexed };
}

/** The events by which an alert comes to need an acknowledgement. */
const CALLS: readonly string[] = ["opened", "worsened", "recurred", "reopened", "restored"];

function summarizeAlerts(alerts: Alert[]): Pick<WorklistRow, "alerts" | "alertCount" | "rules" | "openUrgent"> {
  return {
    alerts: alerts.slice(0, SHOWN.alerts).map((alert) => alertHeadlineSchema.parse(alert)),
    alertCount: alerts.length,
    rules: [...new Set(alerts.map(({ rule }) => rule))],
    openUrgent: alerts
      .filter(({ severity, status, withdrawn }) => severity === "urgent" && status === "open" && !withdrawn)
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

/** Works a patient's row out from their alerts, recordings and policy. The index may lag behind the `named` and the `known`. */
export async function buildRow(
  services: Services,
  patient: Patient,
  named: readonly string[] = [],
  known?: StoredRecording,
): Promise<{ row: WorklistRow; policy: Policy }> {
  const { id: patientId, name, recordNumber, birthDate, team, timeZone } = patient;
  const [teams, own, everyAlert] = await Promise.all([
    getPolicyChange(services, { team }),
    getPolicyChange(services, { patientId }),
    queryAll<Alert>(services, patientAlertsQuery(patientId)),
  ]);
  const policy = resolvePolicy(teams?.overrides, own?.overrides);
  const { date } = localTimeOf(services.now().getTime(), timeZone);
  const from = new Date(startOfLocalDay(addDays(date, 1 - SHOWN.days), timeZone)).toISOString();
  const { recordings, unindexed } = await loadRecentRecordings(services, patientId, { from, policy, named, known });
  const alerts = everyAlert
    .filter(({ status }) => status !== "resolved")
    .sort(
      (one, other) =>
        Number(one.withdrawn ?? 0) - Number(other.withdrawn ?? 0) || (alertOrder(one) < alertOrder(other) ? -1 : 1),
    );
  const pressing = alerts.find(({ withdrawn }) => !withdrawn);
  const last = recordings.find((one) => verdictOf(one) && !one.excluded);
  const lastUsable = recordings.find((one) => usablePressureOf(one, policy));
  const lastPulse = recordings.find((one) => usablePulseOf(one, policy));
  const order = `${patientOrder(pressing, lastUsable && usablePressureOf(lastUsable, policy))}#${nameOrder(patient)}`;
  const row: WorklistRow = {
    edition: ROW_EDITION,
    patientId,
    name,
    recordNumber,
    birthDate,
    team,
    timeZone,
    order: patient.status === "active" || alerts.length > 0 ? order : undefined,
    unindexed: unindexed.length > 0 ? unindexed.map(({ id }) => id) : undefined,
    overrides: own?.overrides,
    countUnverified: policy.countUnverified,
    ...summarizeAlerts(alerts),
    lastRecording: last && toBriefReading(last),
    lastUsablePressure: lastUsable && toBriefReading(lastUsable),
    lastUsablePulse: lastPulse && toBriefReading(lastPulse),
    date,
    weeks: summarizeWeeks(recordings, date, timeZone, policy),
  };
  return { row, policy };
}

export function lastWeekOf({ weeks, date, timeZone }: WorklistRow, now: Date): Attention["lastWeek"] {
  const daysSince = daysBetween(date, localTimeOf(now.getTime(), timeZone).date);
  const week = weeks[Math.min(Math.max(daysSince, 0), weeks.length - 1)];
  return { ...week, ...addTallies([week]) };
}

/** A row as it stands today, under the limits now in force. */
export function viewAttention(row: WorklistRow, policy: Policy, now: Date): Attention {
  const { alerts, alertCount, lastRecording, lastUsablePressure, lastUsablePulse } = row;
  const lastWeek = lastWeekOf(row, now);
  const { systolic, diastolic, pulse } = lastWeek.means;
  const means = { systolic: systolic ?? undefined, diastolic: diastolic ?? undefined, pulse: pulse ?? undefined };
  return {
    urgency: alerts.at(0)?.withdrawn ? "info" : (alerts.at(0)?.severity ?? "none"),
    alertCount,
    alerts,
    lastRecording: lastRecording && withLimitsMarked(lastRecording, policy),
    lastUsablePressure: lastUsablePressure && withLimitsMarked(lastUsablePressure, policy),
    lastUsablePulse: lastUsablePulse && withLimitsMarked(lastUsablePulse, policy),
    lastWeek: { ...lastWeek, outside: markOutsideLimits(means, policy) },
  };
}
