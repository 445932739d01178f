/** Peaks and crests are placed to about this many samples. */
const SLIDE_SAMPLES = 2;

/** Lin's concordance of two stretches, each less its mean: a correlation that also asks for the same size. */
function measureConcordance(
  left: Float64Array,
  leftFirst: number,
  right: Float64Array,
  rightFirst: number,
  length: number,
): number {
  const from = Math.max(0, -leftFirst, -rightFirst);
  const to = Math.min(length, left.length - leftFirst, right.length - rightFirst);
  let leftSum = 0;
  let rightSum = 0;
  let cross = 0;
  let power = 0;
  for (let at = from; at < to; at++) {
    const a = left[leftFirst + at];
    const b = right[rightFirst + at];
    leftSum += a;
    rightSum += b;
    cross += a * b;
    power += a * a + b * b;
  }
  const count = to - from;
  return (2 * (cross - (leftSum * rightSum) / count)) / (power - (leftSum ** 2 + rightSum ** 2) / count) || 0;
}

/** The best concordance, from -1 to 1, as the right stretch slides a little either way. */
export function slideToMatch(
  left: Float64Array,
  leftFirst: number,
  right: Float64Array,
  rightFirst: number,
  length: number,
): number {
  let best = -1;
  for (let first = rightFirst - SLIDE_SAMPLES; first <= rightFirst + SLIDE_SAMPLES; first++) {
    best = Math.max(best, measureConcordance(left, leftFirst, right, first, length));
  }
  return best;
}
