import type { Channel } from "../../core/recording/recording.ts";
import { STANDARD_GRAVITY_MS2 } from "../../core/recording/units.ts";
import type { Random } from "../../core/signal/random.ts";

const RATE_HZ = 50;

const SUPPORTS = {
  table: { tiltDegrees: [0, 8], swayDegrees: [0, 0], shakeG: [0, 0] },
  propped: { tiltDegrees: [25, 60], swayDegrees: [0, 0], shakeG: [0, 0] },
  "hand-held": { tiltDegrees: [0, 18], swayDegrees: [2, 8], shakeG: [0.008, 0.04] },
} as const;

export type TabletSupport = keyof typeof SUPPORTS;

/** A tablet's three axes in m/s², with a sensor's noise and gain error. */
export function simulateTablet(support: TabletSupport, durationSeconds: number, random: Random): Channel[] {
  const draw = ([lowest, highest]: readonly [number, number]): number => random.uniform(lowest, highest);
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const wave = (size: number, lowestHz: number, highestHz: number): ((time: number) => number) => {
    const [hz, phase] = [random.uniform(lowestHz, highestHz), random.uniform()];
    return (time) => size * Math.sin(2 * Math.PI * (hz * time + phase));
  };
  const { tiltDegrees, swayDegrees, shakeG } = SUPPORTS[support];
  const [tilt, sway, shake] = [radians(draw(tiltDegrees)), radians(draw(swayDegrees)), draw(shakeG)];
  const [pitchSway, roll] = [wave(sway, 0.05, 0.3), wave(sway, 0.05, 0.3)];
  const noiseG = random.uniform(0.001, 0.006);
  const gravityAt = {
    "tablet-x": (time: number) => Math.sin(roll(time)),
    "tablet-y": (time: number) => Math.cos(roll(time)) * Math.sin(tilt + pitchSway(time)),
    "tablet-z": (time: number) => Math.cos(roll(time)) * Math.cos(tilt + pitchSway(time)),
  };
  return (["tablet-x", "tablet-y", "tablet-z"] as const).map((type) => {
    const [gain, tremor] = [random.normal(1, 0.02), wave(shake, 2, 10)];
    const samples = Float64Array.from({ length: Math.round(durationSeconds * RATE_HZ) }, (_, index) => {
      const time = index / RATE_HZ;
      return STANDARD_GRAVITY_MS2 * gain * random.normal(gravityAt[type](time) + tremor(time), noiseG);
    });
    return { type, unit: "m/s2", rateHz: RATE_HZ, samples };
  });
}
