import type { Channel } from "../../../recording/recording.ts";
import { bandPass } from "../../../signal/filter.ts";
import { removeHum } from "../../../signal/hum.ts";
import type { Span } from "../../../signal/spans.ts";
import { COMMON_RATE_HZ, resampleTrack, type Track, toTrack } from "../preprocess/track.ts";

/** After Giordano et al. 2024. */
export const SOUND_TRACK = {
  /** The paper stops at 100 Hz. The octave above sharpens the envelope, which parts close components. */
  bandHz: [20, 200],
  /** Twice the top of the paper's band. */
  lowestRateHz: 200,
} as const;

/** A microphone's heart-sound band at the common rate; undefined for one that is dead or too slow. */
export function toSoundTrack(channel: Channel, within: Span): Track | undefined {
  const raw = channel.rateHz >= SOUND_TRACK.lowestRateHz ? toTrack(channel, within) : undefined;
  if (!raw) return undefined;
  const common = resampleTrack(raw, COMMON_RATE_HZ);
  return {
    ...common,
    samples: removeHum(bandPass(common.samples, COMMON_RATE_HZ, SOUND_TRACK.bandHz), COMMON_RATE_HZ),
  };
}
