import { clamp, correlation, standardDeviation } from "../../../signal/statistics.ts";
import type { Pulse } from "../pulses/pulses.ts";

/** Set by hand on simulated cuffs that beat to the intervals of MIT-BIH records 201 and 203. */
const PARAMETERS = {
  fewestPulses: 10,
  /** Only pulses this tall, as a share of the tallest, are measured well enough to show the link. */
  leastShare: 0.3,
  /** Height goes with the interval before it to no more than this power, and is corrected by no more than this factor. */
  greatestPower: 1.2,
  greatestFactor: 2,
} as const;

/**
 * In an irregular rhythm a beat that comes early is small, since the heart had less time to fill. This learns how
 * strongly from the recording, and gives the height that each pulse would have had after the usual interval.
 */
export function correctForFilling(pulses: Pulse[], clean: boolean[], period: number): number[] {
  const heights = pulses.map(({ amplitudeMmHg }) => Math.max(1e-3, amplitudeMmHg));
  const waits = pulses.map(({ at }, beat) =>
    beat > 0 && clean[beat - 1] ? Math.log((at - pulses[beat - 1].at) / period) : 0,
  );
  const least =
    PARAMETERS.leastShare *
    heights.reduce((tallest, height, beat) => (clean[beat] ? Math.max(tallest, height) : tallest), 0);
  const usable = [...pulses.keys()].filter((beat) =>
    [-1, 0, 1].every((side) => clean[beat + side] && heights[beat + side] >= least),
  );
  if (usable.length < PARAMETERS.fewestPulses) return heights;
  // Against the mean of its two neighbours, a pulse is free of the envelope's slope.
  const againstNeighbours = (values: number[]): number[] =>
    usable.map((beat) => values[beat] - (values[beat - 1] + values[beat + 1]) / 2);
  const [waited, grew] = [againstNeighbours(waits), againstNeighbours(heights.map(Math.log))];
  const power = clamp(
    (correlation(waited, grew) * standardDeviation(grew)) / standardDeviation(waited) || 0,
    0,
    PARAMETERS.greatestPower,
  );
  const { greatestFactor } = PARAMETERS;
  return heights.map(
    (height, beat) => height / clamp(Math.exp(power * waits[beat]), 1 / greatestFactor, greatestFactor),
  );
}
