import { bandPass, highPass } from "../../../signal/filter.ts";
import { sumSeconds } from "../../../signal/spans.ts";
import { robustDeviation, standardDeviation } from "../../../signal/statistics.ts";
import type { Phase } from "../preprocess/phase.ts";
import { type CuffTrace, RATE_HZ, toSamples } from "../preprocess/trace.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** Set by hand. */
const PARAMETERS = {
  pulseBandHz: [1, 6],
  /** A recording was cut short if it ends within this time of its highest pressure, having been pumped this far. */
  cutShort: { seconds: 7, pumpedMmHg: 40 },
} as const;

/** Why a signal holds no measuring phase: it was lost, it ends too soon, or the cuff truly never swept. */
export function explainNoPhase({ pressure, gaps }: CuffTrace): CuffReasonCode {
  if (2 * sumSeconds(gaps) >= pressure.length / RATE_HZ) return "gaps";
  const { seconds, pumpedMmHg } = PARAMETERS.cutShort;
  const before = pressure
    .subarray(0, -toSamples(seconds))
    .reduce((lowest, mmHg) => Math.min(lowest, mmHg), pressure[0]);
  const highest = pressure.reduce((most, mmHg) => Math.max(most, mmHg), 0);
  const stillRising = pressure.lastIndexOf(highest) >= pressure.length - toSamples(seconds);
  return stillRising && pressure[pressure.length - 1] - before > pumpedMmHg ? "incomplete-deflation" : "no-deflation";
}

/** The noise of a measuring phase in which no pulses were found: in the pulse band, and above it. */
export function measureBareNoise({ pressure, resolutionMmHg }: CuffTrace, { from, to }: Phase) {
  const slope = (pressure[to - 1] - pressure[from]) / (to - from - 1);
  const level = pressure.subarray(from, to).map((mmHg, index) => mmHg - slope * index);
  const above = standardDeviation(highPass(level, RATE_HZ, 2 * PARAMETERS.pulseBandHz[1]));
  return {
    noiseMmHg: robustDeviation(bandPass(level, RATE_HZ, PARAMETERS.pulseBandHz)),
    sensorNoiseMmHg: Math.max(above, resolutionMmHg / 2),
  };
}
