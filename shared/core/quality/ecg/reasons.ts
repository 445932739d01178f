import type { Reason } from "../result.ts";

/** The least that the analysis can work with, by reasoning and not by a fit. */
export const ECG_LIMITS = {
  /** Below this a QRS complex has too few samples. A clock that runs a little slow is let through. */
  lowestRateHz: 99,
  /** Three beats at 60 a minute. */
  shortestSeconds: 3,
  /** A trace with fewer different values is a converter flickering on a dead input. */
  fewestLevels: 6,
} as const;

const CHECK_ELECTRODES = "Check that the electrodes are on the skin and their leads plugged in, then record again.";

/** Ventricular flutter and fibrillation look like noise. */
const IF_UNWELL = "If you feel unwell, get medical help now.";

const REASONS = {
  "ecg-rate-too-low": {
    message: "The ECG was sampled at under 100 Hz, too slowly to time its R peaks.",
    advice: "Set the device to record the ECG at 100 Hz or more.",
  },
  "ecg-too-short": {
    message: `The ECG lasts under ${ECG_LIMITS.shortestSeconds} seconds.`,
    advice: "Record again, and keep the device on until it finishes.",
  },
  "ecg-missing": { message: "Nearly every sample of the ECG is missing.", advice: CHECK_ELECTRODES },
  "ecg-flat": { message: "The ECG is a flat line.", advice: CHECK_ELECTRODES },
  "ecg-noise": {
    message: "Noise or poor contact spoiled much of the ECG.",
    advice: "Press the electrodes onto clean, dry skin, keep still, and record again.",
  },
  "ecg-too-noisy": {
    message: "The ECG is too noisy throughout for any beat to be trusted.",
    advice: `Sit still. ${CHECK_ELECTRODES} ${IF_UNWELL}`,
  },
  "no-heartbeat": {
    message: "No heartbeat could be told from the noise in the ECG.",
    advice: `${CHECK_ELECTRODES} ${IF_UNWELL}`,
  },
} as const;

export function ecgReason(code: keyof typeof REASONS): Reason {
  return { code, ...REASONS[code] };
}

/** Why a trace is not worth searching for beats, if it is not. */
export function refuseTrace(samples: Float64Array, rateHz: number): Reason | undefined {
  if (!(rateHz >= ECG_LIMITS.lowestRateHz)) return ecgReason("ecg-rate-too-low");
  const fewest = ECG_LIMITS.shortestSeconds * rateHz;
  if (samples.length < fewest) return ecgReason("ecg-too-short");
  let present = 0;
  const levels = new Set<number>();
  for (let index = 0; index < samples.length; index++) {
    if (!Number.isFinite(samples[index])) continue;
    if (levels.size < ECG_LIMITS.fewestLevels) levels.add(samples[index]);
    if (++present >= fewest && levels.size >= ECG_LIMITS.fewestLevels) return undefined;
  }
  return ecgReason(present < fewest ? "ecg-missing" : "ecg-flat");
}
