import type { ReadingFile } from "../../../core/recording/reading-file.ts";
import type { Services } from "../../services.ts";
import { sha256Hex } from "../../store/ids.ts";
import type { Device } from "../../store/items/devices.ts";
import { countEarlierOccurrences } from "../../store/items/ingest/fingerprints.ts";
import { getRecording, type Provenance } from "../../store/items/recordings.ts";
import { putUpload } from "../../store/s3/uploads.ts";
import {
  deriveRecordingId,
  draftRecording,
  type Registered,
  type Registration,
  registerRecording,
} from "./announce.ts";
import { needsPhoneTime, repeatsStamp } from "./device-clock.ts";
import { judgeUpload } from "./judge.ts";

/** Set by hand. Equal numbers within an hour are most likely a retry, but a patient may well report a symptom again. */
const RETRY_MINUTES = { numbers: 60, symptoms: 5 };

/** The same bytes are the same recording, unless they came in another way, or were measured again. */
async function registerReading(
  services: Services,
  device: Device,
  file: ReadingFile,
  origin: Provenance,
): Promise<Registered> {
  const { bytes, hints, phoneTime } = file;
  const sha256 = sha256Hex(bytes);
  const isUndated = hints.recordedAt === undefined && !origin.imported;
  const retryMinutes = hints.symptoms ? RETRY_MINUTES.symptoms : RETRY_MINUTES.numbers;
  const earlier = isUndated ? await countEarlierOccurrences(services, device.patientId, sha256, retryMinutes) : 0;
  const ways = (["imported", "refusal", "enteredBy"] as const).filter((way) => origin[way]);
  const idOf = (...more: string[]): string => deriveRecordingId(device.patientId, sha256, {}, ...ways, ...more);
  const own: Registration = {
    id: earlier ? idOf(String(earlier)) : idOf(),
    sha256,
    bytes: bytes.length,
    hints,
    ...origin,
  };
  if (phoneTime && (await needsPhoneTime(services, draftRecording(services, device, own), phoneTime)))
    own.phoneTime = phoneTime;
  let registered = await registerRecording(services, device, own);
  while (await repeatsStamp(services, draftRecording(services, device, own), registered.recording)) {
    const repeats = registered.recording.id;
    registered = await registerRecording(services, device, { ...own, id: idOf(repeats), repeats });
  }
  return registered;
}

/** Stores a reading as an upload, and judges it at once. It stays pending if that fails, until the queue judges it. */
export async function receiveReading(
  services: Services,
  device: Device,
  file: ReadingFile,
  origin: Provenance,
): Promise<Registered> {
  const registered = await registerReading(services, device, file, origin);
  const { id, status } = registered.recording;
  if (status !== "pending") return registered;
  await putUpload(services, id, file.bytes);
  await judgeUpload(services, id, file.bytes).catch((error) =>
    services.logger.warn("A reading is stored, and is left for the queue to judge", { recordingId: id, error }),
  );
  return { ...registered, recording: (await getRecording(services, id)) ?? registered.recording };
}
