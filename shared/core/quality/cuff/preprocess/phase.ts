import { indexOfLargest } from "../../../signal/envelope.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { findSpans } from "../../../signal/spans.ts";
import { type CuffTrace, RATE_HZ, toSamples } from "./trace.ts";

/** Set by hand on the sweeps of the real monitors. */
const PARAMETERS = {
  /** Under this the cuff is slack: it lies below any diastolic pressure that can be measured. */
  slackMmHg: 20,
  /** A measurement must sweep at least the narrowest pulse pressure, and a little more. */
  leastSweepMmHg: 20,
  leastSeconds: 2,
  /** Of a longer sweep only the end is a measurement. */
  longestSeconds: 300,
  /** The pump's last stroke rings, and the air cools. */
  settlingSeconds: 0.3,
  /** Time spent within this of the top is a hold, of which only the end is kept. */
  holdMmHg: 4,
  keptHoldSeconds: 2.5,
  /** The dump is several times faster than the deflation, and unlike a step or a squeeze's release it goes on. */
  dump: { mmHgPerSecond: 12, timesDeflation: 2.5, withinSeconds: 2.5, toShare: 0.55, marginSeconds: 0.15 },
  /** Pumping faster than this only fills the cuff. Monitors that measure on the way up use 4 to 12 mmHg a second. */
  fastestInflationMmHgPerSecond: 18,
  /** A faster fall is the dump of such a monitor, if its inflation was slow enough. */
  fastestDeflationMmHgPerSecond: 11,
  /** Such a monitor may first fill the cuff at more than this. */
  fillingMmHgPerSecond: 20,
} as const;

/** A stretch of the trace over which the cuff sweeps through the arterial pressures. */
export interface Phase {
  direction: "deflation" | "inflation";
  /** Indexes into the trace. */
  from: number;
  to: number;
  highestMmHg: number;
  lowestMmHg: number;
  mmHgPerSecond: number;
}

function describeSweep(
  direction: Phase["direction"],
  level: Float64Array,
  start: number,
  to: number,
): Phase | undefined {
  const from = Math.max(start, to - toSamples(PARAMETERS.longestSeconds));
  if (to - from < toSamples(PARAMETERS.leastSeconds)) return undefined;
  const [highestMmHg, lowestMmHg] =
    direction === "deflation" ? [level[from], level[to - 1]] : [level[to - 1], level[from]];
  if (highestMmHg - lowestMmHg < PARAMETERS.leastSweepMmHg) return undefined;
  const mmHgPerSecond = ((highestMmHg - lowestMmHg) * RATE_HZ) / (to - from);
  return { direction, from, to, highestMmHg, lowestMmHg, mmHgPerSecond };
}

/** Where the valve opens wide, or `end` if it never does. */
function findDump(level: Float64Array, from: number, end: number): number {
  const { mmHgPerSecond, timesDeflation, withinSeconds, toShare, marginSeconds } = PARAMETERS.dump;
  const [brief, long] = [toSamples(0.3), toSamples(withinSeconds)];
  const last = level.length - 1;
  for (let index = from + toSamples(1); index < Math.min(end, last - 2); index++) {
    if ((level[index] - level[index + 2]) * RATE_HZ <= 2 * mmHgPerSecond) continue;
    const soFar = ((level[from] - level[index]) * RATE_HZ) / (index - from);
    const limit = Math.max(mmHgPerSecond, timesDeflation * soFar);
    const fallsFast = (samples: number, times: number): boolean => {
      const ahead = Math.min(last, index + samples);
      return ((level[index] - level[ahead]) * RATE_HZ) / (ahead - index) > times * limit;
    };
    if (!fallsFast(2, 1) || !fallsFast(brief, 1)) continue;
    const emptied = level[Math.min(last, index + long)] < toShare * level[index] && fallsFast(3 * brief, 1);
    const cutShort = index + long > last && level[index] - level[last] > 10 && fallsFast(long, 1.5);
    if (emptied || cutShort) return index - toSamples(marginSeconds);
  }
  return end;
}

function findDeflation(level: Float64Array, top: number, end: number): Phase | undefined {
  let held = top;
  while (held < end && level[held] > level[top] - PARAMETERS.holdMmHg) held++;
  const from = Math.max(top + toSamples(PARAMETERS.settlingSeconds), held - toSamples(PARAMETERS.keptHoldSeconds));
  return describeSweep("deflation", level, from, findDump(level, from, end));
}

function findInflation(level: Float64Array, start: number, top: number): Phase | undefined {
  let reached = start;
  while (level[reached] < level[top] - 1) reached++;
  const ahead = toSamples(0.3);
  let filled = start;
  while ((level[filled + ahead] - level[filled]) * RATE_HZ > PARAMETERS.fillingMmHgPerSecond * ahead) filled++;
  const phase = describeSweep(
    "inflation",
    level,
    filled > start ? filled + ahead : start,
    reached - toSamples(PARAMETERS.settlingSeconds),
  );
  return phase && phase.mmHgPerSecond <= PARAMETERS.fastestInflationMmHgPerSecond ? phase : undefined;
}

/** Whether the recording starts and ends with the cuff all but empty, so that none of the measurement is missing. */
export function isWholeCycle({ pressure }: CuffTrace): boolean {
  return Math.max(pressure[0], pressure[pressure.length - 1]) < PARAMETERS.slackMmHg;
}

/**
 * Finds the measuring phase among idle time, pumping, hold and dump. Where the cuff was filled more than once, the
 * last measurement is the one that a monitor reports. A slow inflation counts only if no slow deflation follows it.
 */
export function findPhase({ pressure }: CuffTrace): Phase | undefined {
  const level = movingMean(pressure, toSamples(0.06));
  let tooFast: Phase | undefined;
  for (const { start, end } of findSpans(level.length, 1, (index) => level[index] > PARAMETERS.slackMmHg).reverse()) {
    const top = indexOfLargest(level, start, end);
    const deflation = findDeflation(level, top, end);
    if (deflation && deflation.mmHgPerSecond <= PARAMETERS.fastestDeflationMmHgPerSecond) return deflation;
    const inflation = findInflation(level, start, top);
    if (inflation) return inflation;
    tooFast ??= deflation;
  }
  return tooFast;
}
