import type { TouchFeatures, TouchModel } from "../schema.ts";

/** Beyond these a slide is plainly a slide. Uncapped, a few long ones would decide where the boundary lies. */
const CAPS = { deviationMm: 10, rangeMm: 30 } as const;

/** The features as the classifier takes them: all in millimetres, in the order of a model's `weights`. */
export function classifierInputs({ varianceXMm2, varianceYMm2, rangeXMm, rangeYMm }: TouchFeatures): number[] {
  return [
    Math.min(Math.sqrt(varianceXMm2), CAPS.deviationMm),
    Math.min(Math.sqrt(varianceYMm2), CAPS.deviationMm),
    Math.min(rangeXMm, CAPS.rangeMm),
    Math.min(rangeYMm, CAPS.rangeMm),
  ];
}

/** The linear SVM's output: above 0 is a moving arm. */
export function movementMargin({ weights, bias }: TouchModel, features: TouchFeatures): number {
  const [deviationX, deviationY, rangeX, rangeY] = classifierInputs(features);
  return (
    bias +
    weights.deviationX * deviationX +
    weights.deviationY * deviationY +
    weights.rangeX * rangeX +
    weights.rangeY * rangeY
  );
}

export function isMoving(model: TouchModel, features: TouchFeatures): boolean {
  return movementMargin(model, features) > 0;
}

const AT_REST: TouchFeatures = { varianceXMm2: 0, varianceYMm2: 0, rangeXMm: 0, rangeYMm: 0 };

/** What a model gets wrong of the cases that any model must get right, if anything. */
export function findModelFault(model: TouchModel): string | undefined {
  const [variance, range] = [CAPS.deviationMm ** 2, CAPS.rangeMm];
  if (isMoving(model, AT_REST)) return "calls a motionless arm moving";
  if (!isMoving(model, { ...AT_REST, varianceXMm2: variance, rangeXMm: range })) {
    return `calls a slide of ${range} mm along x still`;
  }
  if (!isMoving(model, { ...AT_REST, varianceYMm2: variance, rangeYMm: range })) {
    return `calls a slide of ${range} mm along y still`;
  }
  return undefined;
}
