import type { Channel } from "../../../recording/recording.ts";
import { blockMeans } from "../../../signal/decimate.ts";
import { fillGaps } from "../../../signal/gaps.ts";
import { resample } from "../../../signal/resample.ts";
import { joinSpans, type Span, secondsWithin, shiftSpans } from "../../../signal/spans.ts";
import { meanMagnitude } from "../../../signal/statistics.ts";

/** The rate that Giordano et al. 2024 bring every signal to. */
export const COMMON_RATE_HZ = 1000;

/** Set by hand from the length of a heart sound and of a diastole. */
const TRACK = {
  /** A shorter gap is bridged: it hides less than a cycle of a heart sound. */
  harmlessGapSeconds: 0.01,
  /** A gated microphone may be silent for a diastole. One value held for longer is saturation, or a filled dropout. */
  stuckSeconds: 1.8,
  shortestSeconds: 1,
  /** No sensor gives a sample this large. It is a corrupt number, and would overflow the sums of squares. */
  largestSample: 1e30,
} as const;

/** A channel's samples on the recording's time line, from `start` to `end`, with no sample missing. */
export interface Track extends Span {
  samples: Float64Array;
  rateHz: number;
  /** Where the samples were missing or stuck. */
  gaps: Span[];
}

function isPlausible(sample: number): boolean {
  return Math.abs(sample) < TRACK.largestSample;
}

/** A copy with NaN for each corrupt number, or undefined where no sample is corrupt or missing. */
function markMissing(samples: Float64Array): Float64Array | undefined {
  // One test of a sum is quicker than a test of each sample.
  const size = meanMagnitude(samples) * samples.length;
  return isPlausible(size) ? undefined : samples.map((sample) => (isPlausible(sample) ? sample : Number.NaN));
}

function findStuckSpans(samples: Float64Array, rateHz: number): Span[] {
  const spans: Span[] = [];
  const stride = Math.ceil((TRACK.stuckSeconds * rateHz) / 2);
  for (let probe = 0; probe < samples.length; probe += stride) {
    let first = probe;
    let end = probe + 1;
    while (first > 0 && samples[first - 1] === samples[probe]) first--;
    while (end < samples.length && samples[end] === samples[probe]) end++;
    if (end - first < TRACK.stuckSeconds * rateHz) continue;
    spans.push({ start: first / rateHz, end: end / rateHz });
    probe = end;
  }
  return spans;
}

/** The part of a channel that lies within a span, or undefined where it holds no live signal there. */
export function toTrack({ samples, rateHz, offsetSeconds = 0 }: Channel, within: Span): Track | undefined {
  let first = Math.max(0, Math.ceil((within.start - offsetSeconds) * rateHz));
  let end = Math.min(samples.length, Math.floor((within.end - offsetSeconds) * rateHz));
  while (first < end && !isPlausible(samples[first])) first++;
  while (end > first && !isPlausible(samples[end - 1])) end--;
  const seconds = (end - first) / rateHz;
  if (seconds < TRACK.shortestSeconds) return undefined;
  const present = samples.subarray(first, end);
  const marked = markMissing(present);
  const filled = marked ? fillGaps(marked, rateHz) : { samples: present, gaps: [] };
  const missing = filled.gaps.filter((gap) => gap.end - gap.start > TRACK.harmlessGapSeconds);
  const gaps = joinSpans([...missing, ...findStuckSpans(present, rateHz)]);
  if (seconds - secondsWithin(gaps, { start: 0, end: seconds }) < TRACK.shortestSeconds) return undefined;
  const start = offsetSeconds + first / rateHz;
  return { samples: filled.samples, rateHz, start, end: start + seconds, gaps: shiftSpans(gaps, start) };
}

export function covers(track: Span, window: Span): boolean {
  return window.start >= track.start && window.end <= track.end;
}

/** The index of the sample nearest to a time, which may lie outside the track. */
export function indexAt(track: Track, seconds: number): number {
  return Math.round((seconds - track.start) * track.rateHz);
}

/** Lowers the rate by a whole factor, to no less than `lowestHz`. */
export function decimateTrack(track: Track, lowestHz: number): Track {
  const factor = Math.max(1, Math.floor(track.rateHz / lowestHz));
  const start = track.start + (factor - 1) / 2 / track.rateHz;
  return { ...track, samples: blockMeans(track.samples, factor), rateHz: track.rateHz / factor, start };
}

/** Audio rates are first thinned to a few times the new rate, which spares the filter most of their samples. */
export function resampleTrack(track: Track, rateHz: number): Track {
  const thinned = decimateTrack(track, 4 * rateHz);
  return { ...thinned, samples: resample(thinned.samples, thinned.rateHz, rateHz), rateHz };
}

/** The mean square of the samples in a window; 0 where the track has none there. */
export function meanPower(track: Track, { start, end }: Span): number {
  const { samples } = track;
  const first = Math.max(0, indexAt(track, start));
  const last = Math.min(samples.length, indexAt(track, end));
  let sum = 0;
  for (let index = first; index < last; index++) sum += samples[index] * samples[index];
  return last > first ? sum / (last - first) : 0;
}
