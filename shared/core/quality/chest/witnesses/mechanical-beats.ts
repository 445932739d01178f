import { indexOfLargest } from "../../../signal/envelope.ts";
import { type Span, sumSeconds } from "../../../signal/spans.ts";
import { mean } from "../../../signal/statistics.ts";
import { chainBeats } from "./beat-chain.ts";
import { findClearCycles } from "./clear-cycles.ts";
import type { LoudnessEnvelope } from "./envelope.ts";

/** The times are from physiology. The rest was set by hand on the tuning part of `cinc2016`, and on the simulator. */
const MECHANICAL_BEATS = {
  /** Pulses of 230 to 25 a minute. */
  cycleSeconds: [0.26, 2.4],
  /** Weissler: S1 to S2 is about this less `secondsPerPulse` for each beat a minute, give or take `spreadSeconds`. */
  systole: { atRestSeconds: 0.47, secondsPerPulse: 0.0019, shortestSeconds: 0.16, spreadSeconds: 0.08 },
  /** How far steady cycles vary from beat to beat. */
  cycleSlack: 0.07,
  /** So many peaks of the autocorrelation are tried as the cycle, if they reach this share of the highest. */
  cyclesTried: 3,
  leastPeakShare: 0.3,
  /** An irregular rhythm leaves no peak, so these are tried too. */
  irregularSeconds: [0.6, 0.85, 1.3],
  /** Once this share of the time is in clear cycles, no other length is tried. */
  plainShare: 0.85,
  /** Failing that the chain with the best score wins, where clear time counts for 1 and all time for this besides. */
  unclearWeight: 0.5,
  /** Where sounds match this well at half a cycle, that half is tried first. */
  evenShare: 0.8,
  /** Over this cycle systole is the shorter part, so evenly spaced sounds must each be a beat. */
  unevenSeconds: 0.73,
} as const;

/** The heartbeats that a microphone or an accelerometer shows by itself, with no help from the ECG. */
export interface MechanicalBeats {
  envelope: LoudnessEnvelope;
  /** The time of each beat's first sound. */
  times: number[];
  /** From one first sound to the next, where the sounds stand out and nothing between could be another beat. */
  clearCycles: Span[];
  /** The share of the time that those cycles fill. */
  clearShare: number;
}

function autocorrelate(values: Float64Array, lags: number): Float64Array {
  const level = mean(values);
  const sums = new Float64Array(lags);
  // An envelope is zero between its sounds, and those steps add nothing. It is smooth, so every other step will do.
  for (let step = 0; step < values.length; step += 2) {
    const value = values[step];
    if (value < level) continue;
    const reach = Math.min(lags, values.length - step);
    for (let lag = 0; lag < reach; lag++) sums[lag] += value * (values[step + lag] - level);
  }
  return sums;
}

/** The likeliest cycles in steps, the best first. Uneven cycles spread their peak out, so it is smoothed. */
function listLikelyCycles(likeness: Float64Array, [shortest, longest]: readonly number[]): number[] {
  const { cycleSlack, leastPeakShare, cyclesTried } = MECHANICAL_BEATS;
  const spread = likeness.map((_, lag) =>
    mean(likeness.subarray(Math.round(lag * (1 - cycleSlack)), Math.round(lag * (1 + cycleSlack)) + 1)),
  );
  const peaks: number[] = [];
  for (let lag = shortest; lag < longest; lag++) {
    if (spread[lag] > 0 && spread[lag] > spread[lag - 1] && spread[lag] >= spread[lag + 1]) peaks.push(lag);
  }
  peaks.sort((a, b) => spread[b] - spread[a]);
  return peaks
    .filter(
      (lag, rank) =>
        spread[lag] >= leastPeakShare * spread[peaks[0]] &&
        !peaks.slice(0, rank).some((other) => Math.abs(lag / other - 1) < 2 * cycleSlack),
    )
    .slice(0, cyclesTried);
}

