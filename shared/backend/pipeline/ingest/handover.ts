import { hasStatement } from "../../../core/recording/statement.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { type StoredRecording, statementOf, updateRecording } from "../../store/items/recordings.ts";
import { sendToTriage } from "../../store/messaging/queues.ts";

/** How long the next step has to take a recording up before the sweep offers it again. */
export const HANDOVER_SECONDS = 120;

/**
 * Changes a recording in a way that the rules must see: stores a new revision, then passes it on.
 * It stays due until triage marks it as seen, so the sweep makes up for a message lost anywhere between.
 * `change` returns undefined to leave the recording as it is.
 */
export async function reviseRecording(
  services: Services,
  id: string,
  change: (current: StoredRecording) => StoredRecording | undefined,
): Promise<StoredRecording | undefined> {
  const revisedAt = services.now().toISOString();
  const dueAt = secondsFromNow(services, HANDOVER_SECONDS).toISOString();
  const recording = await updateRecording(services, id, (current) => {
    const changed = current && change(current);
    return changed && { ...changed, revision: changed.revision + 1, revisedAt, dueAt, offers: undefined };
  });
  if (recording?.dueAt && recording.status !== "pending") {
    await sendToTriage(services, { patientId: recording.patientId, recordingId: id });
  }
  return recording;
}

/**
 * A change for `reviseRecording` that the rules take in without telling anybody. A revision that they have yet to see
 * may hold an emergency, so the one that replaces it is never quiet.
 */
export function reviseQuietly(current: StoredRecording, change: Partial<StoredRecording>): StoredRecording {
  const unseen = current.dueAt !== undefined && current.quietRevision !== current.revision;
  return { ...current, ...change, quietRevision: unseen ? undefined : current.revision + 1 };
}

/** The rules hear of a reading or a symptom as soon as it is announced, since its file may never come. */
export async function offerPendingToTriage(services: Services, recording: StoredRecording): Promise<void> {
  if (recording.status === "pending" && hasStatement(statementOf(recording)))
    await sendToTriage(services, { patientId: recording.patientId, recordingId: recording.id });
}
