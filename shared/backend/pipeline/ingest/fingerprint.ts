import { createHash } from "node:crypto";
import type { Measurements } from "../../../core/quality/result.ts";
import { keepPossibleValues, type VitalSigns } from "../../../core/recording/possible-values.ts";
import type { Channel, Recording } from "../../../core/recording/recording.ts";
import { sha256Hex } from "../../store/ids.ts";
import type { Fingerprint } from "../../store/items/ingest/fingerprints.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";

const SIGNS = ["systolic", "diastolic", "pulse"] as const;

/** Numbers closer than this are one number, rounded or encoded in two ways. */
const SAME_NUMBER = 0.5;

/** A dead or saturated sensor gives the same few values at every measurement, which identify nothing. */
const LEAST_DISTINCT_SAMPLES = 16;

function isVaried({ samples }: Channel): boolean {
  const seen = new Set<number>();
  return samples.some((sample) => seen.add(sample).size >= LEAST_DISTINCT_SAMPLES);
}

/** Covers the signals of the heart alone, in single precision, so that it is the same in any file that keeps them. */
function digestWaveform(channels: Channel[]): string | undefined {
  const signals = channels.filter((channel) => ["cuff", "ecg", "pcg"].includes(channel.type) && isVaried(channel));
  if (signals.length === 0) return undefined;
  const digests = signals.map(({ type, rateHz, samples }) =>
    createHash("sha256")
      .update(`${type} ${rateHz.toPrecision(3)}`)
      .update(new Float32Array(samples))
      .digest("hex"),
  );
  return sha256Hex(digests.sort().join()).slice(0, 32);
}

function keepNumbers(values: VitalSigns = {}): VitalSigns | undefined {
  const possible = keepPossibleValues(values);
  return SIGNS.some((sign) => possible[sign] !== undefined) ? possible : undefined;
}

export function takeFingerprint(
  { id, imported }: StoredRecording,
  { kind, recordedAt, channels, reported, symptoms = [] }: Recording,
  measurements?: Measurements,
): Fingerprint {
  return {
    id,
    kind,
    takenAt: recordedAt === undefined ? undefined : Date.parse(recordedAt),
    imported,
    reported: keepNumbers(reported),
    estimated: keepNumbers(measurements),
    user: reported?.user,
    average: reported?.average,
    waveform: digestWaveform(channels),
    warnings: [...symptoms, ...(reported?.flags ?? [])].map((text) => sha256Hex(text).slice(0, 8)),
  };
}

/** Whether two sets of numbers are equal as far as both go. */
function agree(left: VitalSigns = {}, right: VitalSigns = {}): boolean {
  return SIGNS.every((sign) => !(Math.abs((left[sign] ?? Number.NaN) - (right[sign] ?? Number.NaN)) >= SAME_NUMBER));
}

export function isSameUser(left: Fingerprint, right: Fingerprint): boolean {
  return left.user === undefined || right.user === undefined || left.user === right.user;
}

/** A log often keeps only the minute, and most devices keep only the second. */
function isSameMoment(left: Fingerprint, right: Fingerprint): boolean {
  if (left.takenAt === undefined || right.takenAt === undefined) return false;
  const toTheMinute = [left, right].some(({ imported, takenAt = 0 }) => imported && takenAt % 60_000 === 0);
  const resolutionMs = toTheMinute ? 60_000 : 1000;
  return Math.floor(left.takenAt / resolutionMs) === Math.floor(right.takenAt / resolutionMs);
}

/** One measurement has one waveform or one moment, and never two different readings from the device. */
export function isSameMeasurement(left: Fingerprint, right: Fingerprint): boolean {
  if (left.kind !== right.kind || !left.average !== !right.average || !isSameUser(left, right)) return false;
  if (!agree(left.reported, right.reported)) return false;
  if (left.waveform && left.waveform === right.waveform) return true;
  if (!isSameMoment(left, right)) return false;
  if (left.reported && right.reported) return true;
  // The numbers may be sent apart from their waveform, but a failed attempt or a lone symptom is a copy of neither.
  if (left.reported || right.reported) return Boolean((left.reported ? right : left).waveform);
  if (left.estimated && right.estimated) return agree(left.estimated, right.estimated);
  return !left.waveform && !right.waveform;
}

/** Everything about a copy that could show a danger, or make one more pressing. */
function listEvidence({ reported, waveform, warnings, imported }: Fingerprint): string[] {
  const numbers = SIGNS.filter((sign) => reported?.[sign] !== undefined);
  return [...numbers, ...warnings, ...(waveform ? [waveform] : []), ...(imported ? [] : ["live"])];
}

export function addsEvidence(copy: Fingerprint, earlier: Fingerprint[]): boolean {
  const known = new Set(earlier.flatMap(listEvidence));
  return listEvidence(copy).some((evidence) => !known.has(evidence));
}
