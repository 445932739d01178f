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

export interface WhittakerFit {
  /** The smooth curve, on the grid. */
  heights: Float64Array;
  /** Turns one normal deviate for each grid point, in place, into a draw from the curve's posterior error. */
  drawError(deviates: Float64Array): Float64Array;
}

/**
 * The Whittaker-Eilers smoother: weighted least squares with a price on second differences, by a banded Cholesky
 * factorisation. Places are in steps of a grid of `size` points, and lie before its last.
 */
export function smoothWhittaker(
  size: number,
  places: number[],
  values: number[],
  weights: number[],
  stiffness: number,
): WhittakerFit {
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
  return { heights: solveUpper(bands, solveLower(bands, sums)), drawError: (deviates) => solveUpper(bands, deviates) };
}
