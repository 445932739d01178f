import { type Services, secondsFromNow } from "../../services.ts";
import { getRecording, type StoredRecording, statementOf, updateRecording } from "../../store/items/recordings.ts";
import { sendToAnalysis, sendToTriage } from "../../store/messaging/queues.ts";
import { hasUpload, UPLOAD_VALID_SECONDS } from "../../store/s3/uploads.ts";
import { HANDOVER_SECONDS, offerPendingToTriage, reviseRecording } from "../ingest/handover.ts";

/** Set by hand: after an outage, no recording waits longer than this for its next offer. */
const LONGEST_PAUSE_SECONDS = 1800;

/** An upload may start as its ticket expires, and be slow. */
const ARRIVAL_SECONDS = 2 * UPLOAD_VALID_SECONDS;

const lastTicketAt = ({ announcedAgainAt, receivedAt }: StoredRecording): string => announcedAgainAt ?? receivedAt;

async function rejectAsMissing(services: Services, recording: StoredRecording): Promise<void> {
  const cause = "The file was announced but never arrived. Announce and upload it again.";
  await reviseRecording(services, recording.id, (current) =>
    current.status === "pending" && lastTicketAt(current) === lastTicketAt(recording)
      ? { ...current, status: "rejected", rejection: { cause, ...statementOf(current), awaitsFile: true } }
      : undefined,
  );
}

/** Each pause is twice the last, so that an outage does not fill the queues with copies. */
async function postponeNextOffer(services: Services, { id, dueAt, offers = 0 }: StoredRecording): Promise<void> {
  const next = secondsFromNow(services, Math.min(LONGEST_PAUSE_SECONDS, HANDOVER_SECONDS * 2 ** offers)).toISOString();
  await updateRecording(services, id, (current) =>
    current && current.dueAt === dueAt ? { ...current, dueAt: next, offers: offers + 1 } : undefined,
  );
}

/** Offers an overdue recording again to the step that owes it work. It never gives up on a file that has arrived. */
export async function recoverRecording(services: Services, id: string): Promise<void> {
  const recording = await getRecording(services, id);
  if (!recording?.dueAt) return;
  if (recording.status !== "pending") {
    await sendToTriage(services, { patientId: recording.patientId, recordingId: id });
  } else if (await hasUpload(services, id)) {
    await sendToAnalysis(services, { recordingId: id, again: false });
  } else if (new Date(lastTicketAt(recording)) < secondsFromNow(services, -ARRIVAL_SECONDS)) {
    return rejectAsMissing(services, recording);
  }
  await offerPendingToTriage(services, recording);
  await postponeNextOffer(services, recording);
}
