import { indexOfLargest } from "../../../signal/envelope.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { secondsWithin } from "../../../signal/spans.ts";
import { clamp, mean, quantile } from "../../../signal/statistics.ts";
import type { Cycles } from "../preprocess/cycles.ts";
import { covers, indexAt, type Track } from "../preprocess/track.ts";

/** Times are from physiology and Weissler's regression. The spreads and the rise were set by hand on `cinc2016`. */
const LOCATE = {
  stepSeconds: 0.005,
  smoothingSteps: 4,
  /** From the R peak. Conduction block and heart failure delay S1 well beyond its usual 50 ms. */
  s1Seconds: [-0.05, 0.18],
  /** Where S1 is likeliest. This only has to outvote a fourth sound before it, or a murmur after it. */
  s1UsualSeconds: 0.06,
  s1SpreadSeconds: 0.06,
  /** From S1 to S2. */
  systoleSeconds: [0.15, 0.52],
  /** S2 comes at least this long before the next R peak. */
  shortestDiastoleSeconds: 0.06,
  /** Weissler: Q to S2 is 546 ms less 2.1 ms for each beat a minute. The R peak comes about 40 ms after Q. */
  s2AtRestSeconds: 0.506,
  s2SecondsPerPulse: 0.0021,
  earliestS2Seconds: 0.22,
  /** Wide enough for a failing heart. It only has to outvote a click, a murmur or a third sound. */
  s2SpreadSeconds: 0.07,
  /** A sound is heard if the mean beat rises to this many times its quiet level there. */
  leastRise: 1.25,
  quietQuantile: 0.25,
} as const;

/** Where in the recording's mean beat each sound lies, in seconds from the R peak, and whether it is there at all. */
export interface SoundDelays {
  s1: number;
  s2: number;
  heard: { s1: boolean; s2: boolean };
}

/** The mean loudness against the time from the R peak. Each beat counts alike, so that a cough counts for little. */
function averageEnsemble(track: Track, { all }: Cycles, fromSeconds: number, steps: number): Float64Array | undefined {
  const { samples } = track;
  const stepLength = Math.round(LOCATE.stepSeconds * track.rateHz);
  const profile = new Float64Array(steps);
  const beat = new Float64Array(steps);
  let beats = 0;
  for (const { time, ectopic } of all) {
    if (ectopic) continue;
    const window = { start: time + fromSeconds, end: time + fromSeconds + (steps + 1) * LOCATE.stepSeconds };
    if (!covers(track, window) || secondsWithin(track.gaps, window) > 0) continue;
    let index = Math.max(0, Math.min(indexAt(track, window.start), samples.length - steps * stepLength));
    for (let step = 0; step < steps; step++) {
      let sum = 0;
      for (const end = index + stepLength; index < end; index++) sum += Math.abs(samples[index]);
      beat[step] = sum;
    }
    const level = mean(beat);
    if (!(level > 0)) continue;
    for (let step = 0; step < steps; step++) profile[step] += beat[step] / level;
    beats++;
  }
  return beats > 0 ? movingMean(movingMean(profile, LOCATE.smoothingSteps), LOCATE.smoothingSteps / 2) : undefined;
}

/** Finds S1 and S2 in the mean beat, which tells each single beat where to look. */
export function locateSounds(track: Track, cycles: Cycles): SoundDelays | undefined {
  const { stepSeconds, s1Seconds, systoleSeconds } = LOCATE;
  const { usualSeconds } = cycles;
  const fromSeconds = 2 * s1Seconds[0];
  const steps = Math.round((Math.min(usualSeconds, 1) - fromSeconds) / stepSeconds);
  const profile = averageEnsemble(track, cycles, fromSeconds, steps);
  if (!profile) return undefined;
  const stepAt = (seconds: number): number => clamp(Math.round((seconds - fromSeconds) / stepSeconds), 0, steps - 1);
  const secondsAt = (step: number): number => fromSeconds + (step + 0.5) * stepSeconds;
  const quiet = quantile(profile, LOCATE.quietQuantile);

  const expected = Math.max(
    LOCATE.earliestS2Seconds,
    LOCATE.s2AtRestSeconds - (LOCATE.s2SecondsPerPulse * 60) / usualSeconds,
  );
  const peaksNear = (seconds: number, spread: number): Float64Array =>
    profile.map((value, step) => {
      const isPeak = value >= profile[step - 1] && value >= profile[step + 1];
      return isPeak ? (value - quiet) * Math.exp(-0.5 * ((secondsAt(step) - seconds) / spread) ** 2) : 0;
    });
  const first = peaksNear(LOCATE.s1UsualSeconds, LOCATE.s1SpreadSeconds);
  const likeliest = indexOfLargest(first, stepAt(s1Seconds[0]), stepAt(Math.min(s1Seconds[1], 0.6 * expected)));
  const s1 = first[likeliest] > 0 ? likeliest : stepAt(LOCATE.s1UsualSeconds);
  const likelihood = peaksNear(expected, LOCATE.s2SpreadSeconds);
  const latest = Math.min(secondsAt(s1) + systoleSeconds[1], usualSeconds - LOCATE.shortestDiastoleSeconds);
  const s2 = indexOfLargest(likelihood, stepAt(secondsAt(s1) + systoleSeconds[0]), stepAt(latest));
  const rises = (step: number): boolean => profile[step] > LOCATE.leastRise * quiet;
  const heard = { s1: first[s1] > 0 && rises(s1), s2: likelihood[s2] > 0 && rises(s2) };
  return { s1: secondsAt(s1), s2: heard.s2 ? secondsAt(s2) : expected, heard };
}
