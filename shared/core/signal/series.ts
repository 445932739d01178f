/** Loops over every sample. Each is a function of its own because V8 optimises a small one many runs sooner. */

export function subtract(left: Float64Array, right: Float64Array, into: Float64Array): Float64Array {
  for (let index = 0; index < into.length; index++) into[index] = left[index] - right[index];
  return into;
}

/** The change from `half` samples before each to `half` after, times `scale`. It is 0 that near the ends. */
export function changeAcross(samples: Float64Array, half: number, scale: number): Float64Array {
  const changes = new Float64Array(samples.length);
  for (let index = half; index < samples.length - half; index++)
    changes[index] = scale * (samples[index + half] - samples[index - half]);
  return changes;
}

/** Starts from 0. */
export function runningSum(changes: Float64Array): Float64Array {
  const sums = new Float64Array(changes.length);
  for (let index = 1; index < sums.length; index++) sums[index] = sums[index - 1] + changes[index];
  return sums;
}

/** How far each sample lies under the lowest before it, or 0. */
export function newLows(samples: Float64Array): Float64Array {
  const falls = new Float64Array(samples.length);
  for (let index = 1, lowest = samples[0]; index < samples.length; index++) {
    if (samples[index] >= lowest) continue;
    falls[index] = lowest - samples[index];
    lowest = samples[index];
  }
  return falls;
}

export function sumAbove(values: Float64Array, least: number): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) if (values[index] > least) sum += values[index];
  return sum;
}
