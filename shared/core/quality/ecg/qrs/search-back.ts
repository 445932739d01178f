import type { Band } from "../preprocess/bands.ts";
import type { Candidate } from "./candidates.ts";
import { PAN_TOMPKINS } from "./pan-tompkins.ts";
import { groupByShape, type Shape, sharpness } from "./templates.ts";

export const OVERLOOKED = {
  /** Such a beat stands this many times over its background. */
  leastProminence: 2.5,
  /** They number at least this many, and this share of the beats found. */
  fewestBeats: 5,
  leastShare: 0.15,
} as const;

/**
 * Where ventricular beats are frequent and many times the size of the normal ones, they set the threshold and the
 * normal ones fall under it. This finds the normal shape: it recurs between them, and unlike a P or T wave is sharper.
 */
export function findOverlookedShapes(
  bands: readonly Band[],
  candidates: readonly Candidate[],
  beats: readonly Candidate[],
  commonest: Shape,
): Shape[] {
  let next = 0;
  const between = candidates.filter(({ time, height, background }) => {
    while (next < beats.length && beats[next].time < time - PAN_TOMPKINS.tWaveSeconds) next++;
    const isApart = next === beats.length || beats[next].time > time + PAN_TOMPKINS.tWaveSeconds;
    return isApart && height >= OVERLOOKED.leastProminence * background;
  });
  if (between.length < Math.max(OVERLOOKED.fewestBeats, OVERLOOKED.leastShare * beats.length)) return [];
  const shapes = groupByShape(bands, between);
  return shapes
    .filter((shape) => shape.members >= OVERLOOKED.fewestBeats && sharpness(shape) > sharpness(commonest))
    .slice(0, 1);
}
