import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { type Hints, hintsSchema, mergeHints } from "../../../core/recording/hints.ts";
import { LIMITS } from "../../../core/recording/limits.ts";
import { REPORTED_JSON_SCHEMA } from "../../../core/recording/reported.ts";
import { hasStatement, mergeStatements } from "../../../core/recording/statement.ts";
import { SYMPTOMS_JSON_SCHEMA } from "../../../core/recording/symptoms.ts";
import { chooseRecordingTime } from "../../../core/time/device-clock.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { withStorableNumbers } from "../../store/dynamodb/table.ts";
import { deriveId } from "../../store/ids.ts";
import type { Device } from "../../store/items/devices.ts";
import { type StoredRecording, sendersOf, updateRecording } from "../../store/items/recordings.ts";
import { checkClock, sentAtSchema } from "./clock-skew.ts";
import { previewExclusion } from "./exclusion.ts";
import { HANDOVER_SECONDS, offerPendingToTriage } from "./handover.ts";

export const announcementSchema = z.object({
  sha256: z.string().regex(/^[0-9a-fA-F]{64}$/, "expected the file's SHA-256 as 64 hexadecimal digits"),
  bytes: z
    .number()
    .int()
    .min(1, "the file is empty")
    .max(LIMITS.storedBytes, `the file is over the limit of ${LIMITS.storedBytes / 2 ** 20} MiB`),
  hints: hintsSchema.optional(),
  reported: z
    .unknown()
    .meta({ ...REPORTED_JSON_SCHEMA, description: "Fills what the hints leave out" })
    .optional(),
  symptoms: z
    .unknown()
    .meta({ ...SYMPTOMS_JSON_SCHEMA, description: "Added to those in the hints" })
    .optional(),
  sentAt: sentAtSchema.optional(),
});

export type Announcement = z.infer<typeof announcementSchema>;

/** The hints, with any reading and symptoms that were given beside them, where `POST /v1/readings` takes them. */
export function hintsOf({ hints, reported, symptoms }: Announcement): Hints | undefined {
  const stray = {
    reported: hintsSchema.shape.reported.safeParse(reported).data,
    symptoms: hintsSchema.shape.symptoms.safeParse(symptoms).data,
  };
  return hasStatement(stray) ? hintsSchema.parse({ ...hints, ...mergeStatements(hints ?? {}, stray) }) : hints;
}

export type Registration = Pick<
  StoredRecording,
  "id" | "sha256" | "bytes" | "hints" | "clockSkewSeconds" | "imported" | "discardedInLog"
>;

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

/** Stores a recording as pending. One that is known already is opened again only where another try can end differently. */
export async function registerRecording(
  services: Services,
  device: Device,
  registration: Registration,
): Promise<{ recording: StoredRecording; isNew: boolean }> {
  const hints = withStorableNumbers(registration.hints);
  const receivedAt = services.now().toISOString();
  const announced: StoredRecording = {
    ...registration,
    patientId: device.patientId,
    deviceId: device.id,
    patientUser: device.user,
    hints,
    status: "pending",
    receivedAt,
    recordedAt: hints.recordedAt,
    ...chooseRecordingTime(hints.recordedAt, { ...registration, receivedAt }),
    revision: 0,
    dueAt: secondsFromNow(services, HANDOVER_SECONDS).toISOString(),
  };
  const { reported, symptoms } = hints;
  const fresh = { ...announced, ...(await previewExclusion(services, announced, { reported, symptoms })) };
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
  announcement: Announcement,
): Promise<StoredRecording> {
  const sha256 = announcement.sha256.toLowerCase();
  const { recording } = await registerRecording(services, device, {
    id: deriveRecordingId(device.patientId, sha256, hintsOf(announcement)),
    sha256,
    bytes: announcement.bytes,
    hints: mergeHints(device.profile, hintsOf(announcement)),
    clockSkewSeconds: await checkClock(services, device, announcement.sentAt),
  });
  // A fault here must not keep the device from its ticket. The sweep offers the recording again.
  await offerPendingToTriage(services, recording).catch((error) =>
    services.logger.warn("An announcement did not reach triage", { recordingId: recording.id, error }),
  );
  return recording;
}
