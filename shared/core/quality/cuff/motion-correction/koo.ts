import { interpolateAt, resample } from "../../../signal/resample.ts";
import { findSpans, joinSpans, type Span, shiftSpans } from "../../../signal/spans.ts";
import { correlation, median, roundTo } from "../../../signal/statistics.ts";
import type { Acceleration } from "../preprocess/acceleration.ts";
import type { Phase } from "../preprocess/phase.ts";
import { type CuffTrace, RATE_HZ, toSamples } from "../preprocess/trace.ts";
import type { CorrectionDetails } from "../schema.ts";
import { type AccelerationParts, buildMotion, type Coupling, fitCoupling } from "./koo-fit.ts";

/**
 * Koo and others, "Preliminary study of motion artifact rejection for NIBP measurement in an ambulance". The paper
 * gives its gains no unit. They are read as mmHg for each g.
 */
export const KOO: Coupling = {
  gains: { positive: 12.6, negative: 15 },
  cutoffsHz: { positive: 6, negative: 3 },
  delaySeconds: 0,
};

/** Set by hand on the simulator, for want of real recordings. */
const MOVING = {
  /** Under this the accelerometer may be feeling the pulse itself, which must not be subtracted. */
  leastG: 0.025,
  joinSeconds: 1,
  marginSeconds: 0.1,
} as const;

export interface Subtraction {
  trace: CuffTrace;
  /** The pressure taken away, over the measuring phase. */
  motion: Float64Array;
  /** Where it was, in seconds. */
  spans: Span[];
  coupling: Coupling;
  fitted: boolean;
}

/** Over the measuring phase. Where the accelerometer has no samples, both parts are 0. */
function splitAcceleration(
  { startSeconds, rateHz, magnitude }: Acceleration,
  trace: CuffTrace,
  { from, to }: Phase,
): AccelerationParts {
  const whole = resample(magnitude, rateHz, RATE_HZ);
  const gravity = median(whole);
  const first = from + (trace.startSeconds - startSeconds) * RATE_HZ;
  const aligned = new Float64Array(to - from).map((_, index) =>
    first + index < 0 || first + index > whole.length - 1 ? 0 : interpolateAt(whole, first + index) - gravity,
  );
  return { positive: aligned.map((g) => Math.max(0, g)), negative: aligned.map((g) => Math.min(0, g)) };
}

function findMoving({ positive, negative }: AccelerationParts): Span[] {
  const margin = toSamples(MOVING.marginSeconds);
  const moving = findSpans(positive.length, 1, (index) => positive[index] - negative[index] > MOVING.leastG);
  return joinSpans(moving, toSamples(MOVING.joinSeconds)).map(({ start, end }) => ({
    start: Math.max(0, start - margin),
    end: Math.min(positive.length, end + margin),
  }));
}

/**
 * Builds the pressure that motion caused and takes it from the measuring phase. The paper's gains are applied
 * throughout. Fitted gains are applied only where they help; with no such place, nothing is.
 */
export function subtractMotion(
  trace: CuffTrace,
  phase: Phase,
  acceleration: Acceleration,
  fitted: boolean,
): Subtraction | undefined {
  const parts = splitAcceleration(acceleration, trace, phase);
  const moving = findMoving(parts);
  const pressure = trace.pressure.slice();
  const measured = pressure.subarray(phase.from, phase.to);
  const fit = fitted ? fitCoupling(parts, measured, moving) : { coupling: KOO, helped: moving };
  if (!fit) return undefined;
  const built = buildMotion(parts, fit.coupling);
  const motion = fitted ? new Float64Array(built.length) : built;
  for (const { start, end } of fit.helped) motion.set(built.subarray(start, end), start);
  for (let index = 0; index < motion.length; index++) measured[index] -= motion[index];
  const spans = fit.helped.map(({ start, end }) => ({ start: start / RATE_HZ, end: end / RATE_HZ }));
  return {
    trace: { ...trace, pressure },
    motion,
    spans: shiftSpans(spans, trace.startSeconds + phase.from / RATE_HZ),
    coupling: fit.coupling,
    fitted,
  };
}

/**
 * The paper's four figures. It took them from a cuff with no pulse in it, so here the ripple is `residualMmHg`: what
 * remains of the corrected signal once the pulses and the ramp are accounted for.
 */
export function describeSubtraction(
  { motion, coupling, fitted }: Subtraction,
  residualMmHg: Float64Array,
): CorrectionDetails {
  const { gains, cutoffsHz, delaySeconds } = coupling;
  const ripple = residualMmHg.map((value, index) => (motion[index] === 0 ? 0 : value));
  const measured = motion.map((value, index) => value + ripple[index]);
  const peak = (signal: Float64Array): number => signal.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-9);
  return {
    fitted,
    gains: { positive: roundTo(gains.positive, 2), negative: roundTo(gains.negative, 2) },
    cutoffsHz,
    delaySeconds: roundTo(delaySeconds, 3),
    constructionRatio: roundTo(peak(motion) / peak(measured), 3),
    correlation: roundTo(correlation(motion, measured), 3),
    rippleMmHg: roundTo(peak(ripple), 3),
    rippleRatio: roundTo(peak(ripple) / peak(measured), 3),
  };
}
