import { indexOfLargest } from "../../../signal/envelope.ts";
import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
import type { LoudnessEnvelope } from "./envelope.ts";

/** Set by hand on the tuning part of `cinc2016`, and on the simulator. */
const CLEAR = {
  /** How far a sound reaches on either side of its peak. */
  soundReachSeconds: 0.1,
  /** The louder sound rises above the quiet by this many times that quiet. Noise alone seldom does. */
  leastRise: 1,
  /** A sound is there if it has this share of the louder one's rise. */
  softerShare: 0.2,
  /** A cycle is clear if it keeps the pace... */
  steady: {
    /** It lies within this share of the usual cycle, and within `change` of the one before or after. */
    usualChange: 0.35,
    change: 0.1,
    /** Diastole stays under this share of the louder sound. A third or fourth sound may come near it. */
    diastoleShare: 0.7,
    /** The first sound's share of the two stays this near to its usual share. */
    balanceChange: 0.3,
    /** Under this cycle a lone sound in each could be S1 and S2 in turn, so both must be there. */
    quickSeconds: 0.5,
  },
  /** ...or, whatever its length, if both sounds stand out and the rest is under this share of the softer. */
  paired: { restShare: 0.6, longestCycles: 1.9 },
} as const;

/** The cycles, from one first sound to the next, in which the sounds stand out and nothing else could be a beat. */
export function findClearCycles(
  envelope: LoudnessEnvelope,
  steps: readonly number[],
  cycle: number,
  systole: number,
): Span[] {
  const { levels, quiet, stepSeconds, gaps } = envelope;
  const { steady, paired } = CLEAR;
  const reach = Math.min(Math.round(CLEAR.soundReachSeconds / stepSeconds), Math.floor((cycle - systole) / 2));
  const riseWithin = (from: number, to: number): number => {
    const [first, end] = [Math.max(0, from), Math.min(levels.length, to + 1)];
    return end > first ? Math.max(0, levels[indexOfLargest(levels, first, end)] - quiet) : 0;
  };
  const beats = steps.map((step) => {
    const first = riseWithin(step - 1, step + 1);
    const second = riseWithin(step + systole - 1, step + systole + 1);
    return { louder: Math.max(first, second), softer: Math.min(first, second), balance: first / (first + second) };
  });
  const usualBalance = median(beats.map(({ balance }) => balance));
  return steps.slice(1).flatMap((next, at) => {
    const { louder, softer, balance } = beats[at];
    const step = steps[at];
    const length = next - step;
    const diastole = riseWithin(step + systole + reach, next - reach);
    const hasBoth = softer >= CLEAR.softerShare * louder;
    const isSteady =
      Math.abs(length / cycle - 1) <= steady.usualChange &&
      [step - steps[at - 1], steps[at + 2] - next].some((other) => Math.abs(other / length - 1) <= steady.change) &&
      Math.abs(balance - usualBalance) <= steady.balanceChange &&
      diastole < steady.diastoleShare * louder &&
      (hasBoth || cycle * stepSeconds >= steady.quickSeconds);
    const isPaired =
      hasBoth &&
      softer >= CLEAR.leastRise * quiet &&
      length <= paired.longestCycles * cycle &&
      Math.max(diastole, riseWithin(step + reach, step + systole - reach)) < paired.restShare * softer;
    const span = { start: envelope.start + step * stepSeconds, end: envelope.start + next * stepSeconds };
    const isClear = louder >= CLEAR.leastRise * quiet && (isSteady || isPaired);
    return isClear && !gaps.some((gap) => overlapSeconds(gap, span) > 0) ? span : [];
  });
}
