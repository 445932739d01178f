import { keepPossibleValues } from "../../../../core/recording/possible-values.ts";
import type { Sending } from "../../../../core/time/stopped-clock.ts";
import type { Services } from "../../../services.ts";
import { queryAll } from "../../dynamodb/table.ts";
import { recordingsQuery, type StoredRecording, statementOf } from "../recordings.ts";

/** Set by hand: enough on each side to reach past another device's recordings. */
const NEIGHBOURS = 20;

export function toSending(recording: StoredRecording): Sending {
  const { hints, recordedAt, receivedAt, time, clock, clockAhead, clockSkewSeconds, phoneTime } = recording;
  const { reported = {}, symptoms } = statementOf(recording);
  return {
    stamp: Date.parse(hints.recordedAt ?? recordedAt ?? ""),
    receivedAt: Date.parse(receivedAt),
    time: Date.parse(time),
    content: JSON.stringify([keepPossibleValues(reported), symptoms]),
    isCorrected: !clock && (phoneTime ?? clockSkewSeconds) !== undefined,
    isConfirmed: Boolean(recording.clockChecked),
    isTooOld: clock === "implausible" && !clockAhead,
    hasSymptoms: symptoms !== undefined,
  };
}

/** The other stamped measurements that a recording's device has sent, just before and after it, in order of arrival. */
export async function findOtherSendings(services: Services, own: StoredRecording): Promise<Sending[]> {
  const { id, patientId, deviceId, time } = own;
  const sides = [recordingsQuery(patientId, "0", time), { ...recordingsQuery(patientId, time), descending: false }];
  const near = await Promise.all(
    sides.map((side) => queryAll<StoredRecording>(services, { ...side, limit: NEIGHBOURS })),
  );
  return near
    .flat()
    .filter((other) => other.deviceId === deviceId && other.id !== id && !other.imported && !other.duplicateOf)
    .map(toSending)
    .filter(({ stamp }) => !Number.isNaN(stamp))
    .sort((left, right) => left.receivedAt - right.receivedAt);
}
