import { movingMedian } from "../../../signal/smooth.ts";
import {
  BANDS,
  combineBands,
  findBlockMaxima,
  type QrsBand,
  SAMPLES_PER_FRAME,
  toFrames,
} from "../preprocess/bands.ts";
import { TRACE } from "../preprocess/trace.ts";

/** Set by hand on `mitdb` and `nstdb`. */
export const CANDIDATES = {
  /** A candidate is the tallest energy this far either side. */
  apartSeconds: 0.064,
  /** The usual height is the median of the tallest in each block, this far either side. */
  levelSeconds: 8,
  /** Nothing under this share of the usual height is looked at. */
  leastHeight: 0.06,
  /** In a block with nothing over this height the lead is off, and the recording's usual beat stands in. */
  deadHeight: 0.03,
  /** Noise lasts, while a run of wide beats is soon over: the median background this far either side tells them apart. */
  noiseSeconds: 8,
} as const;

/** A burst of energy that may be a QRS complex. Heights are amplitudes, 1 for the recording's usual beat. */
export interface QrsCandidate {
  time: number;
  frame: number;
  height: number;
  /** The usual height of the beats nearby. */
  level: number;
  /** The height of what lies between the beats nearby. */
  background: number;
  /** The same over a longer time. */
  noise: number;
  /** The size of its slopes, which Pan and Tompkins use to tell a T wave. Not scaled. */
  slope: number;
}

export function findCandidates(bands: readonly QrsBand[]): QrsCandidate[] {
  const energy = combineBands(bands, "energy");
  const background = combineBands(bands, "background");
  const maxima = findBlockMaxima(energy).map((top) => (top < CANDIDATES.deadHeight ** 2 ? 1 : top));
  const levels = movingMedian(maxima, CANDIDATES.levelSeconds / BANDS.blockSeconds);
  const reach = toFrames(CANDIDATES.apartSeconds);
  const blockFrames = toFrames(BANDS.blockSeconds);
  const blockBackgrounds = levels.map(
    (_, block) => background[Math.min(energy.length - 1, Math.round((block + 0.5) * blockFrames))],
  );
  const noises = movingMedian(blockBackgrounds, CANDIDATES.noiseSeconds / BANDS.blockSeconds);
  const [, middle, high] = bands;
  const candidates: QrsCandidate[] = [];
  for (let frame = 1; frame < energy.length - 1; frame++) {
    const top = energy[frame];
    if (!(top > energy[frame - 1] && top >= energy[frame + 1])) continue;
    let tallest = true;
    for (let at = Math.max(0, frame - reach); at <= Math.min(energy.length - 1, frame + reach); at++) {
      if (energy[at] > top) tallest = false;
    }
    const height = Math.sqrt(top);
    const block = Math.min(levels.length - 1, Math.floor(frame / blockFrames));
    const level = Math.sqrt(levels[block]);
    if (!tallest || height < CANDIDATES.leastHeight * level) continue;
    const shift = (0.5 * (energy[frame + 1] - energy[frame - 1])) / (2 * top - energy[frame - 1] - energy[frame + 1]);
    const time = ((frame + shift + 0.5) * SAMPLES_PER_FRAME - 0.5) / TRACE.rateHz;
    // An octave up, the same height is twice as steep.
    const slope = Math.sqrt(middle.energy[frame] + 4 * high.energy[frame]);
    candidates.push({
      time,
      frame,
      height,
      level,
      background: Math.sqrt(background[frame]),
      noise: Math.sqrt(noises[block]),
      slope,
    });
  }
  return candidates;
}
