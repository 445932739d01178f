import { learnUsualOffset, OFFSETS_KEPT } from "../../../../core/quality/cuff/offset.ts";
import type { Offset, UsualOffset } from "../../../../core/quality/cuff/schema.ts";
import type { Services } from "../../../services.ts";
import { type Key, patientKey } from "../../dynamodb/keys.ts";
import { getRecord, updateRecord } from "../../dynamodb/table.ts";
import { patientIdOf } from "../../ids.ts";
import { updateDevice } from "../devices.ts";
import type { StoredRecording } from "../recordings.ts";

/** The monitor's pressures less its waveform's, on one undisturbed recording. */
interface RecordedOffset extends Offset {
  recordingId: string;
  time: string;
}

type OffsetSource = Pick<StoredRecording, "id" | "deviceId" | "time">;

const offsetsKey = (deviceId: string): Key => patientKey(patientIdOf(deviceId), "OFFSETS", deviceId);

/** What the device's other recordings say of its usual offset. */
export async function findUsualOffset(
  services: Services,
  { id, deviceId }: OffsetSource,
): Promise<UsualOffset | undefined> {
  const offsets = (await getRecord<RecordedOffset[]>(services, offsetsKey(deviceId))) ?? [];
  return learnUsualOffset(offsets.filter(({ recordingId }) => recordingId !== id)).usualOffset;
}

/** Keeps a recording's offset among its device's latest, and shows on the device what they add up to. Safe to repeat. */
export async function recordOffset(services: Services, source: OffsetSource, offset: Offset): Promise<void> {
  const { id, deviceId, time } = source;
  const offsets = await updateRecord<RecordedOffset[]>(services, offsetsKey(deviceId), (current = []) =>
    [...current.filter(({ recordingId }) => recordingId !== id), { ...offset, recordingId: id, time }]
      .sort((left, right) => left.time.localeCompare(right.time))
      .slice(-OFFSETS_KEPT),
  );
  const { usualOffset, driftMmHg } = learnUsualOffset(offsets ?? []);
  if (!usualOffset) return;
  await updateDevice(services, deviceId, (device) => ({ ...device, usualOffsetMmHg: usualOffset.mmHg, driftMmHg }));
}
