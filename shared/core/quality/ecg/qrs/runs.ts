import { correlation } from "../../../signal/statistics.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import { TRACE } from "../preprocess/trace.ts";
import { findGreatestNear, matchesTemplate } from "./evidence.ts";
import type { QrsComplex } from "./templates.ts";

/** The rates are those of ventricular tachycardia. The rest were set by hand on the runs in `mitdb`. */
export const RUNS = {
  /** From 100 to 200 a minute. Faster, the complexes merge into flutter, which has no R peaks. */
  shortestSeconds: 0.29,
  longestSeconds: 0.6,
  fewestBeats: 4,
  /** Each has at least this share of a usual beat's energy in the lowest band, and is the steepest this far around. */
  leastEnergyShare: 0.4,
  steepestSeconds: 0.22,
  /** Each correlates this well with the next, over this much either side, when slid up to this far. */
  correlation: 0.93,
  reachSeconds: 0.15,
  slideSeconds: 0.032,
} as const;

const REACH = Math.round(RUNS.reachSeconds * TRACE.rateHz);
const SLIDE = Math.round(RUNS.slideSeconds * TRACE.rateHz);

function isInPace(earlier: QrsComplex, later: QrsComplex): boolean {
  const interval = later.time - earlier.time;
  return interval >= RUNS.shortestSeconds && interval <= RUNS.longestSeconds;
}

function repeatsWaveform(samples: Float64Array, earlier: QrsComplex, later: QrsComplex): boolean {
  const around = ({ time }: QrsComplex, lag: number): Float64Array => {
    const first = Math.max(0, Math.round(time * TRACE.rateHz) + lag - REACH);
    return samples.subarray(first, first + 2 * REACH + 1);
  };
  const model = around(earlier, 0);
  for (let lag = -SLIDE; lag <= SLIDE; lag++)
    if (correlation(model, around(later, lag)) >= RUNS.correlation) return true;
  return false;
}

/**
 * The beats of runs of ventricular tachycardia. Such a run fills the lowest band as noise does, and leaves no quiet
 * between its beats for them to stand out from. But noise does not repeat itself, nor does it stop the usual beats.
 */
export function findRunBeats(
  samples: Float64Array,
  [low]: readonly QrsBand[],
  complexes: readonly QrsComplex[],
): Set<QrsComplex> {
  const beats = new Set<QrsComplex>();
  let run: QrsComplex[] = [];
  let before: QrsComplex | undefined;
  for (const [index, complex] of complexes.entries()) {
    if (matchesTemplate(complex)) {
      run = [];
      continue;
    }
    if (low.energy[complex.frame] < RUNS.leastEnergyShare * low.beatEnergy) continue;
    const isSteepest = (way: number): boolean =>
      complex.slope >= findGreatestNear(complexes, index, way * RUNS.steepestSeconds, "slope");
    if (!isSteepest(-1) || !isSteepest(1)) continue;
    const last = run.at(-1);
    if (last && isInPace(last, complex) && repeatsWaveform(samples, last, complex)) run.push(complex);
    else [before, run] = [last && isInPace(last, complex) ? last : undefined, [complex]];
    if (run.length < RUNS.fewestBeats) continue;
    for (const beat of run.slice(-RUNS.fewestBeats)) beats.add(beat);
    // The first beat rides on a T wave, and so looks unlike the rest.
    if (before) beats.add(before);
  }
  return beats;
}
