/** From 1 kHz to 250 Hz is the commonest fall, and twice as quick without an inner loop. */
function averageFours(samples: Float64Array, means: Float64Array): Float64Array {
  for (let block = 0, index = 0; block < means.length; block++, index += 4) {
    means[block] = (samples[index] + samples[index + 1] + samples[index + 2] + samples[index + 3]) / 4;
  }
  return means;
}

/**
 * The mean of each whole block of `factor` samples: a quick, coarse fall in rate for measures of energy.
 * A block's mean belongs at its middle, (factor - 1) / 2 samples after its first.
 */
export function blockMeans(samples: Float64Array, factor: number): Float64Array {
  if (factor <= 1) return samples;
  const means = new Float64Array(Math.floor(samples.length / factor));
  if (factor === 4) return averageFours(samples, means);
  for (let block = 0, index = 0; block < means.length; block++) {
    let sum = 0;
    for (const end = index + factor; index < end; index++) sum += samples[index];
    means[block] = sum / factor;
  }
  return means;
}
