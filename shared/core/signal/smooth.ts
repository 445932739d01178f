import { median } from "./statistics.ts";

/** The mean of each value and its `reach` neighbours on either side; the window shrinks at the ends. */
export function movingMean(values: ArrayLike<number>, reach: number): Float64Array {
  const { length } = values;
  const result = new Float64Array(length);
  let sum = 0;
  for (let index = 0; index < Math.min(reach, length); index++) sum += values[index];
  for (let index = 0; index < length; index++) {
    if (index + reach < length) sum += values[index + reach];
    if (index > reach) sum -= values[index - reach - 1];
    result[index] = sum / (Math.min(length - 1, index + reach) - Math.max(0, index - reach) + 1);
  }
  return result;
}

/** As `movingMean`, for short series such as one value a beat. */
export function movingMedian(values: readonly number[], reach: number): number[] {
  return values.map((_, index) => median(values.slice(Math.max(0, index - reach), index + reach + 1)));
}
