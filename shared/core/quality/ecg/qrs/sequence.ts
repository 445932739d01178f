import { matchesTemplate, type QrsEvidence } from "./evidence.ts";
import { PAN_TOMPKINS } from "./pan-tompkins.ts";
import type { QrsComplex } from "./templates.ts";

/** Set by hand on `nstdb` and on `mitdb` with added noise. */
export const SEQUENCE = {
  /** How much the rhythm counts on a clean trace, where it must not overrule a plain premature beat, and on a noisy one. */
  cleanWeight: 0.3,
  noisyWeight: 1.6,
  /** The likelihood of an interval unlike any seen nearby, beside 1 for the only interval of a steady rhythm. */
  surprise: 0.04,
  /** An interval of this likelihood counts neither for a beat nor against it. */
  neutral: 0.12,
  /** The intervals expected in each stretch of this length are those of this many sure beats either side. */
  stretchSeconds: 8,
  neighbours: 16,
  /** Intervals within about this share of each other are alike. */
  tolerance: 0.06,
  /** Any longer interval is a pause, and as surprising as can be. */
  longestSeconds: 2.2,
  /** A complex with lower log-odds is beyond the rhythm's help. */
  hopeless: -7,
} as const;

const BINS_PER_TOLERANCE = 2;
const BELL = Array.from({ length: 3 * BINS_PER_TOLERANCE + 1 }, (_, bins) =>
  Math.exp(-0.5 * (bins / BINS_PER_TOLERANCE) ** 2),
);

function binOf(intervalSeconds: number): number {
  return Math.round(
    (Math.log(intervalSeconds / PAN_TOMPKINS.refractorySeconds) * BINS_PER_TOLERANCE) / SEQUENCE.tolerance,
  );
}

/** For each stretch, a smoothed histogram of the intervals nearby: one hump if steady, two in bigeminy, a low one in AF. */
function expectIntervals(detected: readonly QrsComplex[], endSeconds: number): Float64Array[] {
  const seen = detected.flatMap((beat, index) =>
    index > 0 && matchesTemplate(beat) && matchesTemplate(detected[index - 1])
      ? [{ time: beat.time, bin: binOf(beat.time - detected[index - 1].time) }]
      : [],
  );
  let next = 0;
  return Array.from({ length: Math.floor(endSeconds / SEQUENCE.stretchSeconds) + 1 }, (_, stretch) => {
    while (next < seen.length && seen[next].time < (stretch + 0.5) * SEQUENCE.stretchSeconds) next++;
    const nearby = seen.slice(Math.max(0, next - SEQUENCE.neighbours), next + SEQUENCE.neighbours);
    const likelihoods = new Float64Array(binOf(SEQUENCE.longestSeconds) + 1).fill(SEQUENCE.surprise);
    for (const { bin } of nearby) {
      const last = Math.min(likelihoods.length - 1, bin + BELL.length - 1);
      for (let at = Math.max(0, bin - BELL.length + 1); at <= last; at++)
        likelihoods[at] += BELL[Math.abs(at - bin)] / nearby.length;
    }
    return likelihoods;
  });
}

/** The likeliest run of beats among the complexes, by their evidence and their intervals (dynamic programming). */
export function chooseSequence(
  complexes: readonly QrsComplex[],
  evidence: readonly QrsEvidence[],
  detected: readonly QrsComplex[],
): QrsComplex[] {
  const { cleanWeight, noisyWeight, surprise, neutral, longestSeconds } = SEQUENCE;
  const expected = expectIntervals(detected, complexes[complexes.length - 1].time);
  const scores = new Float64Array(complexes.length).fill(Number.NEGATIVE_INFINITY);
  const previous = new Int32Array(complexes.length);
  let firstNear = 0;
  let bestFar = -1;
  let best = -1;
  const scoreOf = (index: number): number => (index < 0 ? 0 : scores[index]);
  for (let index = 0; index < complexes.length; index++) {
    const { time } = complexes[index];
    const { logOdds, noisiness } = evidence[index];
    if (logOdds < SEQUENCE.hopeless) continue;
    for (; time - complexes[firstNear].time > longestSeconds; firstNear++) {
      if (scores[firstNear] > scoreOf(bestFar)) bestFar = firstNear;
    }
    const weight = cleanWeight + noisiness * (noisyWeight - cleanWeight);
    const likelihoods = expected[Math.floor(time / SEQUENCE.stretchSeconds)];
    let score = scoreOf(bestFar) + weight * Math.log(surprise / neutral);
    previous[index] = bestFar;
    for (let before = firstNear; time - complexes[before].time >= PAN_TOMPKINS.refractorySeconds; before++) {
      if (scores[before] === Number.NEGATIVE_INFINITY) continue;
      const linked = scores[before] + weight * Math.log(likelihoods[binOf(time - complexes[before].time)] / neutral);
      if (linked <= score) continue;
      score = linked;
      previous[index] = before;
    }
    scores[index] = score + logOdds;
    if (scores[index] > scoreOf(best)) best = index;
  }
  const beats: QrsComplex[] = [];
  for (let index = best; index >= 0; index = previous[index]) beats.push(complexes[index]);
  return beats.reverse();
}
