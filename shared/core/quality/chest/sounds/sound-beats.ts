import { blockMeans } from "../../../signal/decimate.ts";
import { indexOfLargest } from "../../../signal/envelope.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { mean, quantile } from "../../../signal/statistics.ts";
import type { Track } from "../preprocess/track.ts";

/** The ranges are from physiology. The rest was set by hand on `cinc2016`. */
const SOUND_BEATS = {
  stepSeconds: 0.01,
  smoothingSteps: 2,
  /** Loudness is capped at this quantile, so that a knock counts for no more than a heart sound. */
  loudQuantile: 0.95,
  /** Pulses of 133 to 33 a minute. Any faster, and systole cannot be told from diastole by its length. */
  cycleSeconds: [0.45, 1.8],
  systoleSeconds: [0.2, 0.45],
  /** How far cycles and systoles vary from beat to beat. */
  cycleSlack: 0.07,
  systoleSlackSteps: 3,
  /** The cost of a cycle is this times the squared logarithm of its ratio to the usual one. A loud sound earns 1. */
  stiffness: 6,
  /** A beat at either end needs its S1 to be this loud. */
  leastEndLoudness: 0.2,
} as const;

const stepsOf = (seconds: number): number => Math.round(seconds / SOUND_BEATS.stepSeconds);

/** A microphone's loudness, from 0 at its median to 1, and how far its sounds stand above that median. */
export interface SoundEnvelope {
  values: Float64Array;
  start: number;
  contrast: number;
}

export function measureSoundEnvelope({ samples, rateHz, start }: Track): SoundEnvelope {
  const steps = blockMeans(samples.map(Math.abs), Math.round(SOUND_BEATS.stepSeconds * rateHz));
  const smooth = movingMean(steps, SOUND_BEATS.smoothingSteps);
  const [usual, loud] = [0.5, SOUND_BEATS.loudQuantile].map((fraction) => quantile(smooth, fraction));
  const values = smooth.map((value) => (value > usual ? Math.min(1, (value - usual) / (loud - usual)) : 0));
  return { values, start: start + SOUND_BEATS.stepSeconds / 2, contrast: usual > 0 ? loud / usual : 0 };
}

/** The usual cycle and systole in steps, from the peaks of the autocorrelation. */
function estimateCycleAndSystole(values: Float64Array): { cycle: number; systole: number } {
  const { cycleSeconds, systoleSeconds, cycleSlack } = SOUND_BEATS;
  const level = mean(values);
  const likeness = new Float64Array(stepsOf(cycleSeconds[1] * (1 + cycleSlack)) + 1).map((_, lag) => {
    let sum = 0;
    for (let step = lag; step < values.length; step++) sum += (values[step] - level) * (values[step - lag] - level);
    return sum;
  });
  // Uneven cycles spread their peak out, while the one from S1 to S2 stays sharp.
  const spread = likeness.map((_, lag) => {
    const near = likeness.subarray(Math.round(lag * (1 - cycleSlack)), Math.round(lag * (1 + cycleSlack)) + 1);
    return mean(near);
  });
  const cycle = indexOfLargest(spread, stepsOf(cycleSeconds[0]), stepsOf(cycleSeconds[1]));
  const longest = Math.min(stepsOf(systoleSeconds[1]), Math.floor(cycle / 2));
  return { cycle, systole: indexOfLargest(likeness, stepsOf(systoleSeconds[0]), longest + 1) };
}

/**
 * The times of S1 from the sound alone: the most even chain of loud moments that each have another one systole later,
 * found by dynamic programming. It gives a chain for any sound, so the caller must check that it holds heartbeats.
 */
export function findFirstSounds({ values, start }: SoundEnvelope): number[] {
  const { cycle, systole } = estimateCycleAndSystole(values);
  const slack = SOUND_BEATS.systoleSlackSteps;
  const costs = Float64Array.from(
    { length: 2 * cycle },
    (_, gap) => SOUND_BEATS.stiffness * Math.log(gap / cycle) ** 2,
  );
  const totals = new Float64Array(values.length);
  const previous = new Int32Array(values.length).fill(-1);
  for (let step = 0; step < values.length; step++) {
    let best = 0;
    for (let gap = systole + 2 * slack; gap < Math.min(costs.length, step + 1); gap++) {
      if (totals[step - gap] - costs[gap] <= best) continue;
      best = totals[step - gap] - costs[gap];
      previous[step] = step - gap;
    }
    const second = values.subarray(step + systole - slack, step + systole + slack + 1);
    totals[step] = best + values[step] + (second[indexOfLargest(second)] ?? 0);
  }
  const steps: number[] = [];
  for (let step = indexOfLargest(totals); step >= 0; step = previous[step]) steps.push(step);
  return steps
    .filter((step, at) => (at > 0 && at < steps.length - 1) || values[step] >= SOUND_BEATS.leastEndLoudness)
    .reverse()
    .map((step) => start + step * SOUND_BEATS.stepSeconds);
}
