/** Each of these gives NaN for too few values: callers check the count first. */

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

export function meanMagnitude(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += Math.abs(values[index]);
  return sum / values.length;
}

export function meanSquare(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index] * values[index];
  return sum / values.length;
}

/** The sample standard deviation. */
export function standardDeviation(values: ArrayLike<number>): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += (values[index] - centre) ** 2;
  return Math.sqrt(sum / (values.length - 1));
}

/** Interpolates between ranks, as NumPy does. `fraction` runs from 0 to 1. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  if (values.length === 0) return Number.NaN;
  const sorted = new Float64Array(values).sort();
  const rank = fraction * (sorted.length - 1);
  const below = Math.floor(rank);
  return sorted[below] + (rank - below) * (sorted[Math.ceil(rank)] - sorted[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The median absolute deviation, scaled to equal the standard deviation of normal data. */
export function robustDeviation(values: ArrayLike<number>): number {
  const centre = median(values);
  return 1.4826 * median(new Float64Array(values).map((value) => Math.abs(value - centre)));
}

/** Pearson's correlation over the shorter length; 0 where either side is constant. */
export function correlation(left: ArrayLike<number>, right: ArrayLike<number>): number {
  const length = Math.min(left.length, right.length);
  let leftMean = 0;
  let rightMean = 0;
  for (let index = 0; index < length; index++) {
    leftMean += left[index];
    rightMean += right[index];
  }
  leftMean /= length;
  rightMean /= length;
  let cross = 0;
  let leftPower = 0;
  let rightPower = 0;
  for (let index = 0; index < length; index++) {
    const a = left[index] - leftMean;
    const b = right[index] - rightMean;
    cross += a * b;
    leftPower += a * a;
    rightPower += b * b;
  }
  return leftPower > 0 && rightPower > 0 ? cross / Math.sqrt(leftPower * rightPower) : 0;
}

export function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]);
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, value));
}

export function roundTo(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}
