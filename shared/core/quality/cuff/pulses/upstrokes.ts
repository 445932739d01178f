import { indexOfLargest, refinePeak } from "../../../signal/envelope.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { changeAcross } from "../../../signal/series.ts";
import { movingMedian } from "../../../signal/smooth.ts";
import { clamp, quantile } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { Oscillations } from "./oscillations.ts";

/** Times come from physiology. Shares and costs were set by hand on real cuffs and the simulator. */
const PARAMETERS = {
  /** An arterial upstroke lasts 0.1 to 0.2 s at any heart rate. */
  upstrokeSeconds: 0.16,
  /** The ramp and the size of the pulses are followed on a grid of this step. */
  gridSeconds: 0.7,
  /** Any window this long holds a beat, at 40 a minute. */
  beatWindowSeconds: 1.5,
  followSteps: 3,
  /** From 220 down to 28 a minute. */
  intervalSeconds: [0.27, 2.1],
  /** An upstroke of this share of the local size is a beat, whatever its timing. A dicrotic wave is smaller. */
  strongShare: 0.55,
  /** Pulses this tall stand clear of any sensor's noise. */
  clearMmHg: 1,
  /** A rhythm is steady when this share of it is in runs of three intervals that agree to this much. */
  steady: { share: 0.25, agreement: 0.12 },
  /** A track gains up to 1 for each upstroke, less a toll, and pays for each interval that strays from the period. */
  track: { toll: 0.12, unsteadyToll: 0.25, strayCost: 4, mostCost: 0.62, unsteadyMostCost: 0.1 },
} as const;

interface UpstrokeCandidate {
  /** The steepest point, as a fractional index. */
  at: number;
  /** Its rise, as a share of the local size. */
  strength: number;
  localMmHg: number;
}

export interface Upstrokes {
  /** Fractional indexes, in order. Movement can be among them. */
  at: number[];
  /** The usual interval, in samples. */
  period: number;
  steady: boolean;
}

/** Follows a quantity along the signal with a running median, which one disturbance cannot drag. */
function trackLevel(length: number, measure: (from: number, to: number) => number): (index: number) => number {
  const step = toSamples(PARAMETERS.gridSeconds);
  const reach = toSamples(PARAMETERS.beatWindowSeconds / 2);
  const values: number[] = [];
  for (let index = 0; index < length; index += step) {
    values.push(measure(Math.max(0, index - reach), Math.min(length - 1, index + reach)));
  }
  const followed = Float64Array.from(movingMedian(values, PARAMETERS.followSteps));
  return (index) => interpolateAt(followed, index / step);
}

function findCandidates({ wave }: Oscillations): UpstrokeCandidate[] {
  const half = toSamples(PARAMETERS.upstrokeSeconds / 2);
  const rise = changeAcross(wave, half, 1);
  rise.fill(rise[half], 0, half).fill(rise[wave.length - half - 1], wave.length - half);
  const rampAt = trackLevel(wave.length, (from, to) => (2 * half * (wave[to] - wave[from])) / (to - from));
  const sizeAt = trackLevel(
    wave.length,
    (from, to) => rise[indexOfLargest(rise, from, to + 1)] - rampAt((from + to) / 2),
  );
  const candidates: UpstrokeCandidate[] = [];
  for (let index = half + 1; index < wave.length - half - 1; index++) {
    if (rise[index] <= rise[index - 1] || rise[index] < rise[index + 1]) continue;
    const localMmHg = Math.max(sizeAt(index), 0.01);
    const strength = (rise[index] - rampAt(index)) / localMmHg;
    if (strength > PARAMETERS.track.toll) candidates.push({ at: refinePeak(rise, index), strength, localMmHg });
  }
  return candidates;
}

/** The interval that fills the most time between strong upstrokes, and whether the rhythm keeps to it. */
function findPeriod(candidates: UpstrokeCandidate[]): Omit<Upstrokes, "at"> | undefined {
  const [shortest, longest] = PARAMETERS.intervalSeconds.map(toSamples);
  const strong = candidates.filter(({ strength }) => strength > PARAMETERS.strongShare);
  const sizes = strong.map(({ localMmHg }) => localMmHg);
  const clear = Math.min(PARAMETERS.clearMmHg, quantile(sizes, 0.85));
  const intervals = strong
    .slice(1)
    .map(({ at, localMmHg }, index) => {
      const length = at - strong[index].at;
      return { length, log: Math.log(length), weight: length * Math.min(1, localMmHg / clear) ** 2 };
    })
    .filter(({ length }) => length >= shortest && length <= longest);
  if (intervals.length < 3) return undefined;
  const { share, agreement } = PARAMETERS.steady;
  const inRuns = intervals.filter(({ log }, index) =>
    [intervals[index - 1], intervals[index + 1]].every((other) => other && Math.abs(other.log - log) < agreement),
  );
  const total = (some: typeof intervals): number => some.reduce((sum, { weight }) => sum + weight, 0);
  const steady = total(inRuns) >= share * total(intervals);
  const voters = (steady ? inRuns : intervals).toSorted((a, b) => a.length - b.length);
  let left = total(voters) / 2;
  for (const { length, weight } of voters) {
    left -= weight;
    if (left <= 0) return { period: length, steady };
  }
  return undefined;
}

/**
 * Picks the beats by dynamic programming. The cost of an odd interval is capped, so a premature beat is followed
 * while a tap between two beats is passed over. In an unsteady rhythm, size alone decides.
 */
export function trackUpstrokes(oscillations: Oscillations): Upstrokes | undefined {
  const candidates = findCandidates(oscillations);
  const rhythm = findPeriod(candidates);
  if (!rhythm) return undefined;
  const { period, steady } = rhythm;
  const { track } = PARAMETERS;
  const [toll, mostCost] = steady ? [track.toll, track.mostCost] : [track.unsteadyToll, track.unsteadyMostCost];
  const shortest = Math.max(toSamples(PARAMETERS.intervalSeconds[0]), (steady ? 0.45 : 0.3) * period);
  const scores: number[] = [];
  const previous: number[] = [];
  let [settled, bestSettled] = [0, -1];
  for (const [index, { at, strength }] of candidates.entries()) {
    for (; at - candidates[settled].at > 2 * period; settled++) {
      if (bestSettled < 0 || scores[settled] > scores[bestSettled]) bestSettled = settled;
    }
    let [best, from] =
      bestSettled >= 0 && scores[bestSettled] > mostCost ? [scores[bestSettled] - mostCost, bestSettled] : [0, -1];
    for (let other = settled; at - candidates[other].at >= shortest; other++) {
      const cost = Math.min(mostCost, track.strayCost * Math.log((at - candidates[other].at) / period) ** 2);
      if (scores[other] - cost <= best) continue;
      best = scores[other] - cost;
      from = other;
    }
    const gain = strength < 1 ? strength : clamp(2 / strength, 0.5, 1);
    scores[index] = best + gain - toll;
    previous[index] = from;
  }
  const at: number[] = [];
  for (let index = indexOfLargest(scores); index >= 0; index = previous[index]) at.push(candidates[index].at);
  return { at: at.reverse(), period, steady };
}
