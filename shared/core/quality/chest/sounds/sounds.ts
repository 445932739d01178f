import { createLocalEnvelope, indexOfLargest, refinePeak } from "../../../signal/envelope.ts";
import { secondsWithin } from "../../../signal/spans.ts";
import type { Cycles } from "../preprocess/cycles.ts";
import { covers, indexAt, type Track } from "../preprocess/track.ts";
import type { Microphone } from "./microphones.ts";
import { SOUND_TRACK } from "./sound-track.ts";

/** The reaches are the usual splits of physiology. The shares were set by hand on `cinc2016` and the simulator. */
const SOUND = {
  /** How far from its place in the mean beat a sound's highest point is sought. */
  searchSeconds: 0.06,
  /** How far a sound reaches from its highest point: the widest usual split of each, and a margin. */
  reachSeconds: { s1: 0.055, s2: 0.085 },
  /** The envelope counts towards a sound's middle by as much as its power exceeds this share of the highest. */
  middleFloorShare: 0.1,
  /** Closer peaks are ripples of one component. */
  narrowestSplitSeconds: 0.016,
  /** The softer component's height is at least this share of the louder one's... */
  softestShare: 0.25,
  /** ...and this many standard deviations of the noise... */
  leastNoiseMultiple: 4,
  /** ...and between the two the envelope falls to this share of it. */
  valleyShare: 0.9,
  /** With a third peak of this share of the second's height, there is no telling which two are the valves. */
  rivalShare: 0.85,
} as const;

export type SoundName = "s1" | "s2";

/** Times are in seconds from the recording's start. */
export interface HeartSound {
  /** The middle of its energy. Unlike its highest point, that does not leap when the other component is louder. */
  time: number;
  /** The peaks of its two components in order, where they can be told apart. */
  components?: readonly [number, number];
}

export type BeatSounds = Partial<Record<SoundName, HeartSound>>;

function findEnergyCentroid(power: Float64Array, top: number, from: number, to: number): number {
  const floor = SOUND.middleFloorShare * power[top];
  let moment = 0;
  let total = 0;
  for (let index = from; index < to; index++) {
    if (power[index] <= floor) continue;
    moment += index * (power[index] - floor);
    total += power[index] - floor;
  }
  return moment / total;
}

/** The highest other peak of the envelope that a valley parts from the top one, unless a third rivals it. */
function findSecondPeak(
  power: Float64Array,
  top: number,
  nearest: number,
  reach: number,
  least: number,
): number | undefined {
  const peaks: number[] = [];
  for (const direction of [-1, 1]) {
    let valley = power[top];
    for (let distance = 1; distance < reach; distance++) {
      const index = top + direction * distance;
      const value = power[index];
      if (value < valley) valley = value;
      if (distance < nearest || value < least || valley > SOUND.valleyShare ** 2 * value) continue;
      if (value > power[index - 1] && value >= power[index + 1]) peaks.push(index);
    }
  }
  const [second, ...others] = peaks.sort((a, b) => power[b] - power[a]);
  const rivals = (index: number): boolean =>
    Math.abs(index - second) >= nearest && power[index] > SOUND.rivalShare ** 2 * power[second];
  return others.some(rivals) ? undefined : second;
}

function createSoundFinder(track: Track): (name: SoundName, seconds: number, noise: number) => HeartSound | undefined {
  const { samples, rateHz } = track;
  const envelope = createLocalEnvelope(rateHz, SOUND_TRACK.bandHz[0]);
  const search = Math.round(SOUND.searchSeconds * rateHz);
  const nearest = Math.round(SOUND.narrowestSplitSeconds * rateHz);
  const scratch = new Float64Array(2 * (search + Math.round(SOUND.reachSeconds.s2 * rateHz)) + 1);
  return (name, seconds, noise) => {
    const core = { start: seconds - SOUND.searchSeconds / 2, end: seconds + SOUND.searchSeconds / 2 };
    if (!covers(track, core) || secondsWithin(track.gaps, core) > 0) return undefined;
    const reach = Math.round(SOUND.reachSeconds[name] * rateHz);
    const first = indexAt(track, seconds) - search - reach;
    const searchEnd = reach + 2 * search + 1;
    // The envelope is costly, so beyond the search it is drawn only as far as the sound reaches.
    const power = scratch.fill(0);
    envelope(samples, first, power, reach, searchEnd);
    const top = indexOfLargest(power, reach, searchEnd);
    if (!(power[top] > 0)) return undefined;
    envelope(samples, first, power, top - reach, reach);
    envelope(samples, first, power, searchEnd, top + reach + 1);
    const secondsAt = (index: number): number => track.start + (first + index) / rateHz;
    const time = secondsAt(findEnergyCentroid(power, top, top - reach, top + reach + 1));
    const least = Math.max(SOUND.softestShare ** 2 * power[top], (SOUND.leastNoiseMultiple * noise) ** 2);
    const other = findSecondPeak(power, top, nearest, reach, least);
    if (other === undefined) return { time };
    const peakAt = (index: number): number => secondsAt(refinePeak(power, index));
    return { time, components: [peakAt(Math.min(top, other)), peakAt(Math.max(top, other))] };
  };
}

/**
 * S1 and S2 of every beat, from the Hilbert envelope around their places in the mean beat.
 * `noise` is the microphone's usual standard deviation between sounds.
 */
export function findSounds({ track, delays }: Microphone, { all }: Cycles, noise: number): BeatSounds[] {
  const find = createSoundFinder(track);
  return all.map(({ time }) => ({
    s1: delays.heard.s1 ? find("s1", time + delays.s1, noise) : undefined,
    s2: delays.heard.s2 ? find("s2", time + delays.s2, noise) : undefined,
  }));
}
