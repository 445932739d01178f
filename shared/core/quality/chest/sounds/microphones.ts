import type { Channel } from "../../../recording/recording.ts";

import { type Span, secondsWithin } from "../../../signal/spans.ts";
import { clamp, median } from "../../../signal/statistics.ts";
import type { Cycle, Cycles } from "../preprocess/cycles.ts";
import { covers, indexAt, meanPower, type Track } from "../preprocess/track.ts";
import { locateSounds, type SoundDelays } from "./locate.ts";

/** The ratio and its noise window follow Giordano et al. 2024. The rest was set by hand on `cinc2016`. */
export const MICROPHONE = {
  /** How far a sound reaches on either side of its middle. */
  soundReachSeconds: 0.06,
  /** The stillest part of the cycle: after the third heart sound and before the fourth. */
  noiseCycleShares: [0.7, 0.85],
  shortestNoiseSeconds: 0.03,
  /** Noise alone scores about 0 dB. A sound under this cannot be timed. */
  audibleSnrDb: 6,
  /** Bounds the ratio for a digital silence. */
  extremeDb: 80,
} as const;

/** The peak-to-peak height of each sound of a beat, and the standard deviation of the noise after them. */
export interface BeatLevels {
  s1: number;
  s2: number;
  noise: number;
}

export interface Microphone {
  /** Counts from 0 among the recording's microphones. */
  index: number;
  name?: string;
  /** In the band, at the common rate. */
  track: Track;
  delays: SoundDelays;
  /** Undefined for a beat that the microphone did not record whole. */
  levels: (BeatLevels | undefined)[];
  /** The median over the beats. */
  snrDb: number;
}

/** A sound's peak-to-peak height over four standard deviations of the noise. */
export function toSnrDb(height: number, noise: number): number {
  const { extremeDb } = MICROPHONE;
  return height > 0 ? clamp(20 * Math.log10(height / (4 * noise)), -extremeDb, extremeDb) : -extremeDb;
}

export function beatSnrDb({ s1, s2, noise }: BeatLevels): number {
  return toSnrDb(Math.max(s1, s2), noise);
}

function peakToPeak(track: Track, seconds: number): number {
  const { samples } = track;
  const end = Math.min(samples.length, indexAt(track, seconds + MICROPHONE.soundReachSeconds));
  let lowest = 0;
  let highest = 0;
  for (let index = Math.max(0, indexAt(track, seconds - MICROPHONE.soundReachSeconds)); index < end; index++) {
    if (samples[index] < lowest) lowest = samples[index];
    if (samples[index] > highest) highest = samples[index];
  }
  return highest - lowest;
}

/** Where a cycle's noise is measured. It is `cramped` if the next beat comes too soon for the sounds to die away. */
function findNoiseWindow(cycle: Cycle, usualSeconds: number, delays: SoundDelays): Span & { cramped: boolean } {
  const { noiseCycleShares, soundReachSeconds, shortestNoiseSeconds } = MICROPHONE;
  const seconds = Math.min(cycle.end - cycle.start, usualSeconds);
  const [from, to] = noiseCycleShares.map((share) => cycle.time + share * seconds);
  const start = Math.max(from, cycle.time + delays.s2 + soundReachSeconds);
  return { start, end: Math.max(to, start + shortestNoiseSeconds), cramped: start + shortestNoiseSeconds > to };
}

function measureLevels(track: Track, { all, usualSeconds }: Cycles, delays: SoundDelays): Microphone["levels"] {
  const parts = all.map((cycle) => findNoiseWindow(cycle, usualSeconds, delays));
  return all.map((cycle, index) => {
    const own = parts[index];
    const { start, end } = own.cramped && index > 0 && !parts[index - 1].cramped ? parts[index - 1] : own;
    const whole = { start: Math.min(start, cycle.time), end: own.end };
    if (!covers(track, whole) || secondsWithin(track.gaps, whole) > 0) return undefined;
    return {
      s1: peakToPeak(track, cycle.time + delays.s1),
      s2: peakToPeak(track, cycle.time + delays.s2),
      noise: Math.sqrt(meanPower(track, { start, end })),
    };
  });
}

function assessMicrophone(
  channel: Channel,
  index: number,
  track: Track | undefined,
  cycles: Cycles,
): Microphone | undefined {
  if (!track) return undefined;
  const delays = locateSounds(track, cycles);
  if (!delays) return undefined;
  const levels = measureLevels(track, cycles, delays);
  const ratios = levels.flatMap((beat) => (beat ? beatSnrDb(beat) : []));
  return ratios.length > 0 ? { index, name: channel.name, track, delays, levels, snrDb: median(ratios) } : undefined;
}

/** The ratio, marked down for the beats missed: a fine microphone that soon died is not the best. */
function scoreMicrophone({ levels, snrDb }: Microphone): number {
  const missedShare = levels.filter((beat) => beat === undefined).length / levels.length;
  return snrDb + 20 * Math.log10(1 - missedShare) - (missedShare > 0.5 ? MICROPHONE.extremeDb : 0);
}

/** Gives a microphone's heart-sound band, or undefined for one that cannot be used. */
export type TrackReader = (channel: Channel) => Track | undefined;

export interface MicrophoneChoice {
  microphone?: Microphone;
  /** For each microphone; empty where there are no beats to measure at. */
  snrsDb: (number | undefined)[];
}

/** Assesses the microphones one at a time, and keeps only the best in memory. */
export function chooseMicrophone(
  channels: readonly Channel[],
  readTrack: TrackReader,
  cycles: Cycles,
): MicrophoneChoice {
  if (cycles.all.length === 0) return { snrsDb: [] };
  let best: Microphone | undefined;
  const snrsDb = channels.map((channel, index) => {
    const microphone = assessMicrophone(channel, index, readTrack(channel), cycles);
    if (microphone && (!best || scoreMicrophone(microphone) > scoreMicrophone(best))) best = microphone;
    return microphone?.snrDb;
  });
  return { microphone: best, snrsDb };
}
