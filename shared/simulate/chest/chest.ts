import type { Channel, Recording } from "../../core/recording/recording.ts";
import { createRandom, type Random } from "../../core/signal/random.ts";
import { median } from "../../core/signal/statistics.ts";
import { simulateEcg } from "../ecg.ts";
import { applyEpisodes, drawEpisodes, type SimulatedEpisode } from "./episodes.ts";
import {
  addVibration,
  type HeartSimulation,
  type SignalBuffer,
  type SimulatedBeat,
  simulateBeats,
  type Vibration,
} from "./heart.ts";
import { addTask, CHEST_TASKS, type ChestTask, scheduleTasks, type TaskSpan } from "./tasks.ts";

export interface ChestSimulation extends HeartSimulation {
  seed: number;
  /** One task five times, "protocol" for the paper's five in turn, or "restless" for those with hardly a pause. */
  task?: ChestTask | "still" | "protocol" | "restless";
  /** The share of the time that the tasks take: by default 0.25, or 0.9 when restless. */
  taskShare?: number;
  /** 120 by default. */
  durationSeconds?: number;
  /** 1 by default; may be 0. */
  microphones?: number;
  /** 3 by default; may be 0. */
  axes?: number;
  /** 1000 by default. The sound and the acceleration take it unless they are given their own. */
  rateHz?: number;
  soundRateHz?: number;
  accelerationRateHz?: number;
  /** The microphones' noise, as a standard deviation beside a mitral sound of height 1; 0.03 by default. */
  soundNoise?: number;
  /** Puts the accelerometer on its own clock, whose zero falls at this time of the recording. */
  clockOffsetSeconds?: number;
  /** Stretches of a dangerous rhythm, or of an electrode that is off. */
  episodes?: readonly SimulatedEpisode[];
  recordedAt?: string;
}

export interface ChestTruth {
  beats: SimulatedBeat[];
  tasks: TaskSpan[];
  /** The pulse and the median intervals of the beats that are not ectopic. */
  pulse: number;
  rToMitralMs: number;
  rToTricuspidMs: number;
  rToAorticMs: number;
  rToPulmonaryMs: number;
  /** Counts from 0 among the microphones. */
  loudestMicrophone: number;
}

const VALVES = ["mitral", "tricuspid", "aortic", "pulmonary"] as const;
type Valve = (typeof VALVES)[number];
type ValveTones = Record<Valve, Vibration & { size: number }>;

/** For a patient lying down: gravity, the share of the heart's vibration, and the breath's tilt, all in g. */
const AXES = [
  { type: "accel-z", gravity: 0.98, heart: 0.02, breath: 0.004 },
  { type: "accel-y", gravity: 0.17, heart: -0.011, breath: 0.01 },
  { type: "accel-x", gravity: -0.08, heart: 0.006, breath: 0.002 },
] as const;
const ACCELEROMETER_NOISE_G = 0.001;
/** The slow recoil of the chest as blood is ejected, which an accelerometer feels and a microphone does not. */
const RECOIL: Vibration = { toneHz: 9, widthSeconds: 0.045, phase: 0 };

function drawValveTones(random: Random): ValveTones {
  const draw = (toneHz: number, widthSeconds: number, size: number): ValveTones[Valve] => ({
    toneHz: toneHz * random.uniform(0.85, 1.15),
    widthSeconds: widthSeconds * random.uniform(0.85, 1.15),
    phase: random.uniform(0, 2 * Math.PI),
    size,
  });
  return {
    mitral: draw(52, 0.0075, 1),
    tricuspid: draw(46, 0.0075, random.uniform(0.55, 0.8)),
    aortic: draw(72, 0.006, random.uniform(0.7, 1)),
    pulmonary: draw(62, 0.006, random.uniform(0.4, 0.6)),
  };
}

function addValves(buffer: SignalBuffer, beats: readonly SimulatedBeat[], tones: ValveTones, gain: number): void {
  for (const beat of beats) {
    for (const valve of VALVES) {
      addVibration(buffer, beat[valve], tones[valve], gain * beat.strength * tones[valve].size);
    }
  }
}

