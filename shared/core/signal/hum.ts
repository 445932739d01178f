import { filterZeroPhase } from "./filter.ts";

/** The frequencies are those of the mains. The rest was set by hand on `cinc2016` and the simulator. */
const HUM = {
  mainsHz: [50, 60],
  /** Holds a whole number of cycles of both, and is too short for the mains to drift out of phase. */
  blockSeconds: 1,
  blocksTried: 8,
  /** A tone is hum when it holds this share of the power in most blocks. A heartbeat's is spread over tens of Hz. */
  leastShare: 0.1,
  notchWidthHz: 1.5,
} as const;

/** The share of a block's power that lies in one tone, by Goertzel's recurrence. */
function toneShare(block: Float64Array, radians: number): number {
  const coefficient = 2 * Math.cos(radians);
  let latest = 0;
  let earlier = 0;
  let energy = 0;
  for (let index = 0; index < block.length; index++) {
    const next = block[index] + coefficient * latest - earlier;
    earlier = latest;
    latest = next;
    energy += block[index] * block[index];
  }
  return (2 * (latest ** 2 + earlier ** 2 - coefficient * latest * earlier)) / (block.length * energy);
}

/** Notches out mains hum from a signal with no offset. One with no hum comes back as the same array. */
export function removeHum(samples: Float64Array, rateHz: number): Float64Array {
  const blockLength = Math.round(HUM.blockSeconds * rateHz);
  if (samples.length < blockLength) return samples;
  const blocks = Array.from({ length: HUM.blocksTried }, (_, block) => {
    const first = Math.floor((block * (samples.length - blockLength)) / (HUM.blocksTried - 1));
    return samples.subarray(first, first + blockLength);
  });
  const radians = HUM.mainsHz
    .map((hertz) => (2 * Math.PI * hertz) / rateHz)
    .find((tone) => blocks.filter((block) => toneShare(block, tone) >= HUM.leastShare).length >= blocks.length / 2);
  if (radians === undefined || radians >= Math.PI) return samples;
  const gain = 1 / (1 + Math.tan((Math.PI * HUM.notchWidthHz) / rateHz));
  const middle = -2 * gain * Math.cos(radians);
  return filterZeroPhase(samples, [{ b0: gain, b1: middle, b2: gain, a1: middle, a2: 2 * gain - 1 }]);
}
