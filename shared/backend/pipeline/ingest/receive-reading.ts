import { readRecording } from "../../../core/formats/read.ts";
import { chooseReading } from "../../../core/quality/counted-reading.ts";
import { RecordingError } from "../../../core/recording/errors.ts";
import type { Hints } from "../../../core/recording/hints.ts";
import type { Services } from "../../services.ts";
import { sha256Hex } from "../../store/ids.ts";
import type { Device } from "../../store/items/devices.ts";
import { countEarlierOccurrences } from "../../store/items/ingest/fingerprints.ts";
import { getRecording, type StoredRecording } from "../../store/items/recordings.ts";
import { putUpload } from "../../store/s3/uploads.ts";
import { deriveRecordingId, type Registration, registerRecording } from "./announce.ts";
import { judgeUpload } from "./judge.ts";
import { MOST_READING_BYTES } from "./limits.ts";

/** Set by hand. Equal numbers within an hour are most likely a retry, but a patient may well report a symptom again. */
const RETRY_MINUTES = { numbers: 60, symptoms: 5 };

/** A reading as the file that will be stored, with what it states as that file's hints. */
export interface ReadingFile {
  bytes: Uint8Array;
  hints: Hints;
}

/**
 * Makes a file of a recording with no channels. Throws a `RecordingError` only where it holds nothing for the rules:
 * with a number or a symptom legible, a faulty one is stored and rejected as any upload is, so that no danger is lost.
 */
export async function toReadingFile(json: object, timeZone: string): Promise<ReadingFile> {
  const bytes = Buffer.from(JSON.stringify(json));
  if (bytes.length > MOST_READING_BYTES)
    throw new RecordingError(
      `A reading can have at most ${MOST_READING_BYTES} bytes. Announce a larger file at POST /v1/recordings.`,
    );
  try {
    const { recordedAt, reported, symptoms } = await readRecording(bytes, { timeZone });
    return { bytes, hints: { timeZone, recordedAt, reported, symptoms } };
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    const { reported, symptoms } = error;
    if (!symptoms && !chooseReading({ reported })) throw error;
    return { bytes, hints: { timeZone, reported, symptoms } };
  }
}

/** Stores a reading as an upload, and judges it at once. It stays pending if that fails, until the queue judges it. */
export async function receiveReading(
  services: Services,
  device: Device,
  { bytes, hints }: ReadingFile,
  origin: Pick<Registration, "clockSkewSeconds" | "imported" | "discardedInLog">,
): Promise<{ recording: StoredRecording; isNew: boolean }> {
  const sha256 = sha256Hex(bytes);
  const isUndated = hints.recordedAt === undefined && !origin.imported;
  const retryMinutes = hints.symptoms ? RETRY_MINUTES.symptoms : RETRY_MINUTES.numbers;
  const earlier = isUndated ? await countEarlierOccurrences(services, device.patientId, sha256, retryMinutes) : 0;
  const distinction = origin.imported ? ["imported"] : earlier > 0 ? [String(earlier)] : [];
  const id = deriveRecordingId(device.patientId, sha256, {}, ...distinction);
  const registered = await registerRecording(services, device, { id, sha256, bytes: bytes.length, hints, ...origin });
  if (registered.recording.status !== "pending") return registered;
  await putUpload(services, id, bytes);
  await judgeUpload(services, id, bytes).catch((error) =>
    services.logger.warn("A reading is stored, and is left for the queue to judge", { recordingId: id, error }),
  );
  return { ...registered, recording: (await getRecording(services, id)) ?? registered.recording };
}
