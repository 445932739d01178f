import { lowPass } from "../../../signal/filter.ts";
import { subtract } from "../../../signal/series.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { median, quantile } from "../../../signal/statistics.ts";
import { TRACE } from "./trace.ts";

/** The integration window follows Pan and Tompkins (1985). The rest were set by hand on `mitdb` and `nstdb`. */
export const BANDS = {
  /** Lower edges. Wide complexes and electrode motion lie in the lowest band, narrow ones and muscle in the highest. */
  edgesHz: [4, 10, 20],
  /** Energy is kept for frames of this length. */
  frameSeconds: 0.032,
  /** The integration window: about one QRS complex. */
  integrationSeconds: 0.096,
  /** The background is the geometric mean of the energy this far either side, which the beats hardly raise. */
  backgroundSeconds: 0.8,
  /** Any rhythm of 30 a minute or more has a beat in a block this long. */
  blockSeconds: 2,
  /** Background under this share of a beat's energy is as good as none, so a clean trace weighs its bands alike. */
  quietShare: 0.01,
  /** Noise alone peaks at about this many times its background. A band whose beats do no better is turned down. */
  noiseCrest: 8,
  /** A block with less than this share of the strongest blocks' energy is dead, and says nothing of the beats. */
  deadShare: 1e-6,
  /** No background is taken to be under this share of a beat's energy. */
  silentShare: 1e-4,
} as const;

export const SAMPLES_PER_FRAME = Math.round(BANDS.frameSeconds * TRACE.rateHz);

export const toFrames = (seconds: number): number => Math.round(seconds / BANDS.frameSeconds);

/** One octave of the ECG. All but `samples` hold one value a frame. */
export interface QrsBand {
  samples: Float64Array;
  energy: Float64Array;
  background: Float64Array;
  /** How far the band is to be believed. The weighted energies of a usual beat add up to 1. */
  weight: Float64Array;
  beatEnergy: number;
}

/** The tallest value in each block of frames. */
function findBlockMaxima(energy: Float64Array): number[] {
  const size = toFrames(BANDS.blockSeconds);
  const maxima = new Array<number>(Math.max(1, Math.round(energy.length / size))).fill(0);
  for (let frame = 0; frame < energy.length; frame++) {
    const block = Math.min(maxima.length - 1, Math.floor(frame / size));
    if (energy[frame] > maxima[block]) maxima[block] = energy[frame];
  }
  return maxima;
}

/** The mean square of each frame. */
function measureFramePowers(samples: Float64Array): Float64Array {
  const powers = new Float64Array(Math.ceil(samples.length / SAMPLES_PER_FRAME));
  for (let frame = 0, at = 0; frame < powers.length; frame++) {
    let sum = 0;
    for (const end = Math.min(samples.length, at + SAMPLES_PER_FRAME); at < end; at++) sum += samples[at] * samples[at];
    powers[frame] = sum / SAMPLES_PER_FRAME;
  }
  return powers;
}

function measureBand(samples: Float64Array): QrsBand {
  const squares = measureFramePowers(samples);
  const energy = movingMean(squares, toFrames(BANDS.integrationSeconds) >> 1);
  const maxima = findBlockMaxima(energy);
  const dead = BANDS.deadShare * quantile(maxima, 0.95);
  const beatEnergy = median(maxima.filter((maximum) => maximum >= dead)) || Number.EPSILON;
  const floor = BANDS.silentShare * beatEnergy;
  for (let frame = 0; frame < energy.length; frame++) squares[frame] = Math.log(Math.max(energy[frame], 0) + floor);
  const background = movingMean(squares, toFrames(BANDS.backgroundSeconds));
  const weight = squares;
  for (let frame = 0; frame < energy.length; frame++) {
    const noise = Math.exp(background[frame]);
    background[frame] = noise;
    weight[frame] = beatEnergy / ((noise + BANDS.quietShare * beatEnergy) * (beatEnergy + BANDS.noiseCrest * noise));
  }
  return { samples, energy, background, weight, beatEnergy };
}

/** Pan and Tompkins's band-pass, squaring and integration, an octave at a time so that a noisy one can count less. */
export function splitBands(samples: Float64Array): QrsBand[] {
  const layers = [...BANDS.edgesHz.map((edgeHz) => lowPass(samples, TRACE.rateHz, edgeHz)), samples];
  const bands = BANDS.edgesHz.map((_, index) => measureBand(subtract(layers[index + 1], layers[index], layers[index])));
  const totals = new Float64Array(bands[0].weight.length);
  for (const { weight, beatEnergy } of bands) {
    for (let frame = 0; frame < totals.length; frame++) totals[frame] += weight[frame] * beatEnergy;
  }
  for (const { weight } of bands) for (let frame = 0; frame < totals.length; frame++) weight[frame] /= totals[frame];
  return bands;
}
