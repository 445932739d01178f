import { createRandom, type Random } from "../core/signal/random.ts";
import type { Span } from "../core/signal/spans.ts";

export interface EcgSimulation {
  seed: number;
  /** When each beat's R wave peaks, in order. */
  rPeaksSeconds: readonly number[];
  durationSeconds: number;
  rateHz: number;
  /** Indexes into `rPeaksSeconds` of ventricular beats: wide, with no P wave and a reversed T wave. */
  ectopicBeats?: readonly number[];
  /** Other beats are wide, and follow a pacemaker's spike. */
  paced?: boolean;
  /** The electrodes are swapped. */
  inverted?: boolean;
  /** Heights of the waves, beside an R wave of 1 mV. By default 0.12, -0.25 and 0.3. */
  pWaveMv?: number;
  sWaveMv?: number;
  tWaveMv?: number;
  /** The standard deviation of white noise; 0.01 by default. */
  noiseMv?: number;
  /** The amplitude of the baseline's drift with breathing; 0.05 by default. */
  wanderMv?: number;
  /** The amplitude of mains hum; none by default. */
  humMv?: number;
  humHz?: number;
  /** When the electrodes are disturbed, and the standard deviation of the disturbance; 0.5 by default. */
  motion?: readonly Span[];
  motionMv?: number;
}

/** A Gaussian bump, timed from the R peak. A beat is a sum of them, as in McSharry's model. */
type Wave = readonly [delaySeconds: number, widthSeconds: number, heightMv: number];

const BREATH_HZ = 0.25;
const MOTION = { tones: 40, lowestHz: 0.7, highestHz: 30, rampSeconds: 0.05 } as const;

function wavesOfBeat(options: EcgSimulation, index: number): Wave[] {
  const { rPeaksSeconds, pWaveMv = 0.12, sWaveMv = -0.25, tWaveMv = 0.3 } = options;
  const later = Math.max(1, index);
  const cycleSeconds = rPeaksSeconds[later] - rPeaksSeconds[later - 1] || 0.85;
  // Bazett: repolarisation shortens with the square root of the cycle.
  const stretch = Math.sqrt(Math.min(cycleSeconds, 1.4));
  if (options.ectopicBeats?.includes(index)) {
    return [
      [0, 0.026, 1.3],
      [0.085, 0.022, -0.35],
      [0.32 * stretch, 0.06, -0.45],
    ];
  }
  if (options.paced) {
    // A slow recorder's filter smears the spike, and keeps its area.
    const spikeSeconds = Math.max(0.001, 0.5 / options.rateHz);
    return [
      [-0.075, spikeSeconds, 0.0025 / spikeSeconds],
      [0, 0.024, 1],
      [0.32 * stretch, 0.06, -0.4],
    ];
  }
  return [
    [-0.17 * Math.min(1, stretch), 0.022, pWaveMv],
    [-0.032, 0.007, -0.1],
    [0, 0.01, 1],
    [0.036, 0.008, sWaveMv],
    [0.28 * stretch, 0.045 * stretch, tWaveMv],
  ];
}

function addWave(samples: Float64Array, rateHz: number, peakSeconds: number, [delay, width, height]: Wave): void {
  const centre = peakSeconds + delay;
  const last = Math.min(samples.length - 1, Math.floor((centre + 5 * width) * rateHz));
  for (let index = Math.max(0, Math.ceil((centre - 5 * width) * rateHz)); index <= last; index++) {
    samples[index] += height * Math.exp(-0.5 * ((index / rateHz - centre) / width) ** 2);
  }
}

/** Tones spread evenly over the octaves, which gives the falling spectrum of a tugged electrode. */
function addMotion(samples: Float64Array, rateHz: number, { start, end }: Span, sizeMv: number, random: Random): void {
  const amplitude = sizeMv * Math.sqrt(2 / MOTION.tones);
  const last = Math.min(samples.length - 1, Math.floor(end * rateHz));
  for (let tone = 0; tone < MOTION.tones; tone++) {
    const toneHz = MOTION.lowestHz * (MOTION.highestHz / MOTION.lowestHz) ** random.uniform();
    const phase = random.uniform(0, 2 * Math.PI);
    for (let index = Math.max(0, Math.ceil(start * rateHz)); index <= last; index++) {
      const time = index / rateHz;
      const ramp = Math.min(1, Math.min(time - start, end - time) / MOTION.rampSeconds);
      samples[index] += ramp * amplitude * Math.sin(2 * Math.PI * toneHz * time + phase);
    }
  }
}

/** One ECG lead in mV, with its R peaks at the given times. One seed gives one trace. */
export function simulateEcg(options: EcgSimulation): Float64Array {
  const { rateHz, noiseMv = 0.01, wanderMv = 0.05, humMv = 0, humHz = 50, motion = [], motionMv = 0.5 } = options;
  const random = createRandom(options.seed);
  const samples = new Float64Array(Math.round(options.durationSeconds * rateHz));
  const breathPhase = random.uniform(0, 2 * Math.PI);
  const humPhase = random.uniform(0, 2 * Math.PI);
  for (const [index, peakSeconds] of options.rPeaksSeconds.entries()) {
    for (const wave of wavesOfBeat(options, index)) addWave(samples, rateHz, peakSeconds, wave);
  }
  for (let index = 0; index < samples.length; index++) {
    const turns = (2 * Math.PI * index) / rateHz;
    const breath = Math.sin(BREATH_HZ * turns + breathPhase);
    const heart = samples[index] * (1 + 0.05 * breath) * (options.inverted ? -1 : 1);
    samples[index] = heart + wanderMv * breath + humMv * Math.sin(humHz * turns + humPhase) + random.normal(0, noiseMv);
  }
  for (const span of motion) addMotion(samples, rateHz, span, motionMv, random);
  return samples;
}
