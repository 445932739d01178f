import type { Channel } from "../../../recording/recording.ts";
import { highPass } from "../../../signal/filter.ts";
import { fillGaps } from "../../../signal/gaps.ts";
import { findSpans, joinSpans, type Span } from "../../../signal/spans.ts";
import { median, quantile } from "../../../signal/statistics.ts";
import { RATE_HZ, toSamples } from "../preprocess/trace.ts";
import { type Oscillations, secondsAt } from "../pulses/oscillations.ts";
import type { Pulse } from "../pulses/pulses.ts";

/** The band and the timing come from physiology. The levels were set by hand on the simulator. */
export const KOROTKOFF = {
  /** The sounds lie between 20 and 300 Hz. Below that, the microphone feels the pulse itself. */
  highPassHz: 20,
  lowestRateHz: 100,
  /** A burst is this many times the background, and this share of a loud beat. */
  timesBackground: 3.5,
  shareOfLoudBeat: 0.12,
  /** A beat's sound, murmur included, is over by then. A longer burst is noise. */
  longestSoundSeconds: 0.32,
  /** The sound follows the upstroke by a delay within these limits, and keeps to it this closely. */
  delaySeconds: [-0.25, 0.35],
  timingSeconds: 0.12,
  /** A burst this many times a loud beat is a tap, even if it falls on a beat. */
  tapTimes: 3,
  joinSeconds: 1,
  marginSeconds: 0.05,
  /** The estimate needs this many sounding beats. */
  fewestSounds: 4,
} as const;

export interface KorotkoffSounds {
  /** In seconds. */
  noise: Span[];
  taps: Span[];
  /** For each pulse, whether a Korotkoff sound came with it. */
  sounding: boolean[];
}

/** The sound's root mean square for each sample of the oscillations. Where there is no sound channel it is 0. */
function measureLoudness({ samples, rateHz, offsetSeconds = 0 }: Channel, oscillations: Oscillations): Float64Array {
  const indexAt = (index: number): number =>
    Math.max(0, Math.round((secondsAt(oscillations, index) - offsetSeconds) * rateHz));
  const first = indexAt(0);
  const sound = highPass(
    fillGaps(samples.subarray(first, indexAt(oscillations.wave.length)), rateHz).samples,
    rateHz,
    KOROTKOFF.highPassHz,
    4,
  );
  return oscillations.wave.map((_, index) => {
    const [from, to] = [Math.max(0, indexAt(index - 1) - first), Math.min(sound.length, indexAt(index + 1) - first)];
    let power = 0;
    for (let sample = from; sample < to; sample++) power += sound[sample] * sound[sample];
    return to > from && !oscillations.hidden[index] ? Math.sqrt(power / (to - from)) : 0;
  });
}

/** Tells beats from taps by their timing against the cuff's pulses, and both from noise by their length. */
export function segmentSounds(channel: Channel, oscillations: Oscillations, pulses: Pulse[]): KorotkoffSounds {
  const loudness = measureLoudness(channel, oscillations);
  const loudestIn = (from: number, to: number): number =>
    loudness.subarray(Math.max(0, from), to).reduce((a, b) => Math.max(a, b), 0);
  const [soonest, latest] = KOROTKOFF.delaySeconds.map(toSamples);
  const byBeat = pulses.map(({ at }) => loudestIn(Math.round(at) + soonest, Math.round(at) + latest));
  const tall = quantile(
    pulses.map(({ amplitudeMmHg }) => amplitudeMmHg),
    0.6,
  );
  const loudBeat = median(byBeat.filter((_, beat) => pulses[beat].amplitudeMmHg >= tall));
  const background = quantile(
    loudness.filter((level) => level > 0),
    0.25,
  );
  const threshold = Math.max(KOROTKOFF.timesBackground * background, KOROTKOFF.shareOfLoudBeat * loudBeat);
  const bursts = joinSpans(
    findSpans(loudness.length, 1, (index) => loudness[index] > threshold),
    toSamples(0.06),
  ).map((span) => {
    const level = loudestIn(span.start, span.end);
    const at = loudness.indexOf(level, span.start);
    const beat = pulses.reduce(
      (best, pulse, index) => (Math.abs(pulse.at - at) < Math.abs(pulses[best].at - at) ? index : best),
      0,
    );
    return {
      ...span,
      level,
      beat,
      delay: at - pulses[beat].at,
      brief: span.end - span.start <= toSamples(KOROTKOFF.longestSoundSeconds),
    };
  });
  const usualDelay = median(
    bursts.filter(({ brief, delay }) => brief && delay >= soonest && delay <= latest).map(({ delay }) => delay),
  );
  const isBeat = ({ brief, delay, level }: (typeof bursts)[number]): boolean =>
    brief &&
    Math.abs(delay - usualDelay) <= toSamples(KOROTKOFF.timingSeconds) &&
    level < KOROTKOFF.tapTimes * Math.max(loudBeat, threshold);
  const sounding = pulses.map(() => false);
  for (const { beat } of bursts.filter(isBeat)) sounding[beat] = true;
  const inSeconds = (spans: Span[]): Span[] =>
    joinSpans(spans, KOROTKOFF.joinSeconds * RATE_HZ).map(({ start, end }) => ({
      start: secondsAt(oscillations, start) - KOROTKOFF.marginSeconds,
      end: secondsAt(oscillations, end) + KOROTKOFF.marginSeconds,
    }));
  return {
    noise: inSeconds(bursts.filter(({ brief }) => !brief)),
    taps: inSeconds(bursts.filter((burst) => burst.brief && !isBeat(burst))),
    sounding,
  };
}

/**
 * Systolic is where two beats in a row first sound, and diastolic where they last do. A silent stretch between them
 * (the auscultatory gap) does not matter. Each is given only if the beat beyond it is clean and silent.
 */
export function auscultate(
  pulses: Pulse[],
  sounding: boolean[],
  clean: boolean[],
): { systolic?: number; diastolic?: number } {
  const seen = [...pulses.keys()]
    .filter((beat) => !pulses[beat].hidden)
    .sort((a, b) => pulses[b].pressureMmHg - pulses[a].pressureMmHg);
  const heard = seen.map((beat) => sounding[beat] && clean[beat]);
  if (heard.filter(Boolean).length < KOROTKOFF.fewestSounds) return {};
  const edge = (inner: number, outer: number): number | undefined =>
    inner >= 0 && clean[seen[outer]] && clean[seen[2 * outer - inner]]
      ? Math.round((pulses[seen[inner]].pressureMmHg + pulses[seen[outer]].pressureMmHg) / 2)
      : undefined;
  const first = heard.findIndex((loud, index) => loud && heard[index + 1]);
  const last = heard.findLastIndex((loud, index) => loud && heard[index - 1]);
  const [systolic, diastolic] = [edge(first, first - 1), edge(last, last + 1)];
  return { ...(systolic !== undefined && { systolic }), ...(diastolic !== undefined && { diastolic }) };
}
