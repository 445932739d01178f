import { createRandom } from "../../../signal/random.ts";
import { clamp, median, quantile } from "../../../signal/statistics.ts";

const PARAMETERS = {
  gridMmHg: 2,
  /** The grid runs this far past the outermost pulses, where the envelope is only a guess. */
  beyondMmHg: 12,
  /** How sharply an envelope 50 mmHg wide bends: the SD of its second difference on the grid, as a share of its peak. */
  bend: 0.02,
  usualWidthMmHg: 50,
  /** Breathing varies the pulses by at least this share of the peak. */
  leastScatter: 0.04,
  /** A pulse this many SDs from the envelope has half its weight. */
  outlierSds: 2.5,
  draws: 40,
};

export interface EnvelopePoint {
  pressureMmHg: number;
  amplitudeMmHg: number;
}

/** Pulse height against cuff pressure, on an even grid from `lowestMmHg` up. */
export interface Envelope {
  lowestMmHg: number;
  stepMmHg: number;
  heights: Float64Array;
  /** Other envelopes that the pulses would allow. They spread where pulses are scattered or missing. */
  alternatives: Float64Array[];
  /** The SD of the pulses about the envelope, as a share of its peak. */
  scatter: number;
}

/** A symmetric five-band matrix, or its Cholesky factor: the diagonal and the two bands under it. */
type Bands = [Float64Array, Float64Array, Float64Array];

function factorInPlace([main, first, second]: Bands): void {
  for (let row = 0; row < main.length; row++) {
    if (row > 1) second[row] /= main[row - 2];
    if (row > 0) first[row] = (first[row] - second[row] * first[row - 1]) / main[row - 1];
    main[row] = Math.sqrt(main[row] - first[row] ** 2 - second[row] ** 2);
  }
}

function solveLower([main, first, second]: Bands, values: Float64Array): Float64Array {
  for (let row = 0; row < main.length; row++) {
    if (row > 0) values[row] -= first[row] * values[row - 1];
    if (row > 1) values[row] -= second[row] * values[row - 2];
    values[row] /= main[row];
  }
  return values;
}

function solveUpper([main, first, second]: Bands, values: Float64Array): Float64Array {
  for (let row = main.length - 1; row >= 0; row--) {
    if (row + 1 < main.length) values[row] -= first[row + 1] * values[row + 1];
    if (row + 2 < main.length) values[row] -= second[row + 2] * values[row + 2];
    values[row] /= main[row];
  }
  return values;
}

/** Whittaker's smoother: weighted least squares with a price on second differences. Places are in grid steps. */
function smooth(size: number, places: number[], values: number[], weights: number[], stiffness: number) {
  const bands: Bands = [new Float64Array(size).fill(1e-6), new Float64Array(size), new Float64Array(size)];
  const [main, first, second] = bands;
  const sums = new Float64Array(size);
  for (let row = 2; row < size; row++) {
    main[row - 2] += stiffness;
    main[row - 1] += 4 * stiffness;
    main[row] += stiffness;
    first[row - 1] -= 2 * stiffness;
    first[row] -= 2 * stiffness;
    second[row] += stiffness;
  }
  for (let index = 0; index < places.length; index++) {
    const row = Math.floor(places[index]);
    const upper = places[index] - row;
    main[row] += weights[index] * (1 - upper) ** 2;
    main[row + 1] += weights[index] * upper ** 2;
    first[row + 1] += weights[index] * upper * (1 - upper);
    sums[row] += weights[index] * (1 - upper) * values[index];
    sums[row + 1] += weights[index] * upper * values[index];
  }
  factorInPlace(bands);
  return { heights: solveUpper(bands, solveLower(bands, sums)), factor: bands };
}

function readGrid(heights: Float64Array, place: number): number {
  const row = clamp(Math.floor(place), 0, heights.length - 2);
  return heights[row] + (place - row) * (heights[row + 1] - heights[row]);
}

export function heightAt({ heights, lowestMmHg, stepMmHg }: Envelope, pressureMmHg: number): number {
  return readGrid(heights, (pressureMmHg - lowestMmHg) / stepMmHg);
}

/** From how far each of the taller pulses lies from the mean of its neighbours, which needs no envelope. */
function measureScatter(shares: number[]): number {
  const offsets = shares.flatMap((share, index) => {
    const between = (shares[index - 1] + shares[index + 1]) / 2;
    return share + 2 * between > 1.2 ? [Math.abs(share - between)] : [];
  });
  return Math.max(PARAMETERS.leastScatter, (1.4826 * median(offsets)) / Math.sqrt(1.5) || 0);
}

let deviates = new Float64Array(0);

/** A copy of the same normal deviates each time, so that one recording always gives one result. */
function normalDeviates(count: number): Float64Array {
  if (deviates.length < count) {
    const random = createRandom(1);
    deviates = new Float64Array(count).map(() => random.normal());
  }
  return deviates.slice(0, count);
}

/**
 * Fits the envelope as a smooth curve of no set form, with outliers weighed down. Read as a Gaussian model, the same
 * fit gives the curves that it cannot rule out. Points come in time order.
 */
export function fitEnvelope(points: EnvelopePoint[]): Envelope {
  const { gridMmHg, beyondMmHg } = PARAMETERS;
  const pressures = points.map(({ pressureMmHg }) => pressureMmHg);
  const lowestMmHg = gridMmHg * Math.floor((quantile(pressures, 0) - beyondMmHg) / gridMmHg);
  const size = Math.ceil((quantile(pressures, 1) + beyondMmHg - lowestMmHg) / gridMmHg) + 1;
  const places = pressures.map((pressure) => (pressure - lowestMmHg) / gridMmHg);
  const amplitudes = points.map(({ amplitudeMmHg }) => amplitudeMmHg);
  const peak = Math.max(1e-3, quantile(amplitudes, 0.9));
  const shares = amplitudes.map((amplitude) => amplitude / peak);
  const scatter = measureScatter(shares);

  let weights = shares.map(() => 1 / scatter ** 2);
  let fit = smooth(size, places, shares, weights, 4 / PARAMETERS.bend ** 2);
  const widthMmHg = gridMmHg * fit.heights.filter((height) => height > 0.55).length;
  const bend = PARAMETERS.bend * clamp(PARAMETERS.usualWidthMmHg / widthMmHg, 0.5, 1.6) ** 1.5;
  for (let round = 0; round < 3; round++) {
    const { heights } = fit;
    weights = shares.map((share, index) => {
      const expected = readGrid(heights, places[index]);
      const deviation = Math.max(PARAMETERS.leastScatter, scatter * clamp(0.3 + expected, 0.6, 1.2));
      return 1 / (deviation ** 2 + ((share - expected) / PARAMETERS.outlierSds) ** 2);
    });
    fit = smooth(size, places, shares, weights, 1 / bend ** 2);
  }
  const noise = normalDeviates(PARAMETERS.draws * size);
  const alternatives = Array.from({ length: PARAMETERS.draws }, (_, draw) => {
    const curve = solveUpper(fit.factor, noise.subarray(draw * size, (draw + 1) * size));
    for (let row = 0; row < size; row++) curve[row] = peak * (curve[row] + fit.heights[row]);
    return curve;
  });
  return { lowestMmHg, stepMmHg: gridMmHg, heights: fit.heights.map((height) => height * peak), alternatives, scatter };
}
