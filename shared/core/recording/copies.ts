import type { VitalSigns } from "./possible-values.ts";
import type { Kind } from "./recording.ts";

/** What tells one measurement from another, as one recording brought it. */
export interface Fingerprint {
  /** The recording's. */
  id: string;
  kind: Kind;
  /** In ms, as the device wrote it and with no skew taken off, since every copy bears the same. */
  takenAt?: number;
  imported?: boolean;
  /** It was measured anew, though earlier ones bear the same stamp and numbers. */
  repeats?: boolean;
  reported?: VitalSigns;
  estimated?: VitalSigns;
  user?: number;
  average?: boolean;
  /** A digest of the samples. */
  waveform?: string;
  /** Short digests of its symptoms and flags. */
  warnings: string[];
}

const SIGNS = ["systolic", "diastolic", "pulse"] as const;

/** Numbers closer than this are one number, rounded or encoded in two ways. */
const SAME_NUMBER = 0.5;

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
