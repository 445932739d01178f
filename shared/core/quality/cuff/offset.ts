import { isPossiblePressure, type VitalSigns } from "../../recording/possible-values.ts";
import { median, roundTo, standardDeviation } from "../../signal/statistics.ts";
import type { Offset, UsualOffset } from "./schema.ts";

/** How many of a device's latest offsets are worth keeping: a month of readings morning and evening. */
export const OFFSETS_KEPT = 60;

/** Set by hand. */
const LEARNING = {
  /** The median of three survives one odd reading. */
  fewestReadings: 3,
  /** The usual offset follows this many of the latest readings. */
  latestReadings: 20,
} as const;

const DRIFT = {
  /** The oldest readings are compared with the latest: this many of each. */
  readings: [5, 10],
  /** ISO 81060-2 allows a monitor a mean error of 5 mmHg. */
  leastMmHg: 5,
  /** The comparison is made again at each reading, so chance must be ruled out firmly. */
  standardErrors: 4,
  /** The standard error of a median, over that of a mean. */
  medianInefficiency: 1.25,
} as const;

const PRESSURES = ["systolic", "diastolic"] as const;

export interface OffsetHistory {
  /** For the `usualOffset` option. Absent until there are enough readings. */
  usualOffset?: UsualOffset;
  /** The latest offsets less the oldest. Present only if they have moved by more than chance: check the device. */
  driftMmHg?: Offset;
}

function summarise(offsets: readonly Offset[], statistic: (values: number[]) => number): Offset {
  const [systolic, diastolic] = PRESSURES.map((which) => roundTo(statistic(offsets.map((one) => one[which])), 1));
  return { systolic, diastolic };
}

function subtractOffsets(from: Offset, taken: Offset): Offset {
  return {
    systolic: roundTo(from.systolic - taken.systolic, 1),
    diastolic: roundTo(from.diastolic - taken.diastolic, 1),
  };
}

/** The monitor's pressures less the waveform's, where both are whole. */
export function measureOffset(reported: VitalSigns | undefined, estimate: VitalSigns): Offset | undefined {
  if (!reported || !isPossiblePressure(reported) || !isPossiblePressure(estimate)) return undefined;
  return subtractOffsets(reported as Offset, estimate as Offset);
}

function findDrift(offsets: readonly Offset[]): Offset | undefined {
  const count = Math.min(DRIFT.readings[1], Math.floor(offsets.length / 2));
  if (count < DRIFT.readings[0]) return undefined;
  const groups = [offsets.slice(0, count), offsets.slice(-count)];
  const centres = groups.map((group) => summarise(group, median));
  const residuals = groups.flatMap((group, at) => group.map((offset) => subtractOffsets(offset, centres[at])));
  const scatter = summarise(residuals, standardDeviation);
  const drift = subtractOffsets(centres[1], centres[0]);
  const timesScatter = DRIFT.standardErrors * DRIFT.medianInefficiency * Math.sqrt(2 / count);
  const drifts = PRESSURES.some(
    (which) => Math.abs(drift[which]) > Math.max(DRIFT.leastMmHg, timesScatter * scatter[which]),
  );
  return drifts ? drift : undefined;
}

/**
 * Each maker reads the envelope by its own rule, so a monitor differs from the waveform's estimate by much the same
 * each time. Give this the `cuff.offsetMmHg` of one device's earlier results, oldest first.
 */
export function learnUsualOffset(earlier: readonly Offset[]): OffsetHistory {
  if (earlier.length < LEARNING.fewestReadings) return {};
  const latest = earlier.slice(-LEARNING.latestReadings);
  const driftMmHg = findDrift(earlier.slice(-OFFSETS_KEPT));
  return {
    usualOffset: {
      mmHg: summarise(latest, median),
      readings: latest.length,
    },
    ...(driftMmHg && { driftMmHg }),
  };
}
