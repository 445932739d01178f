import type { Channel } from "../../../recording/recording.ts";
import { blockMeans } from "../../../signal/decimate.ts";
import { resample } from "../../../signal/resample.ts";
import { findSpans, overlapSeconds, type Span, shiftSpans } from "../../../signal/spans.ts";
import { clamp } from "../../../signal/statistics.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { mendSignal } from "./glitches.ts";
import { findResolution } from "./resolution.ts";

/** Every cuff signal is analysed at this rate. A pulse has next to nothing above 20 Hz. */
export const RATE_HZ = 50;

/** From the length of an upstroke and the range of pressure sensors. */
const PARAMETERS = {
  /** Faster signals are first averaged down to no less than this, which is cheaper than filtering them. */
  averagedHz: 200,
  /** A straight line across a gap this short loses no upstroke. */
  harmlessGapSeconds: 0.061,
  /** A pulse's rounded top can repeat a value for a moment. A sensor at its limit repeats it for longer. */
  clippedSeconds: 0.5,
  /** No cuff sensor reads outside this. */
  rangeMmHg: { lowest: -100, highest: 600 },
} as const;

/** A cuff signal made fit for analysis. Spans are in seconds from the recording's start. */
export interface CuffTrace {
  startSeconds: number;
  /** In mmHg, at `RATE_HZ`. */
  pressure: Float64Array;
  gaps: Span[];
  clipped: Span[];
  glitches: number;
  /** The step to which the samples were rounded, where it is coarse enough to matter. Otherwise 0. */
  resolutionMmHg: number;
}

export const toSamples = (seconds: number): number => Math.round(seconds * RATE_HZ);

function limitToRange(samples: Float64Array): Float64Array {
  const { lowest, highest } = PARAMETERS.rangeMmHg;
  let index = 0;
  while (index < samples.length && samples[index] >= lowest && samples[index] <= highest) index++;
  return index === samples.length ? samples : samples.map((sample) => clamp(sample || 0, lowest, highest));
}

/** Where the signal rests on its highest or its lowest value. */
function findClipping(samples: Float64Array, rateHz: number): Span[] {
  const least = Math.ceil(PARAMETERS.clippedSeconds * rateHz);
  // Any run that long holds one of these samples and the next.
  let repeats = false;
  for (let index = 1; index < samples.length; index += least - 1) repeats ||= samples[index] === samples[index - 1];
  if (!repeats) return [];
  const [highest, lowest] = [samples.reduce((a, b) => Math.max(a, b)), samples.reduce((a, b) => Math.min(a, b))];
  const atLimit = findSpans(samples.length, rateHz, (index) => samples[index] === highest || samples[index] === lowest);
  return atLimit.filter(({ start, end }) => end - start >= PARAMETERS.clippedSeconds);
}

/** `samplesMmHg` are the channel's own, converted. Bringing them to `RATE_HZ` also removes mains hum. */
export function prepareCuffTrace({ rateHz, offsetSeconds = 0 }: Channel, samplesMmHg: Float64Array): CuffTrace {
  const { samples, glitches, ...mended } = mendSignal(samplesMmHg, rateHz);
  const width = Math.max(1, Math.floor(rateHz / PARAMETERS.averagedHz));
  const averaged = limitToRange(blockMeans(samples, width));
  const gaps = mended.gaps.filter(({ start, end }) => end - start > PARAMETERS.harmlessGapSeconds);
  return {
    startSeconds: offsetSeconds + (width - 1) / 2 / rateHz,
    pressure: resample(averaged, rateHz / width, RATE_HZ),
    gaps: shiftSpans(gaps, offsetSeconds),
    clipped: shiftSpans(findClipping(averaged, rateHz / width), offsetSeconds),
    glitches,
    resolutionMmHg: findResolution(samples),
  };
}

export function findLostSignal({ gaps, clipped }: CuffTrace, measuring: Span): Artifact[] {
  return [...toArtifacts("gap", gaps), ...toArtifacts("clipping", clipped)].filter(
    (span) => overlapSeconds(span, measuring) > 0,
  );
}
