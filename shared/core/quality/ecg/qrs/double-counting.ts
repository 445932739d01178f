import { addShifted } from "../../../signal/ensemble-average.ts";
import { median } from "../../../signal/statistics.ts";
import { measurePeakToPeak } from "../preprocess/range.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";
import type { QrsComplex } from "./templates.ts";

/** The times are physiology's. The shares were set by hand on simulated peaked T waves and on the bigeminy in `mitdb`. */
export const DOUBLE_COUNTING = {
  /** From a QRS complex to the peak of its T wave, at the most. */
  longestCouplingSeconds: 0.46,
  /** One wave of the beat keeps this close to its usual distance from another. */
  jitterSeconds: 0.04,
  /** The pairs number at least this many, and this share of the beats. */
  fewestPairs: 4,
  leastPairShare: 0.15,
  /** With no rest after them they could be a fast rhythm, so nearly every beat must be in a pair. */
  leastEvenPairShare: 0.42,
  /** The next beat comes this many couplings after a pair, unless its second is blunter by the second share. */
  restCouplings: 1.25,
  blunterShare: 0.85,
  /** A complex's own T wave lies between these times after it, and has this share of its height or more. */
  tWaveSeconds: [0.14, 0.4],
  tWaveShare: 0.13,
  /** No ventricle keeps up bigeminy coupled this closely. */
  refractorySeconds: 0.26,
  /** Half of a wide complex. */
  reachSeconds: 0.1,
} as const;

/** The range of the mean trace between two times after some complexes, once a steady drift is taken out. */
function measureMeanSwing(samples: Float64Array, complexes: readonly QrsComplex[], from: number, to: number): number {
  const wave = new Float64Array(Math.max(2, toSamples(to - from)));
  for (const { time } of complexes) addShifted(wave, 0, wave.length, samples, (time + from) * TRACE.rateHz, 1);
  const drift = (wave[wave.length - 1] - wave[0]) / (wave.length - 1);
  const level = wave.map((value, at) => value - drift * at);
  return measurePeakToPeak(level) / complexes.length;
}

/**
 * Drops one of each pair of detections that are two waves of one beat: a QRS complex and a T wave as steep as it, or a
 * smeared pacing spike and the complex that it leads to. Bigeminy makes pairs too, but its second wave has a T wave of
 * its own, and cannot come so soon.
 */
export function rejectDoubleCounting(samples: Float64Array, beats: QrsComplex[]): QrsComplex[] {
  const rules = DOUBLE_COUNTING;
  const gapAfter = (index: number): number => (beats[index + 1]?.time ?? Number.POSITIVE_INFINITY) - beats[index].time;
  const steepnessOf = ({ time, slope }: QrsComplex): number => {
    const first = Math.max(0, toSamples(time - rules.reachSeconds));
    return slope / measurePeakToPeak(samples.subarray(first, toSamples(time + rules.reachSeconds)));
  };
  // A smaller complex of the same shape, as in the alternans of a fast rhythm, is no blunter.
  const isBlunter = (index: number): boolean =>
    beats[index + 1].slope < rules.blunterShare * beats[index].slope &&
    steepnessOf(beats[index + 1]) < rules.blunterShare * steepnessOf(beats[index]);
  const close = [...beats.keys()].filter(
    (index) =>
      gapAfter(index) <= rules.longestCouplingSeconds &&
      (isBlunter(index) || gapAfter(index + 1) > rules.restCouplings * gapAfter(index)),
  );
  const coupling = median(close.map(gapAfter));
  const pairs = close.filter((index) => Math.abs(gapAfter(index) - coupling) <= rules.jitterSeconds);
  if (pairs.length < Math.max(rules.fewestPairs, rules.leastPairShare * beats.length)) return beats;

  const seconds = pairs.map((index) => beats[index + 1]);
  const reach = rules.reachSeconds;
  const [tStart, tEnd] = rules.tWaveSeconds;
  const rest = median(pairs.map((index) => gapAfter(index + 1)));
  const rests = rest > rules.restCouplings * coupling;
  if (!rests && pairs.length < rules.leastEvenPairShare * beats.length) return beats;
  const until = Math.min(tEnd, rest - reach);
  const height = measureMeanSwing(samples, seconds, -reach, reach);
  const hasOwnT =
    measureMeanSwing(samples, seconds, tStart, Math.max(until, tStart + reach)) >= rules.tWaveShare * height;
  const isTooClose = coupling < rules.refractorySeconds && rests;
  const isTWave = !hasOwnT && pairs.filter(isBlunter).length > pairs.length / 2;
  if (!isTWave && !isTooClose) return beats;
  const dropped = new Set(pairs.map((index) => (isTWave ? index + 1 : index)));
  return beats.filter((_, index) => !dropped.has(index));
}
