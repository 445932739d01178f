import fili from "fili";

/** One second-order section, normalised so that a0 is 1. */
export interface Biquad {
  b0: number;
  b1: number;
  b2: number;
  a1: number;
  a2: number;
}

export type FilterOrder = 2 | 4 | 6 | 8;

const cascades = new fili.CalcCascades();

export function designButterworth(
  pass: "lowpass" | "highpass",
  order: FilterOrder,
  cutoffHz: number,
  rateHz: number,
): Biquad[] {
  if (!(cutoffHz > 0 && cutoffHz < rateHz / 2)) {
    throw new RangeError(`A cutoff of ${cutoffHz} Hz is not between 0 and half of the rate, ${rateHz} Hz`);
  }
  const sections = cascades[pass]({ order: order / 2, characteristic: "butterworth", Fs: rateHz, Fc: cutoffHz });
  return sections.map(({ a, b }) => ({ b0: b[0], b1: b[1], b2: b[2], a1: a[0], a2: a[1] }));
}

/** Runs one section in place, starting from the state that a constant first sample would have left. */
function runSection({ b0, b1, b2, a1, a2 }: Biquad, signal: Float64Array, backwards: boolean): void {
  const step = backwards ? -1 : 1;
  let index = backwards ? signal.length - 1 : 0;
  const settled = (signal[index] * (b0 + b1 + b2)) / (1 + a1 + a2);
  let first = settled - b0 * signal[index];
  let second = b2 * signal[index] - a2 * settled;
  for (let left = signal.length; left > 0; left--, index += step) {
    const input = signal[index];
    const output = b0 * input + first;
    first = b1 * input + second - a1 * output;
    second = b2 * input - a2 * output;
    signal[index] = output;
  }
}

/**
 * Filters forwards and backwards as SciPy's `sosfiltfilt` does: odd padding and steady-state starts.
 * fili's own `filtfilt` has neither, and rings for many seconds on an offset such as gravity.
 * The input must have no gaps: see `fillGaps`.
 */
export function filterZeroPhase(samples: Float64Array, sections: readonly Biquad[]): Float64Array {
  const { length } = samples;
  if (length === 0) return new Float64Array(0);
  const padding = Math.min(3 * (2 * sections.length + 1), length - 1);
  const padded = new Float64Array(length + 2 * padding);
  padded.set(samples, padding);
  for (let distance = 1; distance <= padding; distance++) {
    padded[padding - distance] = 2 * samples[0] - samples[distance];
    padded[padding + length - 1 + distance] = 2 * samples[length - 1] - samples[length - 1 - distance];
  }
  for (const section of sections) runSection(section, padded, false);
  for (const section of sections) runSection(section, padded, true);
  return padded.subarray(padding, padding + length);
}

export function lowPass(samples: Float64Array, rateHz: number, cutoffHz: number, order: FilterOrder = 2): Float64Array {
  return filterZeroPhase(samples, designButterworth("lowpass", order, cutoffHz, rateHz));
}

export function highPass(
  samples: Float64Array,
  rateHz: number,
  cutoffHz: number,
  order: FilterOrder = 2,
): Float64Array {
  return filterZeroPhase(samples, designButterworth("highpass", order, cutoffHz, rateHz));
}

/** A high-pass and a low-pass in series, each of the given order. */
export function bandPass(
  samples: Float64Array,
  rateHz: number,
  [lowHz, highHz]: readonly [number, number],
  order: FilterOrder = 2,
): Float64Array {
  return filterZeroPhase(samples, [
    ...designButterworth("highpass", order, lowHz, rateHz),
    ...designButterworth("lowpass", order, highHz, rateHz),
  ]);
}
