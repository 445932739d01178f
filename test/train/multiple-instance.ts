import { mean, standardDeviation } from "../../shared/core/signal/statistics.ts";

/** Adam, with a step that shrinks to nothing. Plain descent is thrown about by features that are seldom other than 0. */
const FIT = { steps: 800, stepSize: 0.1, momentum: 0.9, scaleMemory: 0.99, ridge: 2, sharpness: 2 };

/**
 * Multiple-instance logistic regression. A bag is positive if any of its rows is, so its log odds are a soft maximum of
 * theirs. Each bag is `{rows, isPositive}`, and each row an object of features. Nothing here is random.
 */
export function fitBags(bags, positiveWeight) {
  const filled = bags.filter(({ rows }) => rows.length > 0);
  const names = Object.keys(filled[0].rows[0]);
  const columns = names.map((name) => filled.flatMap(({ rows }) => rows.map((row) => row[name])));
  const [centres, scales] = [mean, standardDeviation].map((measure) => columns.map((column) => measure(column)));
  const scaled = filled.map(({ rows }) =>
    rows.map((row) => Float64Array.of(...names.map((name, at) => (row[name] - centres[at]) / (scales[at] || 1)), 1)),
  );
  const weights = new Float64Array(names.length + 1);
  const velocity = new Float64Array(weights.length);
  const squares = new Float64Array(weights.length);
  for (let step = 0; step < FIT.steps; step++) {
    const gradient = weights.map((weight, at) => (at < names.length ? FIT.ridge * weight : 0));
    for (const [bag, rows] of scaled.entries())
      addGradient(gradient, weights, rows, filled[bag].isPositive, positiveWeight);
    for (let at = 0; at < weights.length; at++) {
      velocity[at] += (1 - FIT.momentum) * (gradient[at] - velocity[at]);
      squares[at] += (1 - FIT.scaleMemory) * (gradient[at] ** 2 - squares[at]);
      weights[at] -= (FIT.stepSize * (1 - step / FIT.steps) * velocity[at]) / (Math.sqrt(squares[at]) + 1e-9);
    }
  }
  const raw = names.map((_, at) => weights[at] / (scales[at] || 1));
  const round = (value) => Number(value.toFixed(3));
  return {
    bias: round(raw.reduce((sum, weight, at) => sum - weight * centres[at], weights[names.length])),
    weights: Object.fromEntries(names.map((name, at) => [name, round(raw[at])])),
  };
}

function addGradient(gradient, weights, rows, isPositive, positiveWeight) {
  const shares = new Float64Array(rows.length);
  let total = 0;
  for (let row = 0; row < rows.length; row++) {
    let score = 0;
    for (let at = 0; at < weights.length; at++) score += weights[at] * rows[row][at];
    shares[row] = Math.exp(FIT.sharpness * Math.max(-100, Math.min(100, score)));
    total += shares[row];
  }
  const odds = (total / Math.sqrt(rows.length)) ** (1 / FIT.sharpness);
  const error = isPositive ? -positiveWeight / (1 + odds) : odds / (1 + odds);
  for (let row = 0; row < rows.length; row++) {
    for (let at = 0; at < weights.length; at++) gradient[at] += (error * shares[row] * rows[row][at]) / total;
  }
}
