import SVM from "ml-svm";
import { scaleInputs } from "../../shared/core/quality/ecg/signal-quality/classifier.ts";
import { mean, quantile, roundTo } from "../../shared/core/signal/statistics.ts";

/** A seeded choice of at most some of the items. */
export function drawSample(items, most, random) {
  return items
    .map((item) => ({ item, place: random.uniform() }))
    .sort((a, b) => a.place - b.place)
    .slice(0, most)
    .map(({ item }) => item);
}

/**
 * Trains ml-svm on each of some draws, `{good, bad}` lists of indices, and averages the hyperplanes (bagging).
 * The model has the form that `loadClassifier` reads.
 */
export function trainLinearSvm(draws, cost, random) {
  const all = draws.flatMap(({ good, bad }) => [...good, ...bad]);
  const names = Object.keys(all[0]);
  const rangeOf = (name) => {
    const values = all.map((row) => row[name]);
    return { lowest: roundTo(quantile(values, 0.01), 3), highest: roundTo(quantile(values, 0.99), 3) };
  };
  const inputs = Object.fromEntries(names.map((name) => [name, rangeOf(name)]));
  const planes = draws.map(({ good, bad }) => {
    const svm = new SVM({
      kernel: "linear",
      C: cost,
      whitening: false,
      maxIterations: 100_000,
      random: () => random.uniform(),
    });
    svm.train(
      [...good, ...bad].map((row) => scaleInputs({ inputs }, row)),
      [...good.map(() => 1), ...bad.map(() => -1)],
    );
    return svm.toJSON();
  });
  for (const [at, name] of names.entries()) inputs[name].weight = roundTo(mean(planes.map(({ W }) => W[at])), 3);
  return { bias: roundTo(mean(planes.map(({ b }) => b)), 3), inputs };
}
