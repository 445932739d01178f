import type { Handling } from "../../../core/triage/engine/step.ts";
import type { EpisodeId } from "../../../core/triage/rules/episode.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { alertIdOf, getAlert } from "../../store/items/alerts.ts";
import { getPatient, type Patient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { getRecording, type StoredRecording } from "../../store/items/recordings.ts";
import { requestReconciliation, type TriageRecord, updateTriageRecord } from "../../store/items/triage-record.ts";
import type { TriageMessage } from "../../store/messaging/queues.ts";
import { refreshWorklistRow } from "../../views/worklist/refresh.ts";
import { markTriaged } from "../ingest/handover.ts";
import { flushOutbox } from "../outbox/flush.ts";
import { applyRules } from "./apply-rules.ts";
import { toIncomingReading } from "./reading.ts";

/** More than this is flushed before anything more is decided, so that no outage can make the triage record outgrow its item. */
const MOST_IN_OUTBOX = 50;

async function getHandling(services: Services, alertId: string): Promise<Handling> {
  const { status = "open", resolved } = (await getAlert(services, alertId)) ?? {};
  return { status, resolvedAt: resolved && Date.parse(resolved.at) };
}

/** Stores what the rules decide. Where that turns on how an alert was handled, reads the alert and decides again. */
async function storeDecision(
  services: Services,
  patient: Patient,
  policy: Policy,
  recording?: StoredRecording,
): Promise<TriageRecord> {
  const incoming = recording && toIncomingReading(recording, patient);
  const now = services.now().getTime();
  const handled = new Map<string, Handling>();
  const unread = new Set<string>();
  const handlingOf = (episode: EpisodeId): Handling => {
    const id = alertIdOf(patient.id, episode);
    if (!handled.has(id)) unread.add(id);
    return handled.get(id) ?? { status: "open" };
  };
  for (;;) {
    let full = false;
    const record = await updateTriageRecord(services, patient, (current) => {
      unread.clear();
      full = current.outbox.length > MOST_IN_OUTBOX;
      const decided = full ? current : applyRules(current, patient, { now, policy, handlingOf }, incoming);
      return unread.size > 0 ? current : decided;
    });
    if (!full && unread.size === 0) return record;
    if (full) await flushOutbox(services, patient, record, policy);
    for (const id of unread) handled.set(id, await getHandling(services, id));
  }
}

/**
 * Runs the rules for one message: stores the decision, makes and sends its alerts, then marks the recording as seen.
 * Safe to repeat, to run concurrently and to stop at any point.
 */
export async function triagePatient(services: Services, { patientId, recordingId }: TriageMessage): Promise<void> {
  const patient = await getPatient(services, patientId);
  if (!patient) return;
  const stored = recordingId ? await getRecording(services, recordingId) : undefined;
  // A pending recording is due too. What it states may be a danger, whether or not its file ever comes.
  const recording = stored?.patientId === patientId && stored.dueAt ? stored : undefined;
  const policy = await getPolicyInForce(services, patient);
  const record = await storeDecision(services, patient, policy, recording);
  // The page reads the worklist's row, and must show an urgent alert even while notifications fail.
  const flushed = await flushOutbox(services, patient, record, policy).finally(() =>
    refreshWorklistRow(services, patientId, stored),
  );
  if (flushed) {
    // A move or a discharge meanwhile may have been followed before these alerts existed.
    const latest = await getPatient(services, patientId);
    if (latest && (latest.team !== patient.team || latest.status !== patient.status)) {
      await updateTriageRecord(services, latest, requestReconciliation);
      await triagePatient(services, { patientId });
    }
  }
  if (recording && recording.status !== "pending") await markTriaged(services, recording);
}
