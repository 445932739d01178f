import { bandPass } from "../../../signal/filter.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import type { Span } from "../../../signal/spans.ts";
import { correlation, meanSquare, quantile } from "../../../signal/statistics.ts";
import type { Lead } from "../preprocess/lead.ts";
import { covers, decimateTrack, meanPower, type Track, toTrack } from "../preprocess/track.ts";

/** The band is that of limb movement. The rest was set by hand on the simulator. */
const SHAKING = {
  bandHz: [1.5, 8],
  rateHz: 50,
  /** The body shakes with this many times the power of a resting second. The heart's own beat adds far less. */
  powerMultiple: 10,
  restQuantile: 0.25,
  /** The ECG follows the shaking this closely, with a delay of up to this either way. */
  leastCorrelation: 0.7,
  delaySeconds: 0.1,
  /** A clean, usual beat follows within this time. */
  recoverySeconds: 3,
} as const;

function filterMovement(track: Track): Track {
  const coarse = decimateTrack(track, SHAKING.rateHz);
  return { ...coarse, samples: bandPass(coarse.samples, coarse.rateHz, SHAKING.bandHz) };
}

function sampleSpan(track: Track, { start, end }: Span, delaySeconds = 0): Float64Array {
  return new Float64Array(Math.floor((end - start) * SHAKING.rateHz)).map((_, at) =>
    interpolateAt(track.samples, (start + delaySeconds + at / SHAKING.rateHz - track.start) * track.rateHz),
  );
}

function measureRestPower(track: Track): number {
  const starts = Array.from({ length: Math.floor(track.end - track.start) }, (_, at) => track.start + at);
  return quantile(
    starts.map((start) => meanPower(track, { start, end: start + 1 })),
    SHAKING.restQuantile,
  );
}

/**
 * Makes a test of whether the ECG's waves in a span are a copy of the body's shaking, as in brushing teeth, after which
 * the usual beats return. Movement alone explains nothing: a patient who faints moves too.
 */
export function createShakingTest({ ecg, channel, within }: Lead, axes: readonly Track[]): (span: Span) => boolean {
  const recorded = channel && axes.length > 0 ? toTrack(channel, within) : undefined;
  if (!recorded) return () => false;
  const waves = filterMovement(recorded);
  const movements = axes.map(filterMovement).map((track) => ({ track, rest: measureRestPower(track) }));
  const steps = Math.round(SHAKING.delaySeconds * SHAKING.rateHz);
  const delays = Array.from({ length: 2 * steps + 1 }, (_, at) => (at - steps) / SHAKING.rateHz);
  return (span) => {
    const recovers = ecg.beats.some(
      ({ time, ectopic, detectors }) =>
        time > span.end && time < span.end + SHAKING.recoverySeconds && !ectopic && detectors.length === 0,
    );
    const seen = sampleSpan(waves, span);
    return (
      recovers &&
      movements.some(
        ({ track, rest }) =>
          covers(track, span) &&
          meanSquare(sampleSpan(track, span)) > SHAKING.powerMultiple * rest &&
          delays.some(
            (delay) => Math.abs(correlation(seen, sampleSpan(track, span, delay))) >= SHAKING.leastCorrelation,
          ),
      )
    );
  };
}
