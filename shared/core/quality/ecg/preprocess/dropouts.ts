import type { Span } from "../../../signal/spans.ts";
import { FAULTS } from "./faults.ts";
import { measureRange } from "./range.ts";

/** Set by hand, so that neither the clipped waves nor the coarse, quiet traces of `cinc2015` count. */
export const DROPOUTS = {
  /** A held value is a glitch when it lies this many usual swings from both its neighbours, however brief it is. */
  glitchSwings: 2,
  /** An edge is abrupt when it is this many times the steps beside it, and this share of the usual swing. */
  abruptRatio: 5,
  abruptShare: 0.03,
  /** Any value but zero must last this long, as it may be held by chance. */
  shortestSeconds: 0.06,
  /** Zeros must last this long. A trace is coarse if it holds other values as briefly as that, this often. */
  briefSeconds: 0.024,
  coarseHz: 0.12,
  /** Then only zeros count, with an abrupt edge, and lasting this long. */
  shortestCoarseSeconds: 0.3,
  /** With no abrupt edge, the trace must change direction this often. A noiseless one rests between waves. */
  fewestTurnsHz: 18,
  /** A clipped wave is held too, but within this share of the top or the bottom of the seconds around it. */
  clipShare: 0.1,
  clipReachSeconds: 2,
} as const;

/** Indices of the first and last samples that hold one value. */
interface Run {
  first: number;
  last: number;
}

/** The runs that last, or that start with a leap of over `far`. */
function findRuns(samples: Float64Array, fewest: number, far: number): Run[] {
  const runs: Run[] = [];
  for (let at = 1; at < samples.length; at++) {
    if (samples[at] !== samples[at - 1]) continue;
    const first = at - 1;
    while (at + 1 < samples.length && samples[at + 1] === samples[first]) at++;
    const leaps = first > 1 && Math.abs(samples[first] - samples[first - 2]) > far;
    if (leaps || at + 1 - first >= fewest) runs.push({ first, last: at });
  }
  return runs;
}

/** The jump from a run to the first sample `outside` it, or 0 unless that dwarfs the steps which follow. */
function measureAbruptJump(samples: Float64Array, value: number, outside: number, way: number): number {
  const [near, next, far] = [0, 1, 2].map((step) => samples[outside + way * step]);
  const jump = Math.abs(near - value);
  return jump > DROPOUTS.abruptRatio * Math.max(Math.abs(next - near), Math.abs(far - next)) ? jump : 0;
}

function isFlickering(samples: Float64Array, rateHz: number): boolean {
  let turns = 0;
  for (let at = 2; at < samples.length; at++) {
    if ((samples[at] - samples[at - 1]) * (samples[at - 1] - samples[at - 2]) < 0) turns++;
  }
  return turns * rateHz >= DROPOUTS.fewestTurnsHz * (samples.length - 2);
}

function isClipped(around: Float64Array, value: number, share: number): boolean {
  const { lowest, highest } = measureRange(around);
  return Math.min(value - lowest, highest - value) <= share * (highest - lowest);
}

/**
 * Stretches in which the recorder wrote one value in place of the ECG: lost packets filled with zeros or with the last
 * sample, and full-scale glitches. Longer ones are `ecg-flat`. `blurred` says that the samples are block means, so that
 * the one beside a run may hold a part of it.
 */
export function findDropouts(samples: Float64Array, rateHz: number, usualSwing: number, blurred: boolean): Span[] {
  const margin = Number(blurred);
  const far = DROPOUTS.glitchSwings * usualSwing;
  const secondsOf = ({ first, last }: Run): number => (last + 1 - first) / rateHz;
  const cut = (from: number, to: number): Float64Array => samples.subarray(Math.max(0, from), to);
  const runs = findRuns(samples, DROPOUTS.briefSeconds * rateHz, far);
  const brief = runs.filter(
    (run) =>
      samples[run.first] !== 0 && secondsOf(run) >= DROPOUTS.briefSeconds && secondsOf(run) < DROPOUTS.shortestSeconds,
  );
  const isCoarse = brief.length * rateHz >= DROPOUTS.coarseHz * samples.length;
  let flickers: boolean | undefined;
  const isDropout = (run: Run): boolean => {
    const { first, last } = run;
    const [value, seconds] = [samples[first], secondsOf(run)];
    if (seconds >= FAULTS.flatSeconds) return false;
    const entry = measureAbruptJump(samples, value, first - 1 - margin, -1);
    const exit = measureAbruptJump(samples, value, last + 1 + margin, 1);
    if (Math.min(entry, exit) > far) return seconds < FAULTS.saturatedSeconds || value === 0;
    const fewestSeconds = value === 0 ? DROPOUTS.briefSeconds : DROPOUTS.shortestSeconds;
    if (isCoarse ? value !== 0 || seconds < DROPOUTS.shortestCoarseSeconds : seconds < fewestSeconds) return false;
    const abruptEdges = [entry, exit].filter((jump) => jump > DROPOUTS.abruptShare * usualSwing).length;
    if (value === 0 && abruptEdges === 2) return true;
    if (abruptEdges === 0) {
      flickers ??= isFlickering(samples, rateHz);
      if (isCoarse || !flickers) return false;
    }
    const reach = Math.round(DROPOUTS.clipReachSeconds * rateHz);
    // Zero is the baseline of one recorder, and the very bottom of another's range.
    return !isClipped(cut(first - reach, last + reach), value, value === 0 ? 0 : DROPOUTS.clipShare);
  };
  return runs
    .filter(isDropout)
    .map(({ first, last }) => ({ start: (first - margin) / rateHz, end: (last + 1 + margin) / rateHz }));
}
