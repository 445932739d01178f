import * as z from "zod";
import { verdictSchema } from "../../core/quality/result.ts";
import { type Alert, alertSchema } from "../../core/triage/alerts/alert.ts";
import { severitySchema } from "../../core/triage/alerts/severity.ts";
import { readRecentPeriod } from "../api/http/period.ts";
import type { Services } from "../services.ts";
import { queryAll } from "../store/dynamodb/table.ts";
import { teamAlertsQuery } from "../store/items/alerts.ts";
import type { Patient } from "../store/items/patients.ts";
import { getPolicyInForce } from "../store/items/policies.ts";
import { recordingsQuery, type StoredRecording, verdictOf } from "../store/items/recordings.ts";
import { readingOf, shownReadingSchema, usablePressureOf } from "./report/reading.ts";
import { causeSchema, meansSchema, tallySchema } from "./report/schema.ts";
import { averagePressures, rankCauses, tallyRecordings } from "./report/tally.ts";

const ATTENTION = { alertsShown: 5, recentDays: 7, recordingsLookedBack: 60 };
const SEVERITIES = severitySchema.options.toReversed();

const latestSchema = z.object({
  id: z.string(),
  time: z.string(),
  verdict: verdictSchema.optional(),
  reading: shownReadingSchema.optional(),
});

/** What a nurse needs at a glance: whether to act, whether the readings can be trusted, and what to coach. */
export const attentionSchema = z.object({
  urgency: z.enum([...SEVERITIES, "none"]).describe("The worst severity among the unresolved alerts"),
  alertCount: z.number(),
  alerts: z
    .array(
      z.object({
        id: z.string(),
        rule: z.string(),
        severity: alertSchema.shape.severity,
        status: alertSchema.shape.status,
        openedAt: z.string(),
        summary: z.string(),
      }),
    )
    .describe("The five most pressing"),
  lastRecording: latestSchema.optional().describe("The newest with a verdict"),
  lastUsablePressure: latestSchema.optional().describe("Looked for in the last 7 days, and the 60 newest recordings"),
  lastWeek: tallySchema.extend({ means: meansSchema, mainCause: causeSchema.optional() }),
});

export type Attention = z.infer<typeof attentionSchema>;

/** Sorts as text, most pressing first: by severity, then unacknowledged before acknowledged, then longest waiting. */
export function urgencyOrder(alert: Alert | undefined): string {
  if (!alert) return String(SEVERITIES.length);
  return `${SEVERITIES.indexOf(alert.severity)}${alert.status === "open" ? 0 : 1}${alert.openedAt}`;
}

/** The teams' unresolved alerts by patient, each patient's most pressing first. */
export async function loadAlertsByPatient(services: Services, teams: readonly string[]): Promise<Map<string, Alert[]>> {
  const alerts = (await Promise.all(teams.map((team) => queryAll<Alert>(services, teamAlertsQuery(team))))).flat();
  const byPatient = new Map<string, Alert[]>();
  for (const alert of alerts.sort((a, b) => (urgencyOrder(a) < urgencyOrder(b) ? -1 : 1))) {
    if (alert.status === "resolved") continue;
    byPatient.set(alert.patientId, [...(byPatient.get(alert.patientId) ?? []), alert]);
  }
  return byPatient;
}

function viewLatest(recording: StoredRecording | undefined): z.infer<typeof latestSchema> | undefined {
  return (
    recording && {
      id: recording.id,
      time: recording.time,
      verdict: verdictOf(recording),
      reading: readingOf(recording),
    }
  );
}

export async function loadAttention(services: Services, patient: Patient, alerts: Alert[] = []): Promise<Attention> {
  const { id, timeZone } = patient;
  const { from } = readRecentPeriod({}, { days: ATTENTION.recentDays, now: services.now(), timeZone });
  const [week, policy] = await Promise.all([
    queryAll<StoredRecording>(services, recordingsQuery(id, from)),
    getPolicyInForce(services, patient),
  ]);
  const hasUsablePressure = (recording: StoredRecording): boolean => Boolean(usablePressureOf(recording, policy));
  const newest =
    week.some(hasUsablePressure) || week.length >= ATTENTION.recordingsLookedBack
      ? week
      : await queryAll<StoredRecording>(services, { ...recordingsQuery(id), limit: ATTENTION.recordingsLookedBack });
  return {
    urgency: alerts.at(0)?.severity ?? "none",
    alertCount: alerts.length,
    alerts: alerts.slice(0, ATTENTION.alertsShown),
    lastRecording: viewLatest(newest.find(verdictOf)),
    lastUsablePressure: viewLatest(newest.find(hasUsablePressure)),
    lastWeek: {
      ...tallyRecordings(week, policy),
      means: averagePressures(week, policy),
      mainCause: rankCauses(week).at(0),
    },
  };
}
