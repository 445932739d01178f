import { bandPass } from "../../core/signal/filter.ts";
import type { Random } from "../../core/signal/random.ts";
import type { Span } from "../../core/signal/spans.ts";
import { standardDeviation } from "../../core/signal/statistics.ts";

/** Tamura's seven tasks, in the paper's order. */
export const TAMURA_TASKS = [
  "still",
  "move-arm",
  "move-fingers",
  "tap-cuff",
  "move-other-arm",
  "adjust-cuff",
  "bend-arm",
] as const;

export type MovingTask = Exclude<(typeof TAMURA_TASKS)[number], "still"> | "vehicle";

/** Movement is made at this rate, whatever the rate of the channels that it reaches. */
export const MOVEMENT_RATE_HZ = 200;

interface Effects {
  bandHz: [number, number];
  /** Root mean squares: of the cuff's acceleration, of pressure that no accelerometer sees, and of rubbing. */
  accelerationG: number;
  unseenMmHg: number;
  rubbing: number;
  /** The muscles' steady press on the cuff. */
  squeezeMmHg: number;
  tapsPerSecond?: number;
}

/** The paper gives no sizes. These are assumptions, in the order of its accelerometer's sensitivities. */
const EFFECTS: Record<MovingTask, Effects> = {
  "move-arm": { bandHz: [0.6, 3], accelerationG: 0.05, unseenMmHg: 1.6, rubbing: 0.15, squeezeMmHg: 4 },
  "move-fingers": { bandHz: [1.5, 5], accelerationG: 0.014, unseenMmHg: 0.55, rubbing: 0, squeezeMmHg: 0.8 },
  "tap-cuff": { bandHz: [1, 5], accelerationG: 0.01, unseenMmHg: 0.05, rubbing: 0, squeezeMmHg: 0, tapsPerSecond: 2.5 },
  "move-other-arm": { bandHz: [0.6, 3], accelerationG: 0.017, unseenMmHg: 0.3, rubbing: 0, squeezeMmHg: 0 },
  "adjust-cuff": { bandHz: [0.8, 8], accelerationG: 0.06, unseenMmHg: 2.5, rubbing: 0.8, squeezeMmHg: 3 },
  "bend-arm": { bandHz: [0.4, 2], accelerationG: 0.026, unseenMmHg: 0.5, rubbing: 0.1, squeezeMmHg: 10 },
  vehicle: { bandHz: [1, 4], accelerationG: 0.09, unseenMmHg: 0.06, rubbing: 0, squeezeMmHg: 0 },
};

/** What a movement adds to each sensor, at `MOVEMENT_RATE_HZ`. */
export interface Movement {
  pressureMmHg: Float64Array;
  /** Along gravity. */
  accelerationG: Float64Array;
  /** The loudness of noise at the microphone, beside a loud Korotkoff sound of 1. */
  loudness: Float64Array;
}

function bandNoise(length: number, bandHz: [number, number], random: Random): Float64Array {
  const settling = 2 * MOVEMENT_RATE_HZ;
  const white = Float64Array.from({ length: length + 2 * settling }, () => random.normal());
  const noise = bandPass(white, MOVEMENT_RATE_HZ, bandHz, 4).subarray(settling, settling + length);
  const size = standardDeviation(noise);
  return noise.map((value) => value / size);
}

function addTaps(movement: Movement, { start, end }: Span, perSecond: number, random: Random): void {
  for (let time = start; time < end; time += random.uniform(0.7, 1.3) / perSecond) {
    const [from, force] = [Math.round(time * MOVEMENT_RATE_HZ), random.uniform(0.4, 1.4)];
    for (let index = from; index < Math.min(from + 0.25 * MOVEMENT_RATE_HZ, movement.loudness.length); index++) {
      const since = (index - from) / MOVEMENT_RATE_HZ;
      const ring = force * Math.exp(-since / 0.05) * Math.sin(2 * Math.PI * 9 * since);
      movement.pressureMmHg[index] += 7 * ring;
      movement.accelerationG[index] += 0.15 * ring;
      movement.loudness[index] += force * Math.exp(-since / 0.02);
    }
  }
}

/** The arm's mass presses on the cuff as it accelerates: a little late, and harder one way than the other. */
function addInertia({ pressureMmHg, accelerationG }: Movement, random: Random): void {
  const [mmHgPerG, lopsided, lagSeconds] = [
    random.uniform(8, 22),
    random.uniform(0.8, 1.25),
    random.uniform(0.008, 0.025),
  ];
  let pressed = 0;
  for (const [index, g] of accelerationG.entries()) {
    pressed += (mmHgPerG * g * (g < 0 ? lopsided : 1) - pressed) / (1 + lagSeconds * MOVEMENT_RATE_HZ);
    pressureMmHg[index] += pressed;
  }
}

export function simulateMovement(
  task: MovingTask | undefined,
  bouts: readonly Span[],
  durationSeconds: number,
  random: Random,
): Movement {
  const length = Math.ceil(durationSeconds * MOVEMENT_RATE_HZ) + 1;
  const [pressureMmHg, accelerationG, loudness] = [0, 1, 2].map(() => new Float64Array(length));
  const movement = { pressureMmHg, accelerationG, loudness };
  if (!task) return movement;
  const effects = EFFECTS[task];
  const [shake, unseen] = [0, 1].map(() => bandNoise(length, effects.bandHz, random));
  for (const bout of bouts) {
    const vigour = random.uniform(0.7, 1.4);
    const last = Math.min(length, bout.end * MOVEMENT_RATE_HZ);
    for (let index = Math.max(0, Math.ceil(bout.start * MOVEMENT_RATE_HZ)); index < last; index++) {
      const fromEdge = Math.min(index / MOVEMENT_RATE_HZ - bout.start, bout.end - index / MOVEMENT_RATE_HZ);
      const fade = (seconds: number): number => vigour * Math.sin((Math.PI / 2) * Math.min(1, fromEdge / seconds)) ** 2;
      accelerationG[index] = fade(0.2) * effects.accelerationG * shake[index];
      pressureMmHg[index] = fade(0.2) * effects.unseenMmHg * unseen[index] + fade(0.8) * effects.squeezeMmHg;
      loudness[index] = fade(0.2) * effects.rubbing;
    }
    if (effects.tapsPerSecond) addTaps(movement, bout, effects.tapsPerSecond, random);
  }
  addInertia(movement, random);
  return movement;
}
