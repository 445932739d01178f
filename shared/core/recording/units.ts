import type { Channel, Unit } from "./recording.ts";

/** Both follow from the definitions of the units. */
export const STANDARD_GRAVITY_MS2 = 9.80665;
export const MMHG_PER_KPA = 7.500616827;

const FACTORS: Partial<Record<Unit, Partial<Record<Unit, number>>>> = {
  mmHg: { kPa: MMHG_PER_KPA },
  g: { "m/s2": 1 / STANDARD_GRAVITY_MS2 },
  mV: { uV: 0.001, V: 1000 },
};

/** The channel's samples in the given unit, or undefined where its own unit has no absolute scale. */
export function samplesIn(channel: Channel, unit: "mmHg" | "g" | "mV"): Float64Array | undefined {
  if (channel.unit === unit) return channel.samples;
  const factor = FACTORS[unit]?.[channel.unit];
  return factor === undefined ? undefined : channel.samples.map((sample) => sample * factor);
}
