import { median } from "../../../signal/statistics.ts";
import type { Pulse } from "../pulses/pulses.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  /** An artery moves a few millilitres, which raises an adult's cuff by 6 mmHg or so at the very most. */
  tallestMmHg: 10,
  /** A run of pulses is foreign when it begins and ends this many times taller than the beats outside it. */
  jumpTimes: 1.7,
  /** In an unsteady rhythm, a long pause fills the heart and the next pulse is honestly tall. */
  unsteadyJumpTimes: 2.2,
  /** Noise and pulses differ by less than this, so a ratio between such small heights means nothing. */
  leastJumpMmHg: 0.5,
  flankBeats: 3,
  longestSeconds: 10,
};

/**
 * Marks pulses too tall for their place. The envelope rises and falls gradually, so a run that starts and stops
 * abruptly is not the artery's, even if its pulses are as alike and as evenly spaced as a heart's.
 */
export function detectAmplitude(pulses: Pulse[], steady: boolean): boolean[] {
  const { tallestMmHg, leastJumpMmHg, flankBeats, longestSeconds } = PARAMETERS;
  const times = steady ? PARAMETERS.jumpTimes : PARAMETERS.unsteadyJumpTimes;
  const heights = pulses.map(({ amplitudeMmHg, hidden }) => (hidden ? 0 : amplitudeMmHg));
  const limitBy = (from: number, to: number): number => {
    const flank = Math.max(0, ...heights.slice(Math.max(0, from), to));
    return Math.max(times * flank, flank + leastJumpMmHg);
  };
  const foreign = heights.map((height) => height > tallestMmHg);
  for (let first = 0; first < pulses.length; first++) {
    const before = limitBy(first - flankBeats, first);
    if (heights[first] < before) continue;
    for (let last = first; last < pulses.length && pulses[last].time - pulses[first].time < longestSeconds; last++) {
      const limit = Math.max(before, limitBy(last + 1, last + 1 + flankBeats));
      if (Math.min(heights[first], heights[last]) < limit) continue;
      const run = heights.slice(first, last + 1);
      const abrupt = Math.min(heights[first], heights[last]) > 0.65 * median(run);
      const atEdge = first === 0 || last === pulses.length - 1;
      if (abrupt && median(run) > limit && (!atEdge || run.length <= flankBeats)) foreign.fill(true, first, last + 1);
    }
  }
  return foreign;
}
