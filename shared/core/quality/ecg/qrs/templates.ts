import { interpolateAt } from "../../../signal/resample.ts";
import { quantile } from "../../../signal/statistics.ts";
import type { Band } from "../preprocess/bands.ts";
import { TRACE } from "../preprocess/trace.ts";
import type { Candidate } from "./candidates.ts";

export const SHAPES = {
  /** A shape spans this much either side of its centre. */
  reachSeconds: 0.096,
  /** A complex is slid this far either way to fit a shape. */
  slideSeconds: 0.032,
  /** Complexes that correlate this well are of one shape. */
  sameCorrelation: 0.9,
  /** Shapes are learnt from beats this many times the height of their background, or else from the clearest third. */
  clearProminence: 8,
  clearestShare: 1 / 3,
  /** Learning from more beats, or keeping more shapes, costs time and adds nothing. */
  mostExamples: 60,
  exampleShare: 0.125,
  mostShapes: 4,
  mostOnTrial: 13,
  /** A shape is kept if it has this many of the examples, and this share. */
  fewestMembers: 3,
  leastShare: 0.03,
  /** Once a shape correlates this well, no other is tried. */
  plainCorrelation: 0.95,
} as const;

const REACH = Math.round(SHAPES.reachSeconds * TRACE.rateHz);
const SLIDE = Math.round(SHAPES.slideSeconds * TRACE.rateHz);
const WIDTH = 2 * REACH + 1;

/** The mean of complexes that look alike, in each band. */
export interface Shape {
  waves: Float64Array[];
  powers: number[];
  members: number;
}

export interface Fit {
  shape: Shape;
  correlation: number;
  /** The complex's size over the shape's. */
  gain: number;
  /** Where the shape's centre falls, in seconds, to a fraction of a sample. */
  time: number;
}

const crosses = new Float64Array(2 * SLIDE + 1);

/** Slides a shape over a candidate, each band counting by its weight there. */
export function fitShape(
  bands: readonly Band[],
  { time, frame }: Pick<Candidate, "time" | "frame">,
  shape: Shape,
): Fit {
  const { length } = bands[0].samples;
  const first = Math.round(time * TRACE.rateHz) - SLIDE - REACH;
  crosses.fill(0);
  let shapePower = 0;
  for (let band = 0; band < bands.length; band++) {
    const { samples } = bands[band];
    const weight = bands[band].weight[frame];
    const wave = shape.waves[band];
    shapePower += weight * shape.powers[band];
    for (let lag = 0; lag < crosses.length; lag++) {
      const start = first + lag;
      const end = Math.min(WIDTH, length - start);
      let sum = 0;
      for (let at = Math.max(0, -start); at < end; at++) sum += wave[at] * samples[start + at];
      crosses[lag] += weight * sum;
    }
  }
  let best = 0;
  for (let lag = 1; lag < crosses.length; lag++) if (crosses[lag] > crosses[best]) best = lag;
  let power = 0;
  for (const { samples, weight } of bands) {
    const end = Math.min(length, first + best + WIDTH);
    let sum = 0;
    for (let at = Math.max(0, first + best); at < end; at++) sum += samples[at] * samples[at];
    power += weight[frame] * sum;
  }
  let shift = 0;
  let cross = crosses[best];
  if (best > 0 && best < crosses.length - 1 && cross > 0) {
    // The peak of a cosine through three points: on a band-passed signal a parabola is biased towards the middle one.
    const turn = Math.acos(Math.max(-0.99, (crosses[best - 1] + crosses[best + 1]) / (2 * cross)));
    const phase = Math.atan((crosses[best + 1] - crosses[best - 1]) / (2 * cross * Math.sin(turn)));
    shift = phase / turn;
    cross /= Math.cos(phase);
  }
  return {
    shape,
    correlation: Math.min(1, cross / Math.sqrt(power * shapePower)) || 0,
    gain: cross / shapePower,
    time: (first + best + shift + REACH) / TRACE.rateHz,
  };
}

/** A candidate with the shape that fits it best. */
export interface Complex extends Candidate {
  fit: Fit;
}

export function bestFit(bands: readonly Band[], candidate: Candidate, shapes: readonly Shape[]): Fit {
  let best = fitShape(bands, candidate, shapes[0]);
  for (let index = 1; index < shapes.length && best.correlation < SHAPES.plainCorrelation; index++) {
    const fit = fitShape(bands, candidate, shapes[index]);
    if (fit.correlation > best.correlation) best = fit;
  }
  return best;
}

/** The share of a shape's power that lies in its highest band: narrow complexes have most, P and T waves least. */
export function sharpness({ powers }: Shape): number {
  return powers[powers.length - 1] / powers.reduce((sum, power) => sum + power);
}

/** Seconds from a shape's centre to the middle of its energy. The lowest band is left out: P and T waves reach into it. */
export function middleOfShape({ waves: [, middle, high] }: Shape): number {
  let moment = 0;
  let total = 0;
  for (let at = 0; at < WIDTH; at++) {
    const power = (middle[at] + high[at]) ** 2;
    moment += (at - REACH) * power;
    total += power;
  }
  return moment / total / TRACE.rateHz;
}

function addMember(shape: Shape, bands: readonly Band[], time: number): void {
  shape.members++;
  for (const [band, wave] of shape.waves.entries()) {
    let power = 0;
    for (let at = 0; at < WIDTH; at++) {
      wave[at] += (interpolateAt(bands[band].samples, time * TRACE.rateHz + at - REACH) - wave[at]) / shape.members;
      power += wave[at] * wave[at];
    }
    shape.powers[band] = power;
  }
}

/** At most some of the items. Golden-ratio steps cover them evenly, and cannot fall in step with bigeminy. */
export function spreadSample<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const step = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: most }, (_, index) => items[Math.floor(((index * step) % 1) * items.length)]);
}

/** The shapes that recur among some beats, commonest first. There is always one, given a beat. */
export function groupByShape(bands: readonly Band[], beats: readonly Candidate[]): Shape[] {
  const examples = spreadSample(beats, Math.max(SHAPES.mostExamples, SHAPES.exampleShare * beats.length));
  const shapes: Shape[] = [];
  for (const beat of examples) {
    const fit = shapes.length > 0 ? bestFit(bands, beat, shapes) : undefined;
    if (fit && fit.correlation >= SHAPES.sameCorrelation) addMember(fit.shape, bands, fit.time);
    else {
      const shape = { waves: bands.map(() => new Float64Array(WIDTH)), powers: [], members: 0 };
      addMember(shape, bands, beat.time);
      // The oldest of the rarest makes room.
      shapes.splice(SHAPES.mostOnTrial - 1, 1);
      shapes.unshift(shape);
    }
    shapes.sort((a, b) => b.members - a.members);
  }
  const fewest = Math.max(SHAPES.fewestMembers, SHAPES.leastShare * examples.length);
  return shapes.filter(({ members }, rank) => rank === 0 || (rank < SHAPES.mostShapes && members >= fewest));
}

/** The shapes of the clearest beats. Learnt from all, they would take in the noise's own, and vouch for it. */
export function learnShapes(bands: readonly Band[], beats: readonly Candidate[]): Shape[] {
  const prominences = beats.map(({ height, background }) => height / background);
  const least = Math.min(SHAPES.clearProminence, quantile(prominences, 1 - SHAPES.clearestShare));
  const clear = beats.filter((_, index) => prominences[index] >= least);
  return groupByShape(bands, clear);
}
