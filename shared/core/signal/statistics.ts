/** Each of these gives NaN for too few values: callers check the count first. */

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

/** It keeps four sums, since with one each addition waits for the last. */
export function meanMagnitude(values: Float64Array, from = 0, to = values.length): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let index = from;
  for (; index + 3 < to; index += 4) {
    first += Math.abs(values[index]);
    second += Math.abs(values[index + 1]);
    third += Math.abs(values[index + 2]);
    fourth += Math.abs(values[index + 3]);
  }
  for (; index < to; index++) first += Math.abs(values[index]);
  return (first + second + third + fourth) / (to - from);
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

/** Up to this many values are ranked in one array that is kept, since making one costs more than ranking a few. */
const scratch = new Float64Array(8192);

/** Hoare's selection: puts the value of a rank in its place among the first `length`, with none smaller after it. */
function selectRank(values: Float64Array, length: number, rank: number): void {
  for (let low = 0, high = length - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
}

/** Interpolates between ranks, as NumPy does. `fraction` runs from 0 to 1. NaN ranks above every number. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const numbers = values.length <= scratch.length ? scratch : new Float64Array(values.length);
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    numbers[count] = values[index];
    if (!Number.isNaN(numbers[count])) count++;
  }
  const rank = fraction * (values.length - 1);
  if (!(rank >= 0 && rank <= count - 1)) return Number.NaN;
  const below = Math.floor(rank);
  selectRank(numbers, count, below);
  if (rank === below) return numbers[below];
  let above = numbers[below + 1];
  for (let index = below + 2; index < count; index++) if (numbers[index] < above) above = numbers[index];
  return numbers[below] + (rank - below) * (above - numbers[below]);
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
