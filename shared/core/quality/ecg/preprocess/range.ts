/** The lowest, highest and mean sample, in one pass. The mean is NaN if any sample is. */
export function measureRange(samples: Float64Array): { lowest: number; highest: number; centre: number } {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  let sum = 0;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[index];
    sum += sample;
    if (sample < lowest) lowest = sample;
    if (sample > highest) highest = sample;
  }
  return { lowest, highest, centre: sum / samples.length };
}

/** From the lowest sample to the highest. */
export function measurePeakToPeak(samples: Float64Array): number {
  const { lowest, highest } = measureRange(samples);
  return highest - lowest;
}

/** The same for each whole stretch of `size` samples. */
export function listSwings(samples: Float64Array, size: number): number[] {
  return Array.from({ length: Math.floor(samples.length / size) }, (_, stretch) =>
    measurePeakToPeak(samples.subarray(stretch * size, (stretch + 1) * size)),
  );
}
