import { isDeepStrictEqual } from "node:util";
import { type Hints, mergeHints } from "../../../core/recording/hints.ts";
import { dateRecording } from "../../../core/time/device-clock.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { withStorableNumbers } from "../../store/dynamodb/table.ts";
import { deriveId } from "../../store/ids.ts";
import type { Device } from "../../store/items/devices.ts";
import { type Provenance, type StoredRecording, sendersOf, updateRecording } from "../../store/items/recordings.ts";
import { checkClock } from "./device-clock.ts";
import { previewExclusion } from "./exclusion.ts";
import { HANDOVER_SECONDS, offerPendingToTriage } from "./handover.ts";

export type Registration = Pick<StoredRecording, "id" | "sha256" | "bytes" | "hints"> & Provenance;

export type Registered = { recording: StoredRecording; isNew: boolean };

/** The same file with the same hints is the same recording. Parsed hints have one spelling, so equal ones are equal text. */
export function deriveRecordingId(patientId: string, sha256: string, hints: Hints = {}, ...more: string[]): string {
  return deriveId(patientId, "recording", sha256.toLowerCase(), JSON.stringify(hints), ...more);
}

/** A recording that was announced before, or undefined where it stays as it is. */
function announceAgain(current: StoredRecording, fresh: StoredRecording): StoredRecording | undefined {
  const senders = sendersOf(current);
  const [deviceId, ...alsoSentBy] = new Set([...senders, fresh.deviceId]);
  const { bytes, hints } = fresh;
  const curable = current.rejection && (current.rejection.awaitsFile || !isDeepStrictEqual(current.hints, hints));
  if (current.status !== "pending" && !curable)
    return senders.includes(fresh.deviceId) ? undefined : { ...current, deviceId, alsoSentBy };
  // It keeps the time at which it was first heard of, or a device that retries would put off its own alert. It keeps
  // its place before the sweep too, since the file may be waiting on this side.
  const due = current.status === "pending" ? {} : { dueAt: fresh.dueAt, offers: undefined };
  const reopened = { status: "pending", bytes, hints, announcedAgainAt: fresh.receivedAt } as const;
  return { ...current, ...reopened, ...due, deviceId, alsoSentBy };
}

export function draftRecording(services: Services, device: Device, registration: Registration): StoredRecording {
  const receivedAt = services.now().toISOString();
  return {
    ...registration,
    patientId: device.patientId,
    deviceId: device.id,
    patientUser: device.user,
    hints: withStorableNumbers(registration.hints),
    status: "pending",
    receivedAt,
    ...dateRecording(registration.hints.recordedAt, { ...registration, receivedAt }),
    revision: 0,
    dueAt: secondsFromNow(services, HANDOVER_SECONDS).toISOString(),
  };
}

/** Stores a recording as pending. One that is known already is opened again only where another try can end differently. */
export async function registerRecording(services: Services, device: Device, given: Registration): Promise<Registered> {
  const draft = draftRecording(services, device, given);
  const exclusion = await previewExclusion(services, draft, draft.hints);
  const fresh = { ...draftRecording(services, device, { ...given, repeats: exclusion.repeats }), ...exclusion };
  let isNew = false;
  const recording = await updateRecording(services, fresh.id, (current) => {
    isNew = !current;
    return current ? announceAgain(current, fresh) : fresh;
  });
  return { recording: recording ?? fresh, isNew };
}

/** Registers a file that a device is about to upload. What its hints state reaches the rules at once. */
export async function announceUpload(
  services: Services,
  device: Device,
  announcement: { sha256: string; bytes: number; hints?: Hints; sentAt?: unknown },
): Promise<StoredRecording> {
  const sha256 = announcement.sha256.toLowerCase();
  const { recording } = await registerRecording(services, device, {
    id: deriveRecordingId(device.patientId, sha256, announcement.hints),
    sha256,
    bytes: announcement.bytes,
    hints: mergeHints(device.profile, announcement.hints),
    ...(await checkClock(services, device, announcement.sentAt)),
  });
  // A fault here must not keep the device from its ticket. The sweep offers the recording again.
  await offerPendingToTriage(services, recording).catch((error) =>
    services.logger.warn("An announcement did not reach triage", { recordingId: recording.id, error }),
  );
  return recording;
}
