import { changeAlert, openAlert, reopenAlert, resolveAlert, withEvent } from "../../../core/triage/alerts/lifecycle.ts";
import { isDanger, keepsReminding } from "../../../core/triage/promise/reminders.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { queryItems } from "../../store/dynamodb/table.ts";
import { alertIdOf, getAlert, patientAlertsQuery, type StoredAlert, updateAlert } from "../../store/items/alerts.ts";
import { getPatient, type Patient } from "../../store/items/patients.ts";
import { type TriageRecord, updateTriageRecord } from "../../store/items/triage-record.ts";
import { adoptAlert, hastenReminder, queueNotification, sendingDueAt } from "./schedule.ts";
import { sendIfDue } from "./send.ts";

function applyChangeToAlert(
  services: Services,
  patient: Patient,
  change: TriageRecord["outbox"][number],
  policy: Policy,
): Promise<StoredAlert | undefined> {
  const id = alertIdOf(patient.id, change.episode);
  return updateAlert(services, id, (current) => {
    if (current && current.sequence >= change.sequence) return undefined;
    const owner = { id, patientId: patient.id, team: patient.team };
    const outcome = current
      ? changeAlert(current, change, policy)
      : change.type === "opened" && openAlert(owner, change);
    if (!outcome) return undefined;
    const alert = { ...current, ...outcome.alert, sequence: change.sequence };
    if (outcome.news) return queueNotification(alert, outcome.news);
    return outcome.hasten ? hastenReminder(alert, change.at, policy) : alert;
  });
}

/** The alert as the patient's enrolment has it: closed on discharge unless it is a danger, and with the present team, which is told. */
function applyEnrolmentToAlert(alert: StoredAlert, { team, status }: Patient, at: string): StoredAlert | undefined {
  const unresolved = alert.status !== "resolved";
  if (unresolved && status === "discharged" && !isDanger(alert))
    return resolveAlert({ ...alert, team }, { at, note: "The patient was discharged." });
  if (alert.team === team) return undefined;
  if (!unresolved) return { ...alert, team };
  const moved = withEvent({ ...alert, team }, { type: "moved", at });
  if (alert.quiet) return moved;
  // Whoever acknowledged an urgent alert can no longer see it, so the new team must answer it afresh.
  const orphaned = alert.status === "acknowledged" && keepsReminding(alert);
  return queueNotification(orphaned ? reopenAlert(moved, { at }) : moved, "moved");
}

async function reconcileAlerts(services: Services, patientId: string, policy: Policy): Promise<StoredAlert[]> {
  const patient = await getPatient(services, patientId);
  if (!patient) return [];
  const now = services.now();
  const reconcile = (alert: StoredAlert): StoredAlert | undefined => {
    const adopted = adoptAlert(alert, now.getTime(), policy);
    return applyEnrolmentToAlert(adopted ?? alert, patient, now.toISOString()) ?? adopted;
  };
  const unresolved: StoredAlert[] = [];
  for await (const { data } of queryItems<StoredAlert>(services, patientAlertsQuery(patientId))) {
    const alert = reconcile(data)
      ? await updateAlert(services, data.id, (current) => current && reconcile(current))
      : data;
    if (alert && alert.status !== "resolved") unresolved.push(alert);
  }
  return unresolved;
}

/** Removes what has been done, and notes when each alert is next due. A slow worker must not cancel a follow-up that later news has set. */
function removeFlushedWork(
  current: TriageRecord,
  flushed: TriageRecord,
  alerts: Map<string, StoredAlert | undefined>,
  { now, policy }: { now: number; policy: Policy },
): TriageRecord {
  const followUps = { ...current.followUps };
  for (const [id, alert] of alerts) {
    const newsCount = alert?.newsCount ?? 0;
    if (alert && followUps[id]?.newsCount > newsCount) continue;
    const dueAt = alert && sendingDueAt(alert, policy);
    if (dueAt === undefined) delete followUps[id];
    else followUps[id] = { dueAt: Math.max(dueAt, now), newsCount };
  }
  const outbox = current.outbox.filter(({ sequence }) => sequence > flushed.sequence);
  return {
    ...current,
    outbox,
    followUps,
    reconcile: current.reconcile === flushed.reconcile ? undefined : current.reconcile,
  };
}

/**
 * Flushes the outbox: makes its changes to the alerts, in order, then sends what they have to send.
 * Any number of workers may do so at once, or stop at any point. Gives whether there was any work.
 */
export async function flushOutbox(
  services: Services,
  patient: Patient,
  record: TriageRecord,
  policy: Policy,
): Promise<boolean> {
  const now = services.now().getTime();
  const alerts = new Map<string, StoredAlert | undefined>();
  for (const change of record.outbox) {
    alerts.set(alertIdOf(patient.id, change.episode), await applyChangeToAlert(services, patient, change, policy));
  }
  const reconciling = record.reconcile !== undefined;
  if (reconciling) for (const alert of await reconcileAlerts(services, patient.id, policy)) alerts.set(alert.id, alert);
  for (const [id, { dueAt }] of Object.entries(record.followUps)) {
    if (reconciling || (dueAt <= now && !alerts.has(id))) alerts.set(id, await getAlert(services, id));
  }
  if (alerts.size === 0 && !reconciling) return false;
  const failures: unknown[] = [];
  for (const [id, alert] of alerts) {
    try {
      if (alert) alerts.set(id, await sendIfDue(services, alert, policy));
    } catch (error) {
      failures.push(error);
    }
  }
  await updateTriageRecord(services, patient, (current) => removeFlushedWork(current, record, alerts, { now, policy }));
  if (failures.length > 0) throw failures[0];
  return true;
}
