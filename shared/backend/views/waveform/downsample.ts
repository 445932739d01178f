/**
 * Picks at most `points` of the samples from `first` up to but not including `end`, and gives their indices in order.
 * Each of `points / 2` equal buckets keeps its lowest and highest sample, so no peak is lost or flattened.
 * A bucket whose samples are all missing keeps one of them, so that the gap still shows.
 */
export function pickPeakIndices(samples: Float64Array, first: number, end: number, points: number): number[] {
  const length = Math.max(0, end - first);
  if (length <= points) return Array.from({ length }, (_, at) => first + at);
  const buckets = Math.floor(points / 2);
  const picked: number[] = [];
  for (let bucket = 0; bucket < buckets; bucket++) {
    const start = first + Math.floor((bucket * length) / buckets);
    const stop = first + Math.floor(((bucket + 1) * length) / buckets);
    let lowest = start;
    while (lowest < stop - 1 && Number.isNaN(samples[lowest])) lowest++;
    let highest = lowest;
    for (let index = lowest + 1; index < stop; index++) {
      if (samples[index] < samples[lowest]) lowest = index;
      else if (samples[index] > samples[highest]) highest = index;
    }
    picked.push(Math.min(lowest, highest));
    if (lowest !== highest) picked.push(Math.max(lowest, highest));
  }
  return picked;
}
