import { createHash } from "node:crypto";
import type { Measurements } from "../../../core/quality/result.ts";
import type { Fingerprint } from "../../../core/recording/copies.ts";
import { keepNumbers } from "../../../core/recording/possible-values.ts";
import type { Channel, Recording } from "../../../core/recording/recording.ts";
import { sha256Hex } from "../../store/ids.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";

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

export function takeFingerprint(
  { id, imported, repeats }: StoredRecording,
  { kind, recordedAt, channels, reported, symptoms = [] }: Recording,
  measurements?: Measurements,
): Fingerprint {
  return {
    id,
    kind,
    takenAt: recordedAt === undefined ? undefined : Date.parse(recordedAt),
    imported,
    repeats: repeats ? true : undefined,
    reported: keepNumbers(reported),
    estimated: keepNumbers(measurements),
    user: reported?.user,
    average: reported?.average,
    waveform: digestWaveform(channels),
    warnings: [...symptoms, ...(reported?.flags ?? [])].map((text) => sha256Hex(text).slice(0, 8)),
  };
}
