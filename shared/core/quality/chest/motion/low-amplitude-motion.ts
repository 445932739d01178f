import { highPass } from "../../../signal/filter.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { secondsWithin } from "../../../signal/spans.ts";
import { meanSquare, median, quantile } from "../../../signal/statistics.ts";
import type { Cycle, Cycles } from "../preprocess/cycles.ts";
import { covers, decimateTrack, type Track } from "../preprocess/track.ts";

/** Set by hand on `ecg-scg` and `sternum-3axis`, with and without added noise. */
const LOW_AMPLITUDE = {
  /** The tracks hold little over 8 Hz. */
  stepSeconds: 0.025,
  /** A second high-pass, since what one leaves of deep, fast breathing would count. */
  highPassHz: 1,
  /** The template is the mean of this share of the beats, the quietest. */
  templateShare: 0.35,
  restQuantile: 0.15,
  /** A beat is moved when it leaves this many times what a resting one leaves... */
  restMultiple: 3,
  /** ...and gains this share of the whole power at rest. */
  leastGain: 0.15,
  /** One odd beat, or two, may be a breath. */
  fewestBeats: 3,
} as const;

/** Each beat's stretch of a track. They share one array, since making one for each costs more than filling it. */
function sampleBeats({ samples, rateHz, start }: Track, cycles: readonly Cycle[]): Float64Array[] {
  const { stepSeconds } = LOW_AMPLITUDE;
  const lengths = cycles.map((cycle) => Math.max(1, Math.floor((cycle.end - cycle.start) / stepSeconds)));
  const values = new Float64Array(lengths.reduce((sum, length) => sum + length, 0));
  let next = 0;
  return cycles.map((cycle, beat) => {
    const first = next;
    for (let at = 0; at < lengths[beat]; at++) {
      values[next++] = interpolateAt(samples, (cycle.start + at * stepSeconds - start) * rateHz);
    }
    return values.subarray(first, next);
  });
}

/** Turns one axis's beats into the squares of what the mean of its quietest ones leaves unexplained. */
function squareResiduals(beats: readonly Float64Array[]): void {
  const powers = beats.map((values) => meanSquare(values));
  const most = quantile(powers, LOW_AMPLITUDE.templateShare);
  const quiet = beats.filter((_, index) => powers[index] <= most);
  const template = new Float64Array(quiet.reduce((longest, { length }) => Math.max(longest, length), 0));
  for (const values of quiet) for (let at = 0; at < values.length; at++) template[at] += values[at] / quiet.length;
  for (const values of beats) {
    for (let at = 0; at < values.length; at++)
      values[at] = (values[at] - (at < template.length ? template[at] : 0)) ** 2;
  }
}

/**
 * The beats of movement that is too small to show beside the heartbeat, but goes on. It shows once the
 * recording's own resting beat is taken away. The tracks hold the slow band; `restPower` is that of every band at rest.
 */
export function findLowAmplitudeMotion(
  tracks: readonly Track[],
  { all, usualSeconds }: Cycles,
  restPower: number,
): Set<Cycle> {
  const seen = all.filter(
    (cycle) =>
      !cycle.ectopic && tracks.every((track) => covers(track, cycle) && secondsWithin(track.gaps, cycle) === 0),
  );
  const [sums, ...others] = tracks.map((track) => {
    const thin = decimateTrack(track, 1 / LOW_AMPLITUDE.stepSeconds);
    const steady = { ...thin, samples: highPass(thin.samples, thin.rateHz, LOW_AMPLITUDE.highPassHz) };
    const beats = sampleBeats(steady, seen);
    squareResiduals(beats);
    return beats;
  });
  const residuals = sums.map((sum, index) => {
    for (const beats of others) for (let at = 0; at < sum.length; at++) sum[at] += beats[index][at];
    return median(sum) * Math.min(1, (seen[index].end - seen[index].start) / usualSeconds);
  });
  const rest = quantile(residuals, LOW_AMPLITUDE.restQuantile);
  const limit = Math.max(LOW_AMPLITUDE.restMultiple * rest, rest + LOW_AMPLITUDE.leastGain * restPower);
  const moving = new Set<Cycle>();
  let run = 0;
  for (const [index, residual] of residuals.entries()) {
    run = residual > limit ? run + 1 : 0;
    if (run < LOW_AMPLITUDE.fewestBeats) continue;
    for (const cycle of seen.slice(index + 1 - LOW_AMPLITUDE.fewestBeats, index + 1)) moving.add(cycle);
  }
  return moving;
}
