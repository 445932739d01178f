import type { Channel } from "../../core/recording/recording.ts";
import type { Random } from "../../core/signal/random.ts";
import { interpolateAt, resample } from "../../core/signal/resample.ts";
import { MOVEMENT_RATE_HZ, type Movement } from "./tasks.ts";

const [ACCELEROMETER_HZ, MICROPHONE_HZ] = [100, 1000];

/** Three axes of a sensor that sits at any angle on the cuff. */
export function simulateAccelerometer({ accelerationG }: Movement, random: Random): Channel[] {
  const direction = [random.normal(), random.normal(), random.normal()];
  const along = resample(accelerationG, MOVEMENT_RATE_HZ, ACCELEROMETER_HZ);
  return (["accel-x", "accel-y", "accel-z"] as const).map((type, axis) => {
    const share = direction[axis] / Math.hypot(...direction);
    return {
      type,
      unit: "g",
      rateHz: ACCELEROMETER_HZ,
      samples: along.map((g) => share * (1 + g) + random.normal(0, 0.003)),
    };
  });
}

/** A thud each time the artery snaps open, over the room's hiss and any rubbing or tapping. */
export function simulateMicrophone(openingsSeconds: number[], { loudness }: Movement, random: Random): Channel {
  const length = Math.floor(((loudness.length - 1) * MICROPHONE_HZ) / MOVEMENT_RATE_HZ);
  const samples = Float64Array.from({ length }, (_, index) =>
    random.normal(0, 0.015 + interpolateAt(loudness, (index * MOVEMENT_RATE_HZ) / MICROPHONE_HZ) / 2),
  );
  for (const opening of openingsSeconds) {
    const [from, size, pitchHz] = [Math.round(opening * MICROPHONE_HZ), random.uniform(0.6, 1), random.uniform(45, 80)];
    for (let index = from; index < Math.min(length, from + 0.12 * MICROPHONE_HZ); index++) {
      const since = (index - from) / MICROPHONE_HZ;
      samples[index] += size * Math.exp(-since / 0.025) * Math.sin(2 * Math.PI * pitchHz * since);
    }
  }
  return { type: "korotkoff", unit: "raw", rateHz: MICROPHONE_HZ, samples };
}
