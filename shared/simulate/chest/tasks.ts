import { bandPass } from "../../core/signal/filter.ts";
import type { Random } from "../../core/signal/random.ts";
import type { Span } from "../../core/signal/spans.ts";
import { standardDeviation } from "../../core/signal/statistics.ts";
import type { SignalBuffer } from "./heart.ts";

/** Noise in a band, and its standard deviation at the height of the task. */
interface Disturbance {
  bandHz: readonly [number, number];
  size: number;
}

interface TaskModel {
  /** How often the effort swells: coughs, strokes of the limb, or syllables. */
  swellsHz: number;
  /** In g. */
  acceleration: readonly Disturbance[];
  /** Beside a mitral sound of height 1. */
  sound: readonly Disturbance[];
}

/** The five tasks are those of Giordano et al. 2024. The paper gives no sizes or spectra: these are assumptions. */
const TASKS = {
  cough: {
    swellsHz: 1.5,
    acceleration: [
      { bandHz: [1, 12], size: 0.15 },
      { bandHz: [12, 90], size: 0.04 },
    ],
    sound: [{ bandHz: [20, 300], size: 2.5 }],
  },
  "head-flexion": {
    swellsHz: 0.8,
    acceleration: [{ bandHz: [0.5, 6], size: 0.03 }],
    sound: [{ bandHz: [10, 70], size: 0.5 }],
  },
  "head-rotation": {
    swellsHz: 1,
    acceleration: [{ bandHz: [0.7, 9], size: 0.018 }],
    sound: [{ bandHz: [15, 120], size: 0.35 }],
  },
  "arm-protraction": {
    swellsHz: 0.6,
    acceleration: [{ bandHz: [0.5, 10], size: 0.06 }],
    sound: [{ bandHz: [10, 150], size: 0.9 }],
  },
  speech: {
    swellsHz: 4,
    acceleration: [
      { bandHz: [1, 8], size: 0.008 },
      { bandHz: [90, 220], size: 0.02 },
    ],
    sound: [{ bandHz: [90, 350], size: 1.2 }],
  },
} as const satisfies Record<string, TaskModel>;

export type ChestTask = keyof typeof TASKS;

export const CHEST_TASKS = ["cough", "head-flexion", "head-rotation", "arm-protraction", "speech"] as const;

export interface TaskSpan extends Span {
  task: ChestTask;
}

const RAMP_SECONDS = 0.1;

/** Five spells, one in each fifth of the recording, that together take `share` of it. */
export function scheduleTasks(
  tasks: readonly ChestTask[],
  share: number,
  durationSeconds: number,
  random: Random,
): TaskSpan[] {
  if (tasks.length === 0 || share <= 0) return [];
  const slotSeconds = durationSeconds / CHEST_TASKS.length;
  return CHEST_TASKS.map((_, slot) => {
    const start = slotSeconds * (slot + (1 - share) * random.uniform(0.3, 0.9));
    return { task: tasks[slot % tasks.length], start, end: start + share * slotSeconds };
  });
}

export function addTask(buffer: SignalBuffer, span: TaskSpan, sensor: "acceleration" | "sound", random: Random): void {
  const { samples, rateHz, startSeconds } = buffer;
  const { swellsHz, [sensor]: disturbances } = TASKS[span.task];
  const first = Math.max(0, Math.ceil((span.start - startSeconds) * rateHz));
  const length = Math.min(samples.length, Math.floor((span.end - startSeconds) * rateHz)) - first;
  for (const { bandHz, size } of disturbances) {
    const highHz = Math.min(bandHz[1], 0.45 * rateHz);
    if (length < 2 || highHz <= bandHz[0]) continue;
    const white = new Float64Array(length).map(() => random.normal());
    const noise = bandPass(white, rateHz, [bandHz[0], highHz]);
    const scale = size / standardDeviation(noise);
    for (let index = 0; index < length; index++) {
      const time = startSeconds + (first + index) / rateHz;
      const ramp = Math.min(1, Math.min(time - span.start, span.end - time) / RAMP_SECONDS);
      const swell = 0.7 + 0.3 * Math.cos(2 * Math.PI * swellsHz * (time - span.start));
      samples[first + index] += scale * ramp * swell * noise[index];
    }
  }
}
