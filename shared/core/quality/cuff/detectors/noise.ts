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
  /** The best fifth of a heart's pulses stand this clear even in a disturbed recording. Those of noise reach 11.7. */
  best: { share: 0.2, times: 12 },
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

/** The height of each pulse but the last, as a multiple of what is unexplained in it. */
function measureClarity(pulses: Pulse[], residualMmHg: Float64Array): number[] {
  return pulses
    .slice(0, -1)
    .map(
      ({ foot, amplitudeMmHg }, beat) =>
        amplitudeMmHg / standardDeviation(residualMmHg.subarray(foot, pulses[beat + 1].foot)),
    );
}

/** How alike the tall clean pulses are. Noise that swells and fades has an envelope too, but no shape. */
export function measureLikeness(
  pulses: Pulse[],
  clean: boolean[],
  residualMmHg: Float64Array,
  peakMmHg: number,
): number {
  const isTall = (beat: number): boolean => clean[beat] && pulses[beat].amplitudeMmHg >= NOISE.tallShare * peakMmHg;
  return median(measureClarity(pulses, residualMmHg).filter((_, beat) => isTall(beat))) || 0;
}

/** Whether what was taken for pulses keeps no time and has no shape, so that no beat was truly found. */
export function isOnlyNoise(pulses: Pulse[], steady: boolean, residualMmHg: Float64Array): boolean {
  return !steady && quantile(measureClarity(pulses, residualMmHg), 1 - NOISE.best.share) < NOISE.best.times;
}
