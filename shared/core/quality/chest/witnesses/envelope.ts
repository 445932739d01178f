import { movingMean } from "../../../signal/smooth.ts";
import type { Span } from "../../../signal/spans.ts";
import { meanMagnitude, quantile } from "../../../signal/statistics.ts";
import type { Track } from "../preprocess/track.ts";

/** A heart sound lasts about 100 ms. The quantiles were set by hand on `cinc2016`. */
const ENVELOPE = {
  stepSeconds: 0.02,
  smoothingSteps: 1,
  /** Loudness is capped at this quantile, so that a knock counts for no more than a heart sound. */
  loudQuantile: 0.95,
  quietQuantile: 0.4,
} as const;

/** The loudness of a heart-sound band over time. Step 0 lies at `start`. */
export interface LoudnessEnvelope extends Span {
  stepSeconds: number;
  /** The mean magnitude in each step. */
  levels: Float64Array;
  /** The level between the sounds. */
  quiet: number;
  /** The same as `levels`, from 0 at the quiet to 1 at a loud sound. */
  loudness: Float64Array;
  /** A loud sound's level over the quiet. */
  contrast: number;
  gaps: Span[];
}

export function measureLoudnessEnvelope({ samples, rateHz, start, end, gaps }: Track): LoudnessEnvelope {
  const length = Math.max(1, Math.round(ENVELOPE.stepSeconds * rateHz));
  const steps = new Float64Array(Math.floor(samples.length / length));
  for (let step = 0; step < steps.length; step++)
    steps[step] = meanMagnitude(samples, step * length, (step + 1) * length);
  const levels = movingMean(steps, ENVELOPE.smoothingSteps);
  const quiet = quantile(levels, ENVELOPE.quietQuantile);
  const loud = quantile(levels, ENVELOPE.loudQuantile);
  for (let step = 0; step < steps.length; step++) {
    steps[step] = levels[step] > quiet ? Math.min(1, (levels[step] - quiet) / (loud - quiet)) : 0;
  }
  const stepSeconds = length / rateHz;
  return {
    start: start + stepSeconds / 2,
    end,
    stepSeconds,
    levels,
    quiet,
    loudness: steps,
    contrast: quiet > 0 ? loud / quiet : 0,
    gaps,
  };
}

/** The steps of an envelope's array that lie in a span. */
export function sliceSteps(envelope: LoudnessEnvelope, values: Float64Array, { start, end }: Span): Float64Array {
  const stepAt = (time: number): number => Math.max(0, Math.round((time - envelope.start) / envelope.stepSeconds));
  return values.subarray(stepAt(start), stepAt(end));
}
