import { indexOfLargest } from "../../../signal/envelope.ts";
import { bandPass, lowPass } from "../../../signal/filter.ts";
import { spectrumOf } from "../../../signal/fourier.ts";
import { subtract } from "../../../signal/series.ts";
import { mean, median, quantile } from "../../../signal/statistics.ts";
import { RATE_HZ } from "../preprocess/trace.ts";

/** Resting tremor lies at 4 to 6 Hz. The rest was set by hand on real cuffs with injected tremor. */
const TREMOR = {
  bandHz: [3.7, 6.8],
  /** Short enough for a wandering tremor to keep its frequency: 2.56 s. */
  windowSamples: 128,
  /** A tremor is a line this many times taller than any other, from this frequency up to its own second harmonic. */
  timesRival: 1.6,
  lowestRivalHz: 1.5,
  harmonicTimes: 1.7,
  /** A line's own width, in bins to either side. */
  lineBins: 2,
  leastMmHg: 0.06,
  /** It must keep to one frequency for this share of the time. A shorter burst is left to the detectors. */
  leastShare: 0.33,
  fewestWindows: 4,
  mostWindows: 20,
  /** The low-pass is set as high as it can be while leaving no more than this of the tremor. */
  leakMmHg: 0.015,
  order: 8,
  /** The tremor and its second harmonic wander within these multiples of its frequency. */
  lines: [
    [0.72, 1.35],
    [1.6, 2.5],
  ],
} as const;

export interface Tremor {
  rateHz: number;
  /** Half of its swing from trough to crest. */
  amplitudeMmHg: number;
}

const SIZE = TREMOR.windowSamples;
const BIN_HZ = RATE_HZ / SIZE;
const HANN = Float64Array.from({ length: SIZE }, (_, index) => Math.sin((Math.PI * index) / SIZE) ** 2);
/** Scratch space, since allocating it for each window costs more than the transform. */
const [slopes, powers] = [new Float64Array(SIZE), new Float64Array(SIZE / 2)];
const toBin = (hz: number): number => Math.round(hz / BIN_HZ);

/**
 * The tremor's line in one window, if it has one. The spectrum is that of the slope, in which a pulse's harmonics are
 * level or falling, so that a line which stands over them all is not the heart's.
 */
function findLine(signal: Float64Array, from: number): Tremor | undefined {
  for (let index = 0; index < SIZE; index++)
    slopes[index] = HANN[index] * (signal[from + index + 1] - signal[from + index]);
  const spectrum = spectrumOf(slopes, SIZE);
  for (let bin = 0; bin < powers.length; bin++) powers[bin] = spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
  const line = indexOfLargest(powers, Math.ceil(TREMOR.bandHz[0] / BIN_HZ), toBin(TREMOR.bandHz[1]) + 1);
  for (let bin = toBin(TREMOR.lowestRivalHz); bin < TREMOR.harmonicTimes * line; bin++) {
    if (Math.abs(bin - line) > TREMOR.lineBins && TREMOR.timesRival ** 2 * powers[bin] >= powers[line])
      return undefined;
  }
  const slopeGain = 2 * Math.sin((Math.PI * line) / SIZE);
  const amplitudeMmHg = (4 * Math.sqrt(powers[line])) / SIZE / slopeGain;
  return amplitudeMmHg >= TREMOR.leastMmHg ? { rateHz: line * BIN_HZ, amplitudeMmHg } : undefined;
}

/** Looks for a lasting, narrow line in the short-time spectrum of a signal at `RATE_HZ`. */
export function findTremor(signal: Float64Array): Tremor | undefined {
  const hop = Math.max(SIZE / 2, Math.ceil(signal.length / TREMOR.mostWindows));
  const windows = Math.ceil((signal.length - SIZE) / hop);
  const needed = Math.max(TREMOR.fewestWindows, TREMOR.leastShare * windows);
  const lines: Tremor[] = [];
  for (let window = 0; window < windows; window++) {
    if (lines.length + windows - window < needed) return undefined;
    const line = findLine(signal, window * hop);
    if (line) lines.push(line);
  }
  const rateHz = median(lines.map((line) => line.rateHz));
  const steady = lines.filter((line) => Math.abs(line.rateHz - rateHz) < 1.6 * BIN_HZ);
  if (steady.length < needed) return undefined;
  return {
    rateHz: mean(steady.map((line) => line.rateHz)),
    amplitudeMmHg: quantile(
      steady.map((line) => line.amplitudeMmHg),
      0.75,
    ),
  };
}

/** Run forwards and backwards, a Butterworth filter falls off with twice its order. */
export function chooseCutoffHz({ rateHz, amplitudeMmHg }: Tremor): number {
  return rateHz * (TREMOR.leakMmHg / amplitudeMmHg) ** (1 / (2 * TREMOR.order));
}

/** Filters a tremor out of a signal at any rate that can hold it. */
export function removeTremor(signal: Float64Array, rateHz: number, tremor: Tremor): Float64Array {
  const cycle = Math.round(rateHz / tremor.rateHz);
  if (cycle < 3 || signal.length < 2 * cycle) return signal;
  // The filter settles on the end samples, so each is first moved to the level about which the tremor swings.
  const centreOf = (edge: Float64Array): number =>
    1.5 * mean(edge.subarray(0, cycle)) - 0.5 * mean(edge.subarray(cycle));
  const pinned = signal.slice();
  pinned[0] = centreOf(signal.subarray(0, 2 * cycle));
  pinned[signal.length - 1] = centreOf(signal.slice(-2 * cycle).reverse());
  // A filter started on a slope rings.
  const slope = (pinned[signal.length - 1] - pinned[0]) / (signal.length - 1);
  const level = lowPass(
    pinned.map((value, index) => value - slope * index),
    rateHz,
    chooseCutoffHz(tremor),
    TREMOR.order,
  );
  return level.map((value, index) => value + slope * index);
}

/** What `removeTremor` took away, less the tremor's own lines. Taps and knocks still show in it. */
export function omitTremorLines(removed: Float64Array, tremor: Tremor): Float64Array {
  return TREMOR.lines.reduce<Float64Array>(
    (left, [from, to]) => subtract(left, bandPass(left, RATE_HZ, [from * tremor.rateHz, to * tremor.rateHz], 6), left),
    removed.slice(),
  );
}