function truthOf(beats: SimulatedBeat[], tasks: TaskSpan[], loudestMicrophone: number): ChestTruth {
  const usual = beats.filter(({ ectopic }) => !ectopic);
  const intervalMs = (valve: Valve): number => median(usual.map((beat) => 1000 * (beat[valve] - beat.time)));
  const cycles = beats
    .slice(1)
    .flatMap((beat, at) => (beat.ectopic || beats[at].ectopic ? [] : beat.time - beats[at].time));
  return {
    beats,
    tasks,
    pulse: 60 / median(cycles),
    rToMitralMs: intervalMs("mitral"),
    rToTricuspidMs: intervalMs("tricuspid"),
    rToAorticMs: intervalMs("aortic"),
    rToPulmonaryMs: intervalMs("pulmonary"),
    loudestMicrophone,
  };
}

/** ECG, heart sounds and chest acceleration with known valve times. One seed gives one recording. */
export function simulateChest(options: ChestSimulation): { recording: Recording; truth: ChestTruth } {
  const { seed, task = "still", durationSeconds = 120, microphones = 1, axes = 3, rateHz = 1000 } = options;
  const { soundRateHz = rateHz, accelerationRateHz = rateHz, soundNoise = 0.03, clockOffsetSeconds } = options;
  const { taskShare = task === "restless" ? 0.9 : 0.25, episodes = [], recordedAt } = options;
  const random = createRandom(seed);
  const offset = clockOffsetSeconds ?? 0;
  const tones = drawValveTones(random);
  const usualBeats = simulateBeats(options, [Math.min(0, offset), durationSeconds + Math.max(0, offset)], random);
  const allBeats = applyEpisodes(usualBeats, episodes, random);
  const beats = allBeats.filter(({ time }) => time >= 0 && time < durationSeconds);
  const kinds = task === "still" ? [] : task === "protocol" || task === "restless" ? CHEST_TASKS : [task];
  const tasks = scheduleTasks(kinds, taskShare, durationSeconds, random);
  const createNoisyBuffer = (bufferRateHz: number, startSeconds: number, noise: number): SignalBuffer => ({
    samples: new Float64Array(Math.round(durationSeconds * bufferRateHz)).map(() => random.normal(0, noise)),
    rateHz: bufferRateHz,
    startSeconds,
  });

  const ecg = simulateEcg({
    seed,
    rPeaksSeconds: beats.map(({ time }) => time),
    ectopicBeats: beats.flatMap(({ ectopic }, index) => (ectopic ? index : [])),
    durationSeconds,
    rateHz,
  });
  drawEpisodes(ecg, rateHz, episodes, random);
  const channels: Channel[] = [{ type: "ecg", unit: "mV", rateHz, samples: ecg }];

  const loudest = Math.floor(random.uniform(0, microphones));
  for (let microphone = 0; microphone < microphones; microphone++) {
    const buffer = createNoisyBuffer(soundRateHz, 0, soundNoise);
    addValves(buffer, allBeats, tones, microphone === loudest ? 1 : random.uniform(0.05, 0.7));
    for (const span of tasks) addTask(buffer, span, "sound", random);
    channels.push({ type: "pcg", unit: "raw", rateHz: soundRateHz, samples: buffer.samples });
  }

  for (const { type, gravity, heart, breath } of AXES.slice(0, axes)) {
    const buffer = createNoisyBuffer(accelerationRateHz, offset, ACCELEROMETER_NOISE_G);
    addValves(buffer, allBeats, tones, heart);
    for (const beat of allBeats) addVibration(buffer, beat.tricuspid + 0.05, RECOIL, 0.4 * heart * beat.strength);
    for (const span of tasks) addTask(buffer, span, "acceleration", random);
    const samples = buffer.samples.map(
      (sample, index) => sample + gravity + breath * Math.sin((0.5 * Math.PI * index) / accelerationRateHz),
    );
    const clock = clockOffsetSeconds === undefined ? {} : { clock: "accelerometer" };
    channels.push({ type, unit: "g", rateHz: accelerationRateHz, ...clock, samples });
  }

  return {
    recording: { kind: "cardiac", ...(recordedAt && { recordedAt }), channels },
    truth: truthOf(beats, tasks, loudest),
  };
}
