import type { Span } from "./spans.ts";

/** The sum of two signals' products over spans of indexes. */
export function sumProducts(left: Float64Array, right: Float64Array, spans: readonly Span[]): number {
  let sum = 0;
  for (const { start, end } of spans) for (let index = start; index < end; index++) sum += left[index] * right[index];
  return sum;
}

/**
 * Linear least squares, by the normal equations and Gaussian elimination. That suits a few terms of like size. One
 * object serves for many fits, since a search may make thousands: `clear` it, `add` each observation, and `solve`.
 */
export class LeastSquares {
  readonly weights: Float64Array;
  readonly #size: number;
  /** The upper triangle of the sums of products of the terms, with the target as the last term. */
  readonly #sums: Float64Array;

  constructor(terms: number) {
    this.weights = new Float64Array(terms);
    this.#size = terms + 1;
    this.#sums = new Float64Array(this.#size ** 2);
  }

  clear(): void {
    this.#sums.fill(0);
  }

  /** `row` holds the value of each term, and then of the target. */
  add(row: Float64Array): void {
    const size = this.#size;
    const sums = this.#sums;
    for (let term = 0; term < size; term++) {
      for (let other = term; other < size; other++) sums[term * size + other] += row[term] * row[other];
    }
  }

  /** Sets `weights`, and gives the sum of the squared residuals. A term that adds nothing to those before it gets 0. */
  solve(): number {
    const size = this.#size;
    const sums = this.#sums;
    const target = size - 1;
    for (let term = 0; term < target; term++) {
      const pivot = sums[term * size + term];
      for (let row = term + 1; row < size && pivot > 1e-12; row++) {
        const factor = sums[term * size + row] / pivot;
        for (let column = row; column < size; column++)
          sums[row * size + column] -= factor * sums[term * size + column];
      }
    }
    for (let term = target - 1; term >= 0; term--) {
      let left = sums[term * size + target];
      for (let later = term + 1; later < target; later++) left -= sums[term * size + later] * this.weights[later];
      const pivot = sums[term * size + term];
      this.weights[term] = pivot > 1e-12 ? left / pivot : 0;
    }
    return Math.max(0, sums[size * size - 1]);
  }
}

/**
 * Non-negative least squares for two terms: the weights with which `first` and `second` best make up `target` over
 * spans of indexes. With `withConstant`, a constant of either sign is fitted too.
 */
export function fitNonNegativePair(
  first: Float64Array,
  second: Float64Array,
  target: Float64Array,
  spans: readonly Span[],
  withConstant = false,
): { first: number; second: number; constant: number } {
  let count = 0,
    a = 0,
    b = 0,
    y = 0,
    aa = 0,
    ab = 0,
    bb = 0,
    ay = 0,
    by = 0;
  for (const { start, end } of spans) {
    count += end - start;
    for (let index = start; index < end; index++) {
      a += first[index];
      b += second[index];
      y += target[index];
      aa += first[index] * first[index];
      ab += first[index] * second[index];
      bb += second[index] * second[index];
      ay += first[index] * target[index];
      by += second[index] * target[index];
    }
  }
  // Fitting a constant is the same as taking every sum about its mean.
  const share = withConstant ? 1 / count : 0;
  const weights = solveNonNegativePair(
    aa - share * a * a,
    ab - share * a * b,
    bb - share * b * b,
    ay - share * a * y,
    by - share * b * y,
  );
  return { first: weights[0], second: weights[1], constant: share * (y - weights[0] * a - weights[1] * b) };
}

/** From the sums of products of terms a and b and target y. If the free fit has a negative weight, one term is dropped. */
function solveNonNegativePair(aa: number, ab: number, bb: number, ay: number, by: number): [number, number] {
  const determinant = aa * bb - ab * ab;
  if (determinant > 1e-6 * aa * bb) {
    const [a, b] = [(ay * bb - by * ab) / determinant, (by * aa - ay * ab) / determinant];
    if (a >= 0 && b >= 0) return [a, b];
  }
  const [a, b] = [ay > 0 ? ay / aa : 0, by > 0 ? by / bb : 0];
  return a * ay >= b * by ? [a, 0] : [0, b];
}
