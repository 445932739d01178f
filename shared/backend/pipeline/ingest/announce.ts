import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { hintsSchema, mergeHints } from "../../../core/recording/hints.ts";
import { LIMITS } from "../../../core/recording/limits.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { deriveId } from "../../store/ids.ts";
import type { Device } from "../../store/items/devices.ts";
import { type StoredRecording, sendersOf, updateRecording } from "../../store/items/recordings.ts";
import { HANDOVER_SECONDS } from "./handover.ts";

export const announcementSchema = z.object({
  sha256: z.string().regex(/^[0-9a-fA-F]{64}$/, "expected the file's SHA-256 as 64 hexadecimal digits"),
  bytes: z
    .number()
    .int()
    .min(1, "the file is empty")
    .max(LIMITS.storedBytes, `the file is over the limit of ${LIMITS.storedBytes / 2 ** 20} MiB`),
  hints: hintsSchema.optional(),
});

export type Announcement = z.infer<typeof announcementSchema>;

/**
 * Registers a file that a device is about to upload. The same file with the same hints is the same recording,
 * and is opened again only where another try can end differently.
 */
export async function announceUpload(
  services: Services,
  device: Device,
  announcement: Announcement,
): Promise<StoredRecording> {
  const sha256 = announcement.sha256.toLowerCase();
  // Parsed hints have their fields in the schema's order, so equal hints are equal text.
  const id = deriveId(device.patientId, "recording", sha256, JSON.stringify(announcement.hints ?? {}));
  const hints = JSON.parse(JSON.stringify(mergeHints(device.profile, announcement.hints)));
  const receivedAt = services.now().toISOString();
  const fresh: StoredRecording = {
    id,
    patientId: device.patientId,
    deviceId: device.id,
    sha256,
    bytes: announcement.bytes,
    hints,
    status: "pending",
    receivedAt,
    time: receivedAt,
    revision: 0,
    dueAt: secondsFromNow(services, HANDOVER_SECONDS).toISOString(),
  };
  const recording = await updateRecording(services, id, (current) => {
    if (!current) return fresh;
    const curable = current.rejection && (current.rejection.awaitsFile || !isDeepStrictEqual(current.hints, hints));
    const senders = sendersOf(current);
    const [deviceId, ...alsoSentBy] = new Set([...senders, device.id]);
    const sent = { revision: current.revision, deviceId, alsoSentBy };
    if (current.status === "pending") {
      // The file may be waiting on this side. Asking again must neither age it into a backlog nor put off the sweep.
      return { ...current, ...sent, bytes: fresh.bytes, hints, announcedAgainAt: receivedAt };
    }
    if (!curable && senders.includes(device.id)) return undefined;
    return { ...(curable ? fresh : current), ...sent };
  });
  return recording ?? fresh;
}
