import { indexOfLargest } from "../../../signal/envelope.ts";

/** Set by hand on the tuning part of `cinc2016`, and on the simulator. A loud sound earns 1. */
const CHAIN = {
  /** How far a systole varies from beat to beat. */
  slackSteps: 1,
  /** A lone sound is likelier to be the first. */
  secondWeight: 0.8,
  /** A beat with both sounds earns this many times their geometric mean besides, and each beat costs `beatCost`. */
  pairWeight: 2,
  beatCost: 0.2,
  /** The cost of a cycle is this times the squared logarithm of its ratio to the usual one. */
  stiffness: 5,
  /** The cost of starting again after a break. */
  breakCost: 3,
  shortestDiastoleSteps: 5,
} as const;

export interface BeatChain {
  /** The step of each beat's first sound. */
  steps: number[];
  score: number;
}

function measureEarnings(loudness: Float64Array, systole: number): Float64Array {
  const earnings = new Float64Array(loudness.length);
  for (let step = 0; step < loudness.length; step++) {
    let second = 0;
    const last = Math.min(loudness.length - 1, step + systole + CHAIN.slackSteps);
    for (let at = step + systole - CHAIN.slackSteps; at <= last; at++) if (loudness[at] > second) second = loudness[at];
    const first = loudness[step];
    earnings[step] =
      first + CHAIN.secondWeight * second + CHAIN.pairWeight * Math.sqrt(first * second) - CHAIN.beatCost;
  }
  return earnings;
}

/** The most even chain of loud moments that each have another one systole later, by dynamic programming. */
export function chainBeats(loudness: Float64Array, cycle: number, systole: number): BeatChain {
  const { stiffness, breakCost } = CHAIN;
  const earnings = measureEarnings(loudness, systole);
  const steps: number[] = [];
  for (let step = 0; step < earnings.length - 1; step++) {
    const earning = earnings[step];
    if (earning > 0 && (step === 0 || earning > earnings[step - 1]) && earning >= earnings[step + 1]) steps.push(step);
  }
  if (steps.length === 0) return { steps, score: 0 };
  const costs = new Float64Array(2 * cycle).map((_, gap) =>
    Math.min(breakCost, stiffness * Math.log(gap / cycle) ** 2),
  );
  const totals = new Float64Array(steps.length);
  const previous = new Int32Array(steps.length);
  let near = 0;
  let bestFar = -1;
  for (let at = 0; at < steps.length; at++) {
    for (; steps[at] - steps[near] >= costs.length; near++) {
      if (bestFar < 0 || totals[near] > totals[bestFar]) bestFar = near;
    }
    let best = bestFar < 0 ? 0 : Math.max(0, totals[bestFar] - breakCost);
    previous[at] = best > 0 ? bestFar : -1;
    for (let before = near; steps[at] - steps[before] >= systole + CHAIN.shortestDiastoleSteps; before++) {
      const total = totals[before] - costs[steps[at] - steps[before]];
      if (total <= best) continue;
      best = total;
      previous[at] = before;
    }
    totals[at] = best + earnings[steps[at]];
  }
  const last = indexOfLargest(totals);
  const chain: number[] = [];
  for (let at = last; at >= 0; at = previous[at]) chain.push(steps[at]);
  return { steps: chain.reverse(), score: totals[last] };
}
