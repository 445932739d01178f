import { interpolateAt } from "./resample.ts";

/** Ensemble averaging and average beat subtraction, for a signal that repeats around known times. Units are samples. */

/** The samples from `first` to `last` that belong to the repeat at `centre`, which may lie between two samples. */
export interface Epoch {
  centre: number;
  first: number;
  last: number;
}

/** How far an epoch reaches to either side of its centre, at the most. */
export interface EpochReach {
  before: number;
  after: number;
}

/**
 * Adds `gain` times the source, read from the fractional index `position` on, to the target from `first` up to `end`.
 * It equals `interpolateAt` at each point, but every point has the same fraction, so the cubic is worked out once.
 */
export function addShifted(
  target: Float64Array,
  first: number,
  end: number,
  source: Float64Array,
  position: number,
  gain: number,
): void {
  const whole = Math.floor(position);
  const t = position - whole;
  const a = gain * 0.5 * t * (t * (2 - t) - 1);
  const b = gain * (1 + 0.5 * t * t * (3 * t - 5));
  const c = gain * 0.5 * t * (1 + t * (4 - 3 * t));
  const d = gain * 0.5 * t * t * (t - 1);
  for (let at = first, from = whole | 0; at < end; at++, from++) {
    target[at] +=
      from > 0 && from + 2 < source.length
        ? a * source[from - 1] + b * source[from] + c * source[from + 1] + d * source[from + 2]
        : gain * interpolateAt(source, from + t);
  }
}

/** Epochs that do not overlap. Of the samples between two close centres, the later takes `laterShare`. */
export function splitIntoEpochs(
  centres: readonly number[],
  length: number,
  { before, after }: EpochReach,
  laterShare: number,
): Epoch[] {
  const firsts = centres.map((centre, index) =>
    Math.ceil(centre - Math.min(before, laterShare * (centre - (centres[index - 1] ?? -length)))),
  );
  return centres.map((centre, index) => ({
    centre,
    first: Math.max(0, firsts[index]),
    last: Math.min(length - 1, Math.floor(centre + after), (firsts[index + 1] ?? length) - 1),
  }));
}

/** The mean of the epochs, aligned on their centres. A point that under `fewest` of them reach is shrunk towards zero. */
export function averageEpochs(
  signal: Float64Array,
  epochs: readonly Epoch[],
  { before, after }: EpochReach,
  fewest: number,
): Float64Array {
  const sums = new Float64Array(before + after + 1);
  const counts = new Float64Array(sums.length);
  for (const { centre, first, last } of epochs) {
    const start = Math.max(0, Math.floor(first - centre + before));
    const end = Math.min(sums.length, Math.ceil(last - centre + before + 1));
    addShifted(sums, start, end, signal, centre + start - before, 1);
    for (let at = start; at < end; at++) counts[at]++;
  }
  return sums.map((sum, at) => sum / Math.max(fewest, counts[at]));
}

/** Takes the average from each epoch, in place, which leaves what does not repeat. */
export function subtractAverage(
  signal: Float64Array,
  epochs: readonly Epoch[],
  average: Float64Array,
  { before }: EpochReach,
): void {
  for (const { centre, first, last } of epochs)
    addShifted(signal, first, last + 1, average, first - centre + before, -1);
}
