import { interpolateAt } from "../../../signal/resample.ts";
import { correlation } from "../../../signal/statistics.ts";
import type { Peak } from "../beats/r-peaks.ts";
import type { Band } from "../preprocess/bands.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";
import { spreadSample } from "../qrs/templates.ts";

export const RESIDUE = {
  /** A beat's P and T waves lie within this of its complex. */
  beforeSeconds: 0.28,
  afterSeconds: 0.48,
  /** Of the time between two close beats, the second owns this share. */
  laterShare: 0.35,
  /** The mean beat is made of at most this many; a point of it that fewer than the second reach is shrunk towards zero. */
  mostBeats: 48,
  fewestBeats: 5,
  /** The complex itself swells and shrinks with breathing, so it is left out of the measure. */
  complexSeconds: 0.072,
  /** So is all of a beat of another shape, from this long before to this long after. */
  oddBeforeSeconds: 0.15,
  oddAfterSeconds: 0.4,
  /** What is left of a large one dies away by then. */
  trailSeconds: 0.7,
  /** So are the ends, where the filters settle and a beat may be cut in two. */
  edgeSeconds: 0.15,
  /** Neighbouring odd beats that correlate this well are a run of one ventricular rhythm. */
  runCorrelation: 0.8,
  /** An odd beat that does not recur, and is this many times the height of those around, is an electrode's pop. */
  popHeight: 4,
  /** Muscle tremor fills the highest band long before it hides a beat. */
  highBandWeight: 0.5,
} as const;

const BEFORE = toSamples(RESIDUE.beforeSeconds);
const AFTER = toSamples(RESIDUE.afterSeconds);

/** The samples that each beat owns, around the centre of its complex. */
interface Stretch {
  centre: number;
  first: number;
  last: number;
}

function toStretches(peaks: readonly Peak[], length: number): Stretch[] {
  const centres = peaks.map(({ fit, complex }) => (fit ?? complex).time * TRACE.rateHz);
  const border = (index: number): number =>
    Math.max(
      centres[index] - BEFORE,
      centres[index] - RESIDUE.laterShare * (centres[index] - (centres[index - 1] ?? -length)),
    );
  return centres.map((centre, index) => ({
    centre,
    first: Math.max(0, Math.ceil(border(index))),
    last: Math.min(
      length - 1,
      Math.floor(centre + AFTER),
      index + 1 < centres.length ? Math.ceil(border(index + 1)) - 1 : length,
    ),
  }));
}

function meanStretch(signal: Float64Array, stretches: readonly Stretch[]): Float64Array {
  const sums = new Float64Array(BEFORE + AFTER + 1);
  const counts = new Float64Array(sums.length);
  for (const { centre, first, last } of stretches) {
    const end = Math.min(sums.length, last - centre + BEFORE + 1);
    for (let at = Math.max(0, Math.floor(first - centre + BEFORE)); at < end; at++) {
      sums[at] += interpolateAt(signal, centre + at - BEFORE);
      counts[at]++;
    }
  }
  return sums.map((sum, at) => sum / Math.max(RESIDUE.fewestBeats, counts[at]));
}

function around(signal: Float64Array, time: number): Float64Array {
  return signal.subarray(
    Math.max(0, toSamples(time - RESIDUE.oddBeforeSeconds)),
    toSamples(time + RESIDUE.oddBeforeSeconds),
  );
}

function rangeOf(values: Float64Array): number {
  return Math.max(...values) - Math.min(...values);
}

/** Noise throws up odd beats in crowds, each unlike the last. The heart's recur, or stand beside a usual beat. */
function isCredible(signal: Float64Array, peaks: readonly Peak[], index: number): boolean {
  const { fit, complex } = peaks[index];
  if (fit) return true;
  return (
    complex.height < RESIDUE.popHeight * Math.max(1, complex.level) &&
    [peaks[index - 1], peaks[index + 1]].some(
      (other) =>
        other &&
        (other.usual ||
          correlation(around(signal, other.time), around(signal, peaks[index].time)) >= RESIDUE.runCorrelation),
    )
  );
}

/**
 * What the beats do not explain, as a share of the usual QRS height; NaN where that cannot be known.
 * There must be a usual beat.
 */
export function measureResidue(
  bands: readonly Band[],
  peaks: readonly Peak[],
  ectopic: readonly boolean[],
): Float64Array {
  const [{ samples: low }, { samples: middle }, { samples: high }] = bands;
  const signal = new Float64Array(low.length);
  for (let at = 0; at < signal.length; at++) signal[at] = low[at] + middle[at] + RESIDUE.highBandWeight * high[at];
  const stretches = toStretches(peaks, signal.length);
  const usual = stretches.filter((_, index) => peaks[index].usual);
  const examples = spreadSample(usual, RESIDUE.mostBeats);
  const beat = meanStretch(signal, examples);
  const height = rangeOf(beat) * Math.max(1, RESIDUE.fewestBeats / usual.length);
  const sizes = stretches.map(({ centre }, index) =>
    ectopic[index] && peaks[index].fit ? rangeOf(around(signal, centre / TRACE.rateHz)) / height : 1,
  );
  const credible = peaks.map((_, index) => isCredible(signal, peaks, index));
  for (const { centre, first, last } of usual) {
    for (let at = first; at <= last; at++) signal[at] -= interpolateAt(beat, at - centre + BEFORE);
  }
  for (const [index, { centre }] of stretches.entries()) {
    if (!credible[index]) continue;
    // A large ventricular beat trails beyond what is left out, so its surroundings are measured against its own height.
    if (sizes[index] > 1) {
      const end = Math.min(signal.length, Math.round(centre) + toSamples(RESIDUE.trailSeconds));
      for (let at = Math.max(0, Math.round(centre) - BEFORE); at < end; at++) signal[at] /= sizes[index];
    }
    const before = toSamples(ectopic[index] ? RESIDUE.oddBeforeSeconds : RESIDUE.complexSeconds);
    const after = toSamples(ectopic[index] ? RESIDUE.oddAfterSeconds : RESIDUE.complexSeconds);
    signal.fill(Number.NaN, Math.max(0, Math.round(centre) - before), Math.max(0, Math.round(centre) + after + 1));
  }
  const edge = toSamples(RESIDUE.edgeSeconds);
  signal.fill(Number.NaN, 0, edge).fill(Number.NaN, -edge);
  for (let at = 0; at < signal.length; at++) signal[at] /= height;
  return signal;
}
