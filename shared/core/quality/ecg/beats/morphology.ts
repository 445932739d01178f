import { clamp, median } from "../../../signal/statistics.ts";
import type { Band } from "../preprocess/bands.ts";
import {
  bestFit,
  type Complex,
  type Fit,
  fitShape,
  groupByShape,
  SHAPES,
  type Shape,
  sharpness,
} from "../qrs/templates.ts";

export const FAMILIES = {
  /** A beat belongs to a shape when it correlates this well. */
  memberCorrelation: 0.8,
  /** Noise lowers every correlation, so the usual shape allows this many times its median misfit, down to the second. */
  misfitRatio: 4,
  leastCorrelation: 0.65,
  /** A beat this many times the usual size is no usual one, whatever its shape. */
  tooTall: 3,
  /** A wide complex has two bursts of energy, and may have been found by either: a poor fit is also tried this far off. */
  retryUnder: 0.9,
  retrySeconds: [-0.056, 0.056],
  /** In bigeminy ventricular beats may be the most. The usual shape is the sharpest with this share of the commonest's. */
  contenderShare: 0.5,
  /** Odd beats may form shapes of their own where the beats stand this many times over the noise. */
  quietRatio: 5,
} as const;

export interface Families {
  usual: Shape;
  /** For each beat, its fit to the usual shape if good, or else to another. Undefined for a beat like no other. */
  fits: (Fit | undefined)[];
}

function chooseUsual(complexes: readonly Complex[]): Shape {
  const counts = new Map<Shape, number>();
  for (const { fit } of complexes) {
    counts.set(fit.shape, (counts.get(fit.shape) ?? 0) + (fit.correlation >= FAMILIES.memberCorrelation ? 1 : 0));
  }
  const least = FAMILIES.contenderShare * Math.max(...counts.values());
  return [...counts]
    .flatMap(([shape, count]) => (count >= least ? [shape] : []))
    .reduce((sharpest, shape) => (sharpness(shape) > sharpness(sharpest) ? shape : sharpest));
}

function fitWidely(bands: readonly Band[], complex: Complex, shape: Shape): Fit {
  let best = complex.fit.shape === shape ? complex.fit : fitShape(bands, complex, shape);
  for (const seconds of FAMILIES.retrySeconds) {
    if (best.correlation >= FAMILIES.retryUnder) break;
    const retried = fitShape(bands, { time: complex.time + seconds, frame: complex.frame }, shape);
    if (retried.correlation > best.correlation) best = retried;
  }
  return best;
}

/** Sorts one or more beats by shape. */
export function sortIntoFamilies(bands: readonly Band[], complexes: readonly Complex[]): Families {
  const { memberCorrelation } = FAMILIES;
  const usual = chooseUsual(complexes);
  const toUsual = complexes.map((complex) => fitWidely(bands, complex, usual));
  const misfits = toUsual.flatMap(({ correlation }) => (correlation >= memberCorrelation ? [1 - correlation] : []));
  const least = clamp(1 - FAMILIES.misfitRatio * (median(misfits) || 0), FAMILIES.leastCorrelation, memberCorrelation);
  const fits = complexes.map(({ fit, height, level }, index) => {
    const { correlation, gain } = toUsual[index];
    if (Math.max(gain, height / Math.max(1, level)) > FAMILIES.tooTall) return undefined;
    if (correlation >= memberCorrelation) return toUsual[index];
    if (fit.correlation >= memberCorrelation) return fit;
    return correlation >= least ? toUsual[index] : undefined;
  });
  // Detection learns only from the clearest beats, which wide and small ones seldom are.
  const isLeftOver = ({ level, noise }: Complex, index: number): boolean =>
    !fits[index] && level >= FAMILIES.quietRatio * noise;
  const others = groupByShape(bands, complexes.filter(isLeftOver)).filter(
    ({ members }) => members >= SHAPES.fewestMembers,
  );
  for (const [index, complex] of complexes.entries()) {
    const fit = others.length > 0 && isLeftOver(complex, index) ? bestFit(bands, complex, others) : undefined;
    if (fit && fit.correlation >= memberCorrelation) fits[index] = fit;
  }
  return { usual, fits };
}