/** Whether the sounds repeat at half a cycle about as well as at the whole, and do so strongly. */
function isEven(likeness: Float64Array, cycle: number): boolean {
  const { cycleSlack, evenShare, leastPeakShare } = MECHANICAL_BEATS;
  const [half, whole] = [cycle / 2, cycle].map((lag) =>
    Math.max(...likeness.subarray(Math.floor(lag * (1 - 2 * cycleSlack)), Math.ceil(lag * (1 + 2 * cycleSlack)) + 1)),
  );
  return half >= evenShare * whole && whole >= leastPeakShare * likeness[0];
}

function expectSystoleSeconds(cycleSeconds: number): number {
  const { atRestSeconds, secondsPerPulse, shortestSeconds } = MECHANICAL_BEATS.systole;
  return Math.max(shortestSeconds, atRestSeconds - (secondsPerPulse * 60) / cycleSeconds);
}

function followCycle(
  envelope: LoudnessEnvelope,
  likeness: Float64Array,
  cycle: number,
): MechanicalBeats & { score: number } {
  const { loudness, stepSeconds, start, end } = envelope;
  const { shortestSeconds, spreadSeconds } = MECHANICAL_BEATS.systole;
  // A systole that does not suit the cycle would let two quick beats pass for the two sounds of one.
  const expected = expectSystoleSeconds(cycle * stepSeconds);
  const shortest = Math.round(Math.max(shortestSeconds, expected - spreadSeconds) / stepSeconds);
  const longest = Math.min(Math.round((expected + spreadSeconds) / stepSeconds), Math.ceil(cycle / 2));
  const systole = indexOfLargest(likeness, shortest, longest + 1);
  const { steps, score } = chainBeats(loudness, cycle, systole);
  const clearCycles = findClearCycles(envelope, steps, cycle, systole);
  const clearShare = Math.min(1, sumSeconds(clearCycles) / Math.max(stepSeconds, end - start - cycle * stepSeconds));
  return { envelope, times: steps.map((step) => start + step * stepSeconds), clearCycles, clearShare, score };
}

/** Finds a chain of beats in any envelope, so `clearShare` must say whether they are a heart's. */
export function findMechanicalBeats(envelope: LoudnessEnvelope): MechanicalBeats {
  const { cycleSeconds, cycleSlack, irregularSeconds, plainShare } = MECHANICAL_BEATS;
  const toSteps = (seconds: number): number => Math.round(seconds / envelope.stepSeconds);
  const range = cycleSeconds.map(toSteps);
  const likeness = autocorrelate(envelope.loudness, Math.ceil(range[1] * (1 + cycleSlack)) + 2);
  const likely = listLikelyCycles(likeness, range);
  const halve = (cycle: number): number[] =>
    cycle >= 2 * range[0] && isEven(likeness, cycle) ? [Math.round(cycle / 2), cycle] : [cycle];
  const candidates = [...likely.flatMap(halve), ...irregularSeconds.map(toSteps)];
  const lone = candidates.find(
    (cycle) =>
      2 * cycle > toSteps(MECHANICAL_BEATS.unevenSeconds) && 2 * cycle < range[1] && isEven(likeness, 2 * cycle),
  );
  const cycles = lone ? candidates.filter((cycle) => cycle <= lone) : candidates;
  const tried = [];
  for (const cycle of new Set(cycles)) {
    const beats = followCycle(envelope, likeness, cycle);
    if (beats.clearShare >= plainShare) return beats;
    tried.push(beats);
  }
  return tried[
    indexOfLargest(tried.map(({ score, clearShare }) => score * (clearShare + MECHANICAL_BEATS.unclearWeight)))
  ];
}

/** Beats a minute over some cycles. */
export function measureCyclePulse(cycles: readonly Span[]): number {
  return (60 * cycles.length) / sumSeconds(cycles);
}
