import { movingMedian } from "../../../signal/smooth.ts";
import type { Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
import { BANDS, type QrsBand } from "../preprocess/bands.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import type { Detection } from "./detect.ts";

const COMPLEXES = {
  /** The usual height is the median of this many beats either side. */
  neighbours: 8,
  /** A paced ventricle answers within this time of its spike. */
  captureSeconds: 0.16,
} as const;

/** A detected beat, measured. Heights are amplitudes, 1 for the recording's usual beat. */
export interface MeasuredComplex extends Detection {
  frame: number;
  height: number;
  /** The usual height of the beats nearby. */
  level: number;
  /** The height of what lies between them. */
  background: number;
  paced: boolean;
}

/** The network may mark a broad paced complex anywhere along it. Its spike is exact, so all are put at one delay from theirs. */
function alignPaced(beats: readonly Detection[], spikes: readonly Span[]): (Detection & { paced: boolean })[] {
  const { captureSeconds } = COMPLEXES;
  const delays = beats.map(
    ({ time }) => time - (spikes.findLast(({ start }) => start < time + captureSeconds / 2)?.start ?? Number.NaN),
  );
  const usual = median(delays.filter((delay) => delay <= captureSeconds));
  return beats.map((beat, at) => {
    const paced = delays[at] <= captureSeconds;
    const isAlike = paced && Math.abs(usual - delays[at]) < captureSeconds / 2;
    return { ...beat, paced, time: isAlike ? beat.time + usual - delays[at] : beat.time };
  });
}

export function measureComplexes(
  { spikes }: EcgTrace,
  bands: readonly QrsBand[],
  found: readonly Detection[],
): MeasuredComplex[] {
  const beats = alignPaced(found, spikes);
  const frames = beats.map(({ time }) =>
    Math.min(bands[0].weight.length - 1, Math.floor(Math.max(0, time) / BANDS.frameSeconds)),
  );
  const sizeAt = (frame: number, measure: "energy" | "background"): number =>
    Math.sqrt(bands.reduce((sum, band) => sum + band.weight[frame] * Math.max(0, band[measure][frame]), 0));
  const heights = frames.map((frame) => sizeAt(frame, "energy"));
  const levels = movingMedian(heights, COMPLEXES.neighbours);
  return beats.map((beat, at) => ({
    ...beat,
    frame: frames[at],
    height: heights[at],
    level: levels[at],
    background: sizeAt(frames[at], "background"),
  }));
}
