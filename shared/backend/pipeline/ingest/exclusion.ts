import type { Measurements } from "../../../core/quality/result.ts";
import { addsEvidence, type Fingerprint, isSameMeasurement, isSameUser } from "../../../core/recording/copies.ts";
import type { Recording, Reported } from "../../../core/recording/recording.ts";
import { hasStatement, type Statement } from "../../../core/recording/statement.ts";
import { dateRecording } from "../../../core/time/device-clock.ts";
import { SITTING } from "../../../core/triage/baseline/sittings.ts";
import type { Services } from "../../services.ts";
import {
  addFingerprint,
  findFingerprintsNear,
  getFingerprints,
  minuteKey,
  waveformKey,
} from "../../store/items/ingest/fingerprints.ts";
import { getRecording, type StoredRecording } from "../../store/items/recordings.ts";
import { repeatsStamp } from "./device-clock.ts";
import { takeFingerprint } from "./fingerprint.ts";
import { reviseQuietly, reviseRecording } from "./handover.ts";

/** Why a recording enters nothing of the patient's, if it does not. */
export type Exclusion = Pick<StoredRecording, "excluded" | "duplicateOf" | "addsEvidence" | "repeats">;

function isOtherUser({ patientUser }: StoredRecording, reported: Reported | undefined): boolean {
  return patientUser !== undefined && reported?.user !== undefined && reported.user !== patientUser;
}

/** `alike` are the earlier recordings that look like the same measurement, oldest first. */
async function toExclusion(
  services: Services,
  stored: StoredRecording,
  { reported, symptoms, recordedAt }: Statement & { recordedAt?: string },
  own: Fingerprint,
  alike: Fingerprint[],
): Promise<Exclusion> {
  const latest = alike.slice(
    Math.max(
      0,
      alike.findLastIndex(({ repeats }) => repeats),
    ),
  );
  const mayRepeat = latest.length > 0 && !stored.repeats && !(own.waveform && own.waveform === latest[0].waveform);
  const last = mayRepeat ? await getRecording(services, latest[0].id) : undefined;
  const dated = {
    ...stored,
    ...dateRecording(recordedAt ?? stored.hints.recordedAt, stored),
    hints: { reported, symptoms },
  };
  const repeats = last && (await repeatsStamp(services, dated, last)) ? last.id : stored.repeats;
  const copies = repeats ? latest.filter(({ waveform }) => waveform && waveform === own.waveform) : latest;
  const duplicateOf = copies[0]?.id;
  const adds = duplicateOf !== undefined && addsEvidence(own, copies);
  const otherUser = isOtherUser(stored, reported) && (adds || !duplicateOf);
  return {
    excluded: otherUser ? "other-user" : duplicateOf ? "duplicate" : undefined,
    duplicateOf,
    addsEvidence: adds || undefined,
    repeats,
  };
}

/** What can be said of a recording whose file is awaited or unreadable. It claims nothing, so a whole copy still counts. */
export async function previewExclusion(
  services: Services,
  stored: StoredRecording,
  { reported, symptoms }: Statement,
): Promise<Exclusion> {
  const statement = { reported, symptoms };
  const { kind = "blood-pressure", recordedAt } = stored.hints;
  const own = takeFingerprint(stored, { kind, recordedAt, channels: [], ...statement });
  const known =
    own.takenAt && hasStatement(statement)
      ? await getFingerprints(services, minuteKey(stored.patientId, own.takenAt))
      : [];
  const copies = known.filter((other) => other.id !== own.id && isSameMeasurement(own, other));
  return toExclusion(services, stored, statement, own, known.some(({ id }) => id === own.id) ? [] : copies);
}

/**
 * Claims the waveform first, and the minute only if the waveform is new. In that order two copies can never each win
 * one claim, and so each give way to the other.
 */
async function claimMeasurement(
  services: Services,
  patientId: string,
  own: Fingerprint,
  time: number,
): Promise<Fingerprint[]> {
  for (const key of [...(own.waveform ? [waveformKey(own.id, own.waveform)] : []), minuteKey(patientId, time)]) {
    const copies = (await addFingerprint(services, key, own)).filter((other) => isSameMeasurement(own, other));
    if (copies.length > 0) return copies;
  }
  return [];
}

function excludeAverage(services: Services, id: string): Promise<unknown> {
  return reviseRecording(services, id, (current) =>
    current.excluded ? undefined : reviseQuietly(current, { excluded: "average" }),
  );
}

/**
 * Decides whether a judged recording counts, and excludes any average of which it is a part. An average and its part
 * each claim their minute before they look around, so whichever comes second sees the other. Safe to repeat.
 */
export async function decideExclusion(
  services: Services,
  stored: StoredRecording,
  recording: Recording,
  measurements: Measurements,
): Promise<Exclusion> {
  const own = takeFingerprint(stored, recording, measurements);
  const time = own.takenAt ?? Date.parse(stored.receivedAt);
  const copies = await claimMeasurement(services, stored.patientId, own, time);
  const exclusion = await toExclusion(services, stored, recording, own, copies);
  if (exclusion.excluded || own.reported?.systolic === undefined) return exclusion;
  const sitting = (await findFingerprintsNear(services, stored.patientId, time, SITTING.gapMinutes)).filter(
    (other) => other.reported?.systolic !== undefined && isSameUser(own, other),
  );
  if (own.average) return sitting.some(({ average }) => !average) ? { ...exclusion, excluded: "average" } : exclusion;
  for (const { id, average } of sitting) if (average) await excludeAverage(services, id);
  return exclusion;
}
