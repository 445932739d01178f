import { highPass } from "../../../signal/filter.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { median, quantile } from "../../../signal/statistics.ts";
import type { Cycle, Cycles } from "../preprocess/cycles.ts";
import { covers, secondsWithin, type Track, thinTrack } from "../preprocess/track.ts";

const SWAY = {
  /** The tracks hold little over 8 Hz. */
  stepSeconds: 0.025,
  /** A second high-pass, since what one leaves of deep, fast breathing would count. */
  highPassHz: 1,
  /** The template is the mean of this share of the beats, the quietest. */
  templateShare: 0.35,
  restQuantile: 0.15,
  /** A beat sways when it leaves this many times what a resting one leaves... */
  restMultiple: 3,
  /** ...and gains this share of the whole power at rest. */
  leastGain: 0.15,
  /** One odd beat, or two, may be a breath. */
  fewestBeats: 3,
} as const;

function sampleBeat({ samples, rateHz, start }: Track, cycle: Cycle): Float64Array {
  const values = new Float64Array(Math.max(1, Math.floor((cycle.end - cycle.start) / SWAY.stepSeconds)));
  for (let at = 0; at < values.length; at++) {
    values[at] = interpolateAt(samples, (cycle.start + at * SWAY.stepSeconds - start) * rateHz);
  }
  return values;
}

/** Turns one axis's beats into the squares of what the mean of its quietest ones leaves unexplained. */
function squareResiduals(beats: readonly Float64Array[]): void {
  const powers = beats.map((values) => values.reduce((sum, value) => sum + value * value, 0) / values.length);
  const most = quantile(powers, SWAY.templateShare);
  const quiet = beats.filter((_, index) => powers[index] <= most);
  const template = new Float64Array(quiet.reduce((longest, { length }) => Math.max(longest, length), 0));
  for (const values of quiet) for (let at = 0; at < values.length; at++) template[at] += values[at] / quiet.length;
  for (const values of beats) {
    for (let at = 0; at < values.length; at++) values[at] = (values[at] - (template[at] ?? 0)) ** 2;
  }
}

/**
 * The beats of movement that is too small to show beside the heartbeat, but goes on. It shows once the
 * recording's own resting beat is taken away. The tracks hold the slow band; `restPower` is that of every band at rest.
 */
export function findSway(tracks: readonly Track[], { all, usualSeconds }: Cycles, restPower: number): Set<Cycle> {
  const seen = all.filter(
    (cycle) =>
      !cycle.ectopic && tracks.every((track) => covers(track, cycle) && secondsWithin(track.gaps, cycle) === 0),
  );
  const [sums, ...others] = tracks.map((track) => {
    const thin = thinTrack(track, 1 / SWAY.stepSeconds);
    const steady = { ...thin, samples: highPass(thin.samples, thin.rateHz, SWAY.highPassHz) };
    const beats = seen.map((cycle) => sampleBeat(steady, cycle));
    squareResiduals(beats);
    return beats;
  });
  const residuals = sums.map((sum, index) => {
    for (const beats of others) for (let at = 0; at < sum.length; at++) sum[at] += beats[index][at];
    return median(sum) * Math.min(1, (seen[index].end - seen[index].start) / usualSeconds);
  });
  const rest = quantile(residuals, SWAY.restQuantile);
  const limit = Math.max(SWAY.restMultiple * rest, rest + SWAY.leastGain * restPower);
  const swaying = new Set<Cycle>();
  let run = 0;
  for (const [index, residual] of residuals.entries()) {
    run = residual > limit ? run + 1 : 0;
    if (run < SWAY.fewestBeats) continue;
    for (const cycle of seen.slice(index + 1 - SWAY.fewestBeats, index + 1)) swaying.add(cycle);
  }
  return swaying;
}
