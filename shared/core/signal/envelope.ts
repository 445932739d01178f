import { analyticSignalOf, spectrumOf, transformSize } from "./fourier.ts";
import { mean } from "./statistics.ts";

/** The magnitude of the analytic signal. The padding is at the mean, so that an offset makes no step at the ends. */
export function hilbertEnvelope(samples: Float64Array): Float64Array {
  const padded = new Float64Array(transformSize(samples.length)).fill(mean(samples));
  padded.set(samples);
  const analytic = analyticSignalOf(spectrumOf(padded, padded.length));
  return samples.map((sample, index) => Math.sqrt(sample ** 2 + analytic[2 * index + 1] ** 2));
}

const BLOCK = 4;
const quadratures = new Float64Array(BLOCK);

/** The Hilbert transform of four samples, into `quadratures`. Two apart they share their taps, which halves the reads. */
function transformBlock(samples: Float64Array, index: number, weights: Float64Array): void {
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  let before2 = samples[index + 1];
  let before3 = samples[index + 2];
  let after0 = before2;
  let after1 = before3;
  for (let tap = 0, lag = 1; tap < weights.length; tap++, lag += 2) {
    const weight = weights[tap];
    const before0 = samples[index - lag];
    const before1 = samples[index + 1 - lag];
    const after2 = samples[index + 2 + lag];
    const after3 = samples[index + 3 + lag];
    sum0 += weight * (before0 - after0);
    sum1 += weight * (before1 - after1);
    sum2 += weight * (before2 - after2);
    sum3 += weight * (before3 - after3);
    before2 = before0;
    before3 = before1;
    after0 = after2;
    after1 = after3;
  }
  quadratures[0] = sum0;
  quadratures[1] = sum1;
  quadratures[2] = sum2;
  quadratures[3] = sum3;
}

/**
 * Makes a function that draws the squared Hilbert envelope of part of a signal, by a windowed filter. It fills `power`,
 * whose index 0 is the sample `first`, from `from` up to `to`.
 * It suits short stretches of a long signal that holds nothing under `lowestHz`. It draws nothing at the signal's ends.
 */
export function createLocalEnvelope(
  rateHz: number,
  lowestHz: number,
): (samples: Float64Array, first: number, power: Float64Array, from: number, to: number) => void {
  const taps = Float64Array.from({ length: Math.ceil((0.4 * rateHz) / lowestHz) }, (_, tap) => 2 * tap + 1);
  const reach = 2 * taps.length;
  const weights = taps.map((lag) => (2 / (Math.PI * lag)) * (0.54 + 0.46 * Math.cos((Math.PI * lag) / reach)));
  return (samples, first, power, from, to) => {
    const end = Math.min(first + to, samples.length - reach - BLOCK);
    for (let index = Math.max(first + from, reach); index < end; index += BLOCK) {
      transformBlock(samples, index, weights);
      for (let at = 0; at < BLOCK && index + at < end; at++) {
        power[index + at - first] = samples[index + at] * samples[index + at] + quadratures[at] * quadratures[at];
      }
    }
  };
}

/** The fractional index of a peak, by a parabola through it and its two neighbours. */
export function refinePeak(values: ArrayLike<number>, index: number): number {
  if (index <= 0 || index >= values.length - 1) return index;
  const curvature = values[index - 1] - 2 * values[index] + values[index + 1];
  const shift = (0.5 * (values[index - 1] - values[index + 1])) / curvature;
  return curvature < 0 && Math.abs(shift) <= 1 ? index + shift : index;
}

/** The index of the first greatest value from `from` up to `to`. */
export function indexOfLargest(values: ArrayLike<number>, from = 0, to = values.length): number {
  let largest = from;
  for (let index = from + 1; index < to; index++) if (values[index] > values[largest]) largest = index;
  return largest;
}
