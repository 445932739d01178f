import { recentReadings } from "../../../core/triage/baseline/history.ts";
import { isUnheard, type Refusal, toMessage } from "../../../core/triage/machine/lifecycle.ts";
import type { TriageEvent } from "../../../core/triage/machine/state.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { getPatient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { getRecording, type StoredRecording, updateRecording } from "../../store/items/recordings.ts";
import {
  getTriageRecord,
  hasMessages,
  type TriageRecord,
  updateTriageRecord,
} from "../../store/items/triage-record.ts";
import { sendToTriage, type TriageMessage } from "../../store/messaging/queues.ts";
import { canBeHeard } from "../notify/notify.ts";
import { flushOutbox } from "../outbox/flush.ts";
import { adviseOnRecording } from "./guidance.ts";
import { toIncomingReading } from "./reading.ts";
import { startWorker, storeEvents, type Worker } from "./store-events.ts";

/** Stores what the machine makes of some events, and flushes what follows. Safe to repeat, to run concurrently and to stop. */
export async function runMachine(
  worker: Worker,
  events: Parameters<typeof storeEvents>[1],
): Promise<{ record: TriageRecord; refused?: Refusal }> {
  const { services, patient, token, sends } = worker;
  try {
    for (;;) {
      const { record: stored, refused, full } = await storeEvents(worker, events);
      const record = await flushOutbox(worker, stored);
      if (full) continue;
      if (!sends && hasMessages(record)) await sendToTriage(services, { patientId: patient.id });
      return { record, refused };
    }
  } catch (error) {
    // So that the next try need not wait. If this fails too, the lease runs out by itself.
    const release = (record: TriageRecord): TriageRecord =>
      record.lease?.token === token ? { ...record, lease: undefined } : record;
    if (sends) await updateTriageRecord(services, patient, release).catch(() => {});
    throw error;
  }
}

/** The policy under which a recording was received. It takes further reads only if something has changed since. */
async function findPolicyAtReceipt(worker: Worker, { receivedAt }: StoredRecording): Promise<Policy> {
  const { services, patient, policy, changedAt } = worker;
  const mayHaveMoved = (patient.updatedAt ?? "") > receivedAt;
  const { team } = mayHaveMoved ? (await getTriageRecord(services, patient)).state.care : patient;
  return team === patient.team && changedAt <= receivedAt
    ? policy
    : getPolicyInForce(services, { ...patient, team }, receivedAt);
}

function toReadingEvent(
  { patient }: Worker,
  recording: StoredRecording,
  policy: Policy,
  { state }: TriageRecord,
): TriageEvent {
  const { kindUnknown, reading, ...arrival } = toIncomingReading(recording, patient);
  // Else a chest patient's broken files, months apart, would add up to a run of discarded blood pressures.
  const kind = (kindUnknown && recentReadings(state.history).at(-1)?.kind) || reading.kind;
  return { type: "reading", ...arrival, reading: { ...reading, kind }, policy };
}

/** Sends again each danger that reached nobody, if somebody can now hear it. */
async function retryUnheard(worker: Worker, { state }: TriageRecord): Promise<void> {
  const events: TriageEvent[] = [];
  for (const alert of state.episodes.filter(isUnheard)) {
    if (await canBeHeard(worker.services, toMessage(state, alert, "opened")))
      events.push({ type: "audible", alertId: alert.id });
  }
  if (events.length > 0) await runMachine(worker, events);
}

/** Comes last, once all that the revision raised is stored. It keeps the advice as it was first given. */
async function markTriaged({ services, patient }: Worker, recording: StoredRecording, policy: Policy): Promise<void> {
  const advised = { ...(await adviseOnRecording(services, recording, patient, policy)), status: recording.status };
  await updateRecording(services, recording.id, (current) =>
    current?.dueAt && current.revision === recording.revision && current.status !== "pending"
      ? { ...current, advised, dueAt: undefined }
      : undefined,
  );
}

/** Handles one message: a recording if it names one, and whatever time has brought. `refreshRow` follows every change. */
export async function triagePatient(
  services: Services,
  { patientId, recordingId }: TriageMessage,
  refreshRow: (services: Services, patientId: string, changed?: StoredRecording) => Promise<unknown>,
): Promise<{ hasDoubts?: boolean }> {
  const patient = await getPatient(services, patientId);
  if (!patient) return {};
  const stored = recordingId ? await getRecording(services, recordingId) : undefined;
  // A pending recording is due too. What it states may be a danger, whether or not its file ever comes.
  const recording = stored?.patientId === patientId && stored.dueAt ? stored : undefined;
  const worker = await startWorker(services, patient, true);
  const policy = recording ? await findPolicyAtReceipt(worker, recording) : worker.policy;
  let record: TriageRecord;
  try {
    ({ record } = await runMachine(worker, (current) => [
      recording ? toReadingEvent(worker, recording, policy, current) : { type: "tick" },
    ]));
    if (!recordingId) await retryUnheard(worker, record);
  } finally {
    // The page reads the worklist's row, and must show an urgent alert even while notifications fail.
    await refreshRow(services, patientId, stored);
  }
  if (recording && recording.status !== "pending") await markTriaged(worker, recording, policy);
  const now = services.now().getTime();
  return { hasDoubts: record.state.obligations.some(({ doubt, dueAt }) => doubt && dueAt > now) };
}
