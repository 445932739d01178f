import { movingMean } from "../../../signal/smooth.ts";
import { findSpans, joinSpans, overlapSeconds, type Span } from "../../../signal/spans.ts";
import { BANDS, SAMPLES_PER_FRAME, toFrames } from "../preprocess/bands.ts";

/**
 * Set by hand on the gel electrodes of `ecg-artifacts` and on `mitdb`. The limits are fixed shares of the QRS height, not
 * ranks within the recording, so all of it may fail, or none.
 */
export const NOISE = {
  /** The residual's RMS, this far either side, may reach this limit for a moment. */
  burst: { reachSeconds: 0.25, limit: 0.16 },
  /** It may stay under this one for longer. */
  lasting: { reachSeconds: 1.25, limit: 0.065 },
  /** No one frame counts for more than this towards the longer measure, so a burst does not spoil its surroundings. */
  frameLimit: 0.15,
  /** The longer measure reaches beyond the noise, so its spans are cut back to where the shorter one is over this. */
  edgeLimit: 0.045,
  /** A window is taken to be at least this well filled: a few samples between ectopic beats prove nothing. */
  leastKnownShare: 0.3,
  /** A lull shorter than this is no clean ECG. */
  lullSeconds: 1,
} as const;

/** The spans in which the residual of `measureResidual` is too large to trust a beat. */
export function findNoise(residual: Float64Array): Span[] {
  const frames = Math.ceil(residual.length / SAMPLES_PER_FRAME);
  const power = new Float64Array(frames);
  const known = new Float64Array(frames);
  for (let at = 0; at < residual.length; at++) {
    if (Number.isNaN(residual[at])) continue;
    const frame = (at / SAMPLES_PER_FRAME) | 0;
    power[frame] += (residual[at] * residual[at]) / SAMPLES_PER_FRAME;
    known[frame] += 1 / SAMPLES_PER_FRAME;
  }
  const exceeding = ({ reachSeconds, limit }: { reachSeconds: number; limit: number }): Span[] => {
    const meanPower = movingMean(power, toFrames(reachSeconds));
    const knownShare = movingMean(known, toFrames(reachSeconds));
    return findSpans(
      frames,
      1 / BANDS.frameSeconds,
      (frame) => meanPower[frame] > limit * limit * Math.max(NOISE.leastKnownShare, knownShare[frame]),
    );
  };
  const bursts = exceeding(NOISE.burst);
  for (let frame = 0; frame < frames; frame++) power[frame] = Math.min(power[frame], NOISE.frameLimit ** 2);
  const audible = exceeding({ ...NOISE.burst, limit: NOISE.edgeLimit });
  const lasting = exceeding(NOISE.lasting).flatMap((span) => {
    const within = audible.filter((other) => overlapSeconds(span, other) > 0);
    if (within.length === 0) return span;
    return { start: Math.max(span.start, within[0].start), end: Math.min(span.end, within[within.length - 1].end) };
  });
  return joinSpans([...bursts, ...lasting], NOISE.lullSeconds);
}
