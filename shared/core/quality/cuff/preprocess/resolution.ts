import { quantile } from "../../../signal/statistics.ts";

/** Set by hand on `esp32`, which sends whole mmHg. */
const PARAMETERS = {
  /** A finer step is lost in the noise, and a coarser one is a valve's. */
  stepMmHg: [0.3, 2.5],
  /** About this many samples are looked at. */
  probes: 2500,
  fewestJumps: 15,
  /** The pump makes larger jumps than the sweep, so a single step is sought among the smallest. */
  singleStepRank: 0.12,
  /** Where noise leaves less of the signal flat than this, the rounding is only more noise. */
  leastFlatShare: 0.15,
  /** This share of the jumps must lie this close to a whole number of steps. */
  whole: { share: 0.8, steps: 0.15 },
} as const;

/**
 * The step to which samples were rounded, or 0 if they show no staircase. It is read from second differences, so that
 * it survives a smooth correction made after the rounding.
 */
export function findResolution(samples: Float64Array): number {
  const { stepMmHg, probes, fewestJumps, leastFlatShare, whole } = PARAMETERS;
  const jumpAt = (index: number): number => Math.abs(samples[index + 1] - 2 * samples[index] + samples[index - 1]);
  const stride = Math.ceil(samples.length / probes);
  const least = stepMmHg[0] / 2;
  const jumps: number[] = [];
  let flat = 0;
  for (let index = 1; index < samples.length - 2; index += stride) {
    const jump = jumpAt(index);
    if (jump > least) jumps.push(jump);
    else if (jumpAt(index + 1) <= least) flat += stride;
  }
  if (jumps.length < fewestJumps || flat < leastFlatShare * samples.length) return 0;
  const step = quantile(jumps, PARAMETERS.singleStepRank);
  const inSteps = jumps.filter((jump) => Math.abs(jump / step - Math.round(jump / step)) < whole.steps);
  return step >= stepMmHg[0] && step <= stepMmHg[1] && inSteps.length >= whole.share * jumps.length ? step : 0;
}
