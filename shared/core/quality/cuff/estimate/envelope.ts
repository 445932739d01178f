import { createRandom } from "../../../signal/random.ts";
import { clamp, median, quantile } from "../../../signal/statistics.ts";
import { smoothWhittaker } from "../../../signal/whittaker.ts";

/** Set by hand on real cuffs and the simulator. */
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
  let fit = smoothWhittaker(size, places, shares, weights, 4 / PARAMETERS.bend ** 2);
  const widthMmHg = gridMmHg * fit.heights.filter((height) => height > 0.55).length;
  const bend = PARAMETERS.bend * clamp(PARAMETERS.usualWidthMmHg / widthMmHg, 0.5, 1.6) ** 1.5;
  for (let round = 0; round < 3; round++) {
    const { heights } = fit;
    weights = shares.map((share, index) => {
      const expected = readGrid(heights, places[index]);
      const deviation = Math.max(PARAMETERS.leastScatter, scatter * clamp(0.3 + expected, 0.6, 1.2));
      return 1 / (deviation ** 2 + ((share - expected) / PARAMETERS.outlierSds) ** 2);
    });
    fit = smoothWhittaker(size, places, shares, weights, 1 / bend ** 2);
  }
  const noise = normalDeviates(PARAMETERS.draws * size);
  const alternatives = Array.from({ length: PARAMETERS.draws }, (_, draw) => {
    const curve = fit.drawError(noise.subarray(draw * size, (draw + 1) * size));
    for (let row = 0; row < size; row++) curve[row] = peak * (curve[row] + fit.heights[row]);
    return curve;
  });
  return { lowestMmHg, stepMmHg: gridMmHg, heights: fit.heights.map((height) => height * peak), alternatives, scatter };
}
