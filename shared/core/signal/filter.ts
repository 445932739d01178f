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

const gainAtRest = ({ b0, b1, b2, a1, a2 }: Biquad): number => (b0 + b1 + b2) / (1 + a1 + a2);

/**
 * Runs one section in place, starting from the state that a constant first sample would have left.
 * It is in direct form I, where each output waits on only one product with the last.
 */
function runSection(section: Biquad, signal: Float64Array, step: 1 | -1): void {
  const { b0, b1, b2, a1, a2 } = section;
  let index = step > 0 ? 0 : signal.length - 1;
  let x1 = signal[index];
  let x2 = x1;
  let y1 = x1 * gainAtRest(section);
  let y2 = y1;
  for (let left = signal.length; left > 0; left--, index += step) {
    const x = signal[index];
    const y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    signal[index] = y;
  }
}

/** As `runSection` for two in series. The processor works on both at once, so they take little longer than one. */
function runSectionPair(first: Biquad, second: Biquad, signal: Float64Array, step: 1 | -1): void {
  const { b0, b1, b2, a1, a2 } = first;
  const { b0: c0, b1: c1, b2: c2, a1: d1, a2: d2 } = second;
  let index = step > 0 ? 0 : signal.length - 1;
  let x1 = signal[index];
  let x2 = x1;
  let y1 = x1 * gainAtRest(first);
  let y2 = y1;
  let z1 = y1 * gainAtRest(second);
  let z2 = z1;
  for (let left = signal.length; left > 0; left--, index += step) {
    const x = signal[index];
    const y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
    const z = c0 * y + c1 * y1 + c2 * y2 - d2 * z2 - d1 * z1;
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    z2 = z1;
    z1 = z;
    signal[index] = z;
  }
}

function runSections(sections: readonly Biquad[], signal: Float64Array, step: 1 | -1): void {
  for (let at = 0; at < sections.length; at += 2) {
    if (at + 1 < sections.length) runSectionPair(sections[at], sections[at + 1], signal, step);
    else runSection(sections[at], signal, step);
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
  runSections(sections, padded, 1);
  runSections(sections, padded, -1);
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
