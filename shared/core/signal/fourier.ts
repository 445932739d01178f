import FFT from "fft.js";

/** Plans up to this size are kept, since making one costs more than using it. */
const LARGEST_KEPT_PLAN = 2 ** 17;
const plans = new Map<number, FFT>();

function planFor(size: number): FFT {
  const plan = plans.get(size) ?? new FFT(size);
  if (size <= LARGEST_KEPT_PLAN) plans.set(size, plan);
  return plan;
}

/** The least power of two that holds `length` samples. */
export function transformSize(length: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(4, length)));
}

/** Bins 0 to size / 2 of the zero-padded samples, as real and imaginary parts in turn. The other bins are zero. */
export function spectrumOf(samples: Float64Array, size: number): Float64Array {
  const padded = new Float64Array(size);
  padded.set(samples);
  const spectrum = new Float64Array(2 * size);
  planFor(size).realTransform(spectrum, padded);
  return spectrum.fill(0, size + 2);
}

/** The analytic signal of a spectrum from `spectrumOf`: the samples and their Hilbert transform in turn. */
export function analyticSignalOf(spectrum: Float64Array): Float64Array {
  const size = spectrum.length / 2;
  const doubled = new Float64Array(2 * size);
  for (let index = 2; index < size; index++) doubled[index] = 2 * spectrum[index];
  doubled[0] = spectrum[0];
  doubled[size] = spectrum[size];
  const signal = new Float64Array(2 * size);
  planFor(size).inverseTransform(signal, doubled);
  return signal;
}

/** The spectrum of the cross-correlation, whose value at lag k is the sum of left[n + k] * right[n]. */
export function crossSpectrum(left: Float64Array, right: Float64Array): Float64Array {
  const product = new Float64Array(left.length);
  for (let index = 0; index <= left.length / 2; index += 2) {
    product[index] = left[index] * right[index] + left[index + 1] * right[index + 1];
    product[index + 1] = left[index + 1] * right[index] - left[index] * right[index + 1];
  }
  return product;
}
