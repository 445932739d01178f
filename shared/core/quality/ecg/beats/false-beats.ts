import { median } from "../../../signal/statistics.ts";
import type { RPeak } from "./r-peaks.ts";

/** Set by hand on `nstdb` and `sternum-3axis`. */
export const FALSE_BEATS = {
  /** In noise, a peak of another shape and this many times the usual height is the electrode's. */
  noiseHeight: 4,
  /** Near saturation any peak is, unless it has the usual shape and under this many times the usual height. */
  saturationHeight: 2,
  /** So is an odd peak in noise whose neighbours lie under this many usual intervals apart: no beat is due there. */
  crowdedIntervals: 1.3,
  /** The usual interval is the median of this many clean ones either side. */
  neighbours: 8,
} as const;

function isElectrodeSwing({ usual, complex }: RPeak, detectors: readonly string[]): boolean {
  if (detectors.includes("ecg-saturation")) return !usual || complex.height > FALSE_BEATS.saturationHeight;
  return detectors.length > 0 && !usual && complex.height > FALSE_BEATS.noiseHeight;
}

/** The indices of the peaks that are a part of an artifact, and no beats. `detectors` holds each peak's faults. */
export function findFalseBeats(peaks: readonly RPeak[], detectors: readonly (readonly string[])[]): Set<number> {
  const isClean = (index: number): boolean => detectors[index]?.length === 0;
  const cleanEnds = [...peaks.keys()].filter((index) => isClean(index) && isClean(index - 1));
  const intervals = cleanEnds.map((index) => peaks[index].time - peaks[index - 1].time);
  const rest = [...peaks.keys()].filter((index) => !isElectrodeSwing(peaks[index], detectors[index]));
  const dropped = new Set(peaks.keys());
  let last: RPeak | undefined;
  let nearest = 0;
  for (const [at, index] of rest.entries()) {
    while (cleanEnds[nearest] < index) nearest++;
    const next = peaks[rest[at + 1]];
    if (last && next && !isClean(index) && !peaks[index].usual) {
      const nearby = intervals.slice(Math.max(0, nearest - FALSE_BEATS.neighbours), nearest + FALSE_BEATS.neighbours);
      if (next.time - last.time < FALSE_BEATS.crowdedIntervals * median(nearby)) continue;
    }
    dropped.delete(index);
    last = peaks[index];
  }
  return dropped;
}
