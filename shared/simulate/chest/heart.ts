import type { Random } from "../../core/signal/random.ts";

export interface HeartSimulation {
  /** Beats a minute; by default drawn from 58 to 82. */
  pulse?: number;
  /** "irregular" scatters the cycles as atrial fibrillation does. */
  rhythm?: "regular" | "irregular";
  /** Every beat of this number is a premature ventricular one. */
  ectopicEvery?: number;
  /** From the R peak to each left valve's closure. By default drawn around normal values for the pulse. */
  rToMitralMs?: number;
  rToAorticMs?: number;
  /** From each left valve's closure to the right one's. That of S2 swings by a fifth with breathing. */
  s1SplitMs?: number;
  s2SplitMs?: number;
}

/** Times are in seconds from the recording's start. A valve closes at the peak of its sound's envelope. */
export interface SimulatedBeat {
  time: number;
  mitral: number;
  tricuspid: number;
  aortic: number;
  pulmonary: number;
  ectopic: boolean;
  /** The size of its sounds, around 1. */
  strength: number;
}

/** Weissler: Q to S2 is 546 ms less 2.1 ms for each beat a minute. The R peak comes about 40 ms after Q. */
export const expectAorticMs = (pulse: number): number => Math.max(190, 506 - 2.1 * pulse);

/** Beats from `fromSeconds` to `toSeconds`, with sinus arrhythmia and valve times that follow the breath. */
export function simulateBeats(
  options: HeartSimulation,
  [fromSeconds, toSeconds]: readonly [number, number],
  random: Random,
): SimulatedBeat[] {
  const { pulse = random.uniform(58, 82), rhythm = "regular", ectopicEvery = Number.POSITIVE_INFINITY } = options;
  const {
    rToMitralMs = random.uniform(35, 55),
    rToAorticMs = expectAorticMs(pulse) + random.uniform(-15, 15),
    s1SplitMs = random.uniform(25, 35),
    s2SplitMs = random.uniform(30, 45),
  } = options;
  const beats: SimulatedBeat[] = [];
  let breathPhase = random.uniform(0, 2 * Math.PI);
  let drift = 0;
  for (let due = fromSeconds + random.uniform(0.3, 0.8); due < toSeconds; ) {
    const breath = Math.sin(breathPhase);
    const ectopic = (beats.length + 1) % ectopicEvery === 0;
    const time = ectopic ? due - (0.33 * 60) / pulse : due;
    const mitral = time + (rToMitralMs + breath + (ectopic ? 35 : 0) + random.normal(0, 1)) / 1000;
    const aortic = time + (rToAorticMs - 2 * breath - (ectopic ? 30 : 0) + random.normal(0, 2)) / 1000;
    beats.push({
      time,
      mitral,
      tricuspid: mitral + (s1SplitMs * random.normal(1, 0.03)) / 1000,
      aortic,
      pulmonary: aortic + (s2SplitMs * (random.normal(1, 0.03) + 0.2 * breath)) / 1000,
      ectopic,
      strength: (ectopic ? 1.3 : 1) * (random.normal(1, 0.05) - 0.1 * breath),
    });
    drift = 0.8 * drift + random.normal(0, 0.012);
    const cycle = (60 / pulse) * (rhythm === "irregular" ? random.uniform(0.62, 1.38) : 1 - 0.03 * breath + drift);
    breathPhase += 2 * Math.PI * cycle * random.normal(0.25, 0.03);
    due += cycle;
  }
  return beats;
}

/** A signal being made. Its first sample is taken at `startSeconds` of the recording. */
export interface SignalBuffer {
  samples: Float64Array;
  rateHz: number;
  startSeconds: number;
}

/** A tone under a Gaussian envelope whose standard deviation is `widthSeconds`. */
export interface Vibration {
  toneHz: number;
  widthSeconds: number;
  phase: number;
}

/** Leaves out a tone too high for the rate, as a sensor's own filter does. */
export function addVibration(buffer: SignalBuffer, peakSeconds: number, vibration: Vibration, size: number): void {
  const { samples, rateHz, startSeconds } = buffer;
  const { toneHz, widthSeconds, phase } = vibration;
  if (toneHz >= rateHz / 2) return;
  const centre = peakSeconds - startSeconds;
  const last = Math.min(samples.length - 1, Math.floor((centre + 4 * widthSeconds) * rateHz));
  for (let index = Math.max(0, Math.ceil((centre - 4 * widthSeconds) * rateHz)); index <= last; index++) {
    const lag = index / rateHz - centre;
    samples[index] += size * Math.exp(-0.5 * (lag / widthSeconds) ** 2) * Math.cos(2 * Math.PI * toneHz * lag + phase);
  }
}
