import { indexOfLargest, refinePeak } from "../../../signal/envelope.ts";
import { bandPass, lowPass } from "../../../signal/filter.ts";
import { fitNonNegativePair, sumProducts } from "../../../signal/least-squares.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import type { Span } from "../../../signal/spans.ts";
import { RATE_HZ, toSamples } from "../preprocess/trace.ts";
import type { CorrectionDetails } from "../schema.ts";

/** Set by hand on the simulator, for want of real recordings. */
const FIT = {
  /** The fit is made in this band, which leaves out the ramp. */
  bandHz: [0.5, 10],
  /** The paper's cutoffs, then those of a cuff that answers alike in both directions. */
  cutoffsHz: [
    { positive: 6, negative: 3 },
    { positive: 3, negative: 3 },
    { positive: 6, negative: 6 },
    { positive: 15, negative: 15 },
  ],
  longestDelaySeconds: 0.1,
  /** Subtraction helps a stretch when it removes this share of the power there. The pulses' own power stays. */
  helpfulShare: 0.2,
  /** Two gains can match a shorter time by chance. */
  leastSeconds: 1.5,
} as const;

/** How acceleration becomes pressure in one cuff. */
export type Coupling = Pick<CorrectionDetails, "gains" | "cutoffsHz" | "delaySeconds">;

/** Acceleration less gravity, in g, at the cuff's rate: its part above zero and its part below. */
export type AccelerationParts = Record<"positive" | "negative", Float64Array>;

const delayed = (signal: Float64Array, seconds: number): Float64Array =>
  signal.map((_, index) => interpolateAt(signal, index - seconds * RATE_HZ));

export function buildMotion(parts: AccelerationParts, { gains, cutoffsHz, delaySeconds }: Coupling): Float64Array {
  const positive = lowPass(parts.positive, RATE_HZ, cutoffsHz.positive);
  const negative = lowPass(parts.negative, RATE_HZ, cutoffsHz.negative);
  const motion = positive.map((value, index) => gains.positive * value + gains.negative * negative[index]);
  return delayed(motion, delaySeconds);
}

/** The cuff is soft, and two sensors are seldom quite in step. */
function fitDelay({ positive, negative }: AccelerationParts, shaken: Float64Array, moving: Span[]): number {
  const whole = positive.map((value, index) => value + negative[index]);
  const most = toSamples(FIT.longestDelaySeconds);
  const matches = Array.from({ length: 2 * most + 1 }, (_, index) =>
    Math.abs(sumProducts(delayed(whole, (index - most) / RATE_HZ), shaken, moving)),
  );
  return (refinePeak(matches, indexOfLargest(matches)) - most) / RATE_HZ;
}

/**
 * The coupling that best explains the pressure over the `moving` stretches, by least squares, and those of them that
 * it helps. The gains share a sign, which depends on how the sensor is mounted.
 */
export function fitCoupling(
  parts: AccelerationParts,
  pressure: Float64Array,
  moving: Span[],
): { coupling: Coupling; helped: Span[] } | undefined {
  if (moving.length === 0) return undefined;
  const y = bandPass(pressure, RATE_HZ, FIT.bandHz);
  const delaySeconds = fitDelay(parts, y, moving);
  const [up, down] = [parts.positive, parts.negative].map((part) =>
    bandPass(delayed(part, delaySeconds), RATE_HZ, FIT.bandHz),
  );
  const sum = (left: Float64Array, right: Float64Array): number => sumProducts(left, right, moving);
  const fits = FIT.cutoffsHz.map((cutoffsHz) => {
    const [a, b] = [lowPass(up, RATE_HZ, cutoffsHz.positive), lowPass(down, RATE_HZ, cutoffsHz.negative)];
    const sign = sum(a, y) + sum(b, y) < 0 ? -1 : 1;
    const { first, second } = fitNonNegativePair(
      a,
      b,
      y.map((value) => sign * value),
      moving,
    );
    const gains = { positive: sign * first, negative: sign * second };
    const left = y.map((value, index) => value - gains.positive * a[index] - gains.negative * b[index]);
    return { coupling: { gains, cutoffsHz, delaySeconds }, left, power: sum(left, left) };
  });
  const { coupling, left } = fits.reduce((best, fit) => (fit.power < best.power ? fit : best));
  const helped = moving.filter(
    (span) => sumProducts(left, left, [span]) < (1 - FIT.helpfulShare) * sumProducts(y, y, [span]),
  );
  return helped.reduce((total, { start, end }) => total + end - start, 0) >= toSamples(FIT.leastSeconds)
    ? { coupling, helped }
    : undefined;
}
