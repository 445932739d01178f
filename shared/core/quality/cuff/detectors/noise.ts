import { median, quantile, standardDeviation } from "../../../signal/statistics.ts";
import type { Pulse } from "../pulses/pulses.ts";

/**
 * Each `Times` is the height of the tall pulses, as a multiple of the level of what the pulses leave unexplained.
 * Set by hand on real cuffs, and on simulated sweeps with no pulse in them.
 */
export const NOISE = {
  /** Noise adds most to the smallest pulses, so under this it raises systolic by more than 5 mmHg. */
  soundTimes: 17,
  /** Noise alone, with no pulse in it, reaches up to this. */
  presentTimes: 11,
  /** This much more than the sensor's own noise, in mmHg, is vibration. */
  shakingMmHg: 0.06,
  /** A heart's tall pulses, even in fibrillation, stand this far above what is unexplained among them. */
  alikeTimes: 9,
  /** Once detectors have taken out the worst, what is left of noise looks more alike. */
  alikeTimesIfDisturbed: 11,
  tallShare: 0.6,
} as const;

/** Whether a level in the pulse band is more than the sensor can account for. */
export function exceedsSensorNoise(levelMmHg: number, sensorNoiseMmHg: number): boolean {
  return levelMmHg > Math.hypot(NOISE.shakingMmHg, sensorNoiseMmHg);
}

/**
 * Whether the cuff shook from start to end. The other detectors measure each moment against the recording's quietest,
 * so they cannot see this.
 */
export function detectShaking(pulses: Pulse[], noiseMmHg: number, sensorNoiseMmHg: number): boolean {
  const heights = pulses.map(({ amplitudeMmHg }) => amplitudeMmHg);
  return exceedsSensorNoise(noiseMmHg, sensorNoiseMmHg) && quantile(heights, 0.95) < NOISE.soundTimes * noiseMmHg;
}

/** How alike the tall clean pulses are. Noise that swells and fades has an envelope too, but no shape. */
export function measureLikeness(
  pulses: Pulse[],
  clean: boolean[],
  residualMmHg: Float64Array,
  peakMmHg: number,
): number {
  const times = pulses.flatMap(({ foot, amplitudeMmHg }, beat) =>
    clean[beat] && pulses[beat + 1] && amplitudeMmHg >= NOISE.tallShare * peakMmHg
      ? [amplitudeMmHg / standardDeviation(residualMmHg.subarray(foot, pulses[beat + 1].foot))]
      : [],
  );
  return median(times) || 0;
}
