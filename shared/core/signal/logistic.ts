export type LogisticModel<Feature extends string> = { bias: number; weights: Record<Feature, number> };

/** The model's log odds. */
export function scoreFeatures<Feature extends string>(
  features: Record<Feature, number>,
  model: LogisticModel<Feature>,
): number {
  let sum = model.bias;
  for (const name in features) sum += model.weights[name] * features[name];
  return sum;
}
