import { hilbertEnvelope } from "../../../signal/envelope.ts";
import { highPass } from "../../../signal/filter.ts";
import { analyticSignalOf, crossSpectrum, spectrumOf, transformSize } from "../../../signal/fourier.ts";
import { mean, quantile } from "../../../signal/statistics.ts";
import type { Cycles } from "../preprocess/cycles.ts";
import { COMMON_RATE_HZ, indexAt, resampleTrack, type Track } from "../preprocess/track.ts";
import type { TemplateDetector } from "../schema.ts";

/** Giordano, Rosati, Fortunato, Knaflitz and Balestra 2024, section 2.2. */
/** From Giordano et al. 2024, but for the percentiles. */
export const TEMPLATE_MATCHING = {
  highPassHz: 2,
  /** The paper does not print its percentiles. These discard a quarter of the beats; `sweepPercentiles` tunes them. */
  percentile: { "template-correlation": 25, "template-rmse": 75 },
  fewestBeats: 2,
} as const;

/** Each beat's match with the template; undefined for a beat that the accelerometer did not record whole. */
export type Scores = (number | undefined)[];

function envelopeOfNorm(axes: readonly Track[]): Track {
  const start = Math.min(...axes.map((axis) => axis.start));
  const end = Math.max(...axes.map((axis) => axis.end));
  const squares = new Float64Array(Math.round((end - start) * COMMON_RATE_HZ));
  const grid = { samples: squares, rateHz: COMMON_RATE_HZ, start, end, gaps: [] };
  for (const axis of axes) {
    const common = resampleTrack(axis, COMMON_RATE_HZ);
    const steady = highPass(common.samples, COMMON_RATE_HZ, TEMPLATE_MATCHING.highPassHz);
    const shift = indexAt(grid, common.start);
    const length = Math.min(steady.length, squares.length - shift);
    for (let index = 0; index < length; index++) squares[shift + index] += steady[index] ** 2;
  }
  return { ...grid, samples: hilbertEnvelope(squares.map(Math.sqrt)) };
}

function rootMeanSquareError(envelope: Float64Array, first: number, template: Float64Array): number {
  return Math.sqrt(mean(template.map((value, index) => (envelope[first + index] - value) ** 2)));
}

/** The greatest Pearson correlation as the template slides, point by point, half a beat either way from `first`. */
function createSlidingCorrelation(envelope: Float64Array, template: Float64Array): (first: number) => number {
  const { length } = template;
  const level = mean(template);
  const centred = template.map((value) => value - level);
  const templatePower = centred.reduce((sum, value) => sum + value ** 2, 0);
  const size = transformSize(2 * length);
  const templateSpectrum = spectrumOf(centred, size);
  const reach = Math.floor(length / 2);
  return (first) => {
    const part = envelope.subarray(Math.max(0, first - reach), first + reach + length);
    const products = analyticSignalOf(crossSpectrum(spectrumOf(part, size), templateSpectrum));
    let best = -1;
    let sum = 0;
    let squares = 0;
    for (let last = 0; last < part.length; last++) {
      const leaving = last >= length ? part[last - length] : 0;
      sum += part[last] - leaving;
      squares += part[last] ** 2 - leaving ** 2;
      const power = templatePower * (squares - sum ** 2 / length);
      if (last >= length - 1 && power > 0) best = Math.max(best, products[2 * (last - length + 1)] / Math.sqrt(power));
    }
    return Math.min(1, best);
  };
}

/** Scores each beat against the recording's own mean beat. A beat runs from its R peak for one median cycle. */
export function scoreAgainstTemplate(axes: readonly Track[], cycles: Cycles, detector: TemplateDetector): Scores {
  const grid = envelopeOfNorm(axes);
  const envelope = grid.samples;
  const template = new Float64Array(Math.round(cycles.usualSeconds * COMMON_RATE_HZ));
  const firsts = cycles.all
    .map(({ time }) => indexAt(grid, time))
    .map((first) => (first >= 0 && first + template.length <= envelope.length ? first : undefined));
  const whole = firsts.filter((first) => first !== undefined);
  if (whole.length < TEMPLATE_MATCHING.fewestBeats) return firsts.map(() => undefined);
  for (const first of whole) {
    for (let index = 0; index < template.length; index++) template[index] += envelope[first + index] / whole.length;
  }
  const score =
    detector === "template-rmse"
      ? (first: number): number => rootMeanSquareError(envelope, first, template)
      : createSlidingCorrelation(envelope, template);
  return firsts.map((first) => (first === undefined ? undefined : score(first)));
}

/** Flags the beats above the percentile of the RMSE, or under that of the correlation. Needs at least one score. */
export function cutAtPercentile(
  scores: Scores,
  detector: TemplateDetector,
  percentile: number,
): { value: number; flags: (boolean | undefined)[] } {
  const value = quantile(
    scores.filter((score) => score !== undefined),
    percentile / 100,
  );
  const fails = (score: number): boolean => (detector === "template-rmse" ? score > value : score < value);
  return { value, flags: scores.map((score) => (score === undefined ? undefined : fails(score))) };
}
