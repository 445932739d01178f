import { fillGaps } from "../../../signal/gaps.ts";
import type { Span } from "../../../signal/spans.ts";
import { clamp, median } from "../../../signal/statistics.ts";

/** Set by hand on the glitches in the tonometer recordings. */
const PARAMETERS = {
  /** Air in a cuff cannot change pressure this fast, so a converter made the step. */
  mmHgPerSecond: 1500,
  stepMmHg: [5, 20],
  /** Hum also makes large steps: a glitch is this many times the usual one. */
  timesUsualStep: 6,
  /** A glitch this brief can be of any size. One that lasts longer must be of the greatest, or it may be a squeeze. */
  briefSeconds: 0.03,
  longestSeconds: 2,
} as const;

function measureMedianJump(samples: Float64Array): number {
  const stride = Math.ceil(samples.length / 100);
  const steps: number[] = [];
  for (let index = 1; index < samples.length; index += stride)
    steps.push(Math.abs(samples[index] - samples[index - 1]) || 0);
  return median(steps) || 0;
}

/** The next sample that is missing, follows a missing one, or is `limit` away from the one before. */
function nextBreak(samples: Float64Array, from: number, limit: number): number {
  let index = from;
  while (index < samples.length && Math.abs(samples[index] - samples[index - 1]) < limit) index++;
  return index;
}

/** Where an excursion that starts with a step comes back with another, if it does in time. A tap dies away, and the final dump stays down. */
function findReturn(samples: Float64Array, from: number, limit: number, longest: number): number | undefined {
  let end = from;
  while (end < samples.length && end - from <= longest && Math.abs(samples[end] - samples[from - 1]) >= limit) end++;
  const abrupt =
    end === samples.length ? samples[from] > samples[from - 1] : Math.abs(samples[end] - samples[end - 1]) >= limit / 2;
  return end > from && end - from <= longest && abrupt ? end : undefined;
}

/** Bridges missing samples and converter glitches with straight lines. `gaps` holds both, from the first sample. */
export function mendSignal(
  samples: Float64Array,
  rateHz: number,
): { samples: Float64Array; gaps: Span[]; glitches: number } {
  const least = PARAMETERS.timesUsualStep * measureMedianJump(samples);
  const limit = Math.max(least, clamp(PARAMETERS.mmHgPerSecond / rateHz, ...PARAMETERS.stepMmHg));
  const first = nextBreak(samples, 1, limit);
  if (samples.length > 1 && first === samples.length) return { samples, gaps: [], glitches: 0 };
  const holed = samples.slice();
  let glitches = 0;
  for (let index = first; index < samples.length; index = nextBreak(samples, index + 1, limit)) {
    const end =
      findReturn(samples, index, limit, Math.max(3, PARAMETERS.briefSeconds * rateHz)) ??
      findReturn(samples, index, Math.max(least, PARAMETERS.stepMmHg[1]), PARAMETERS.longestSeconds * rateHz);
    if (end === undefined) continue;
    holed.fill(Number.NaN, index, end);
    glitches++;
    index = end;
  }
  return { ...fillGaps(holed, rateHz), glitches };
}
