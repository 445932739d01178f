import { averageEpochs, splitIntoEpochs, subtractAverage } from "../../../signal/ensemble-average.ts";
import { correlation } from "../../../signal/statistics.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import { sampleEvenly } from "../beats/templates.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import { measurePeakToPeak } from "../preprocess/range.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";

/** The durations are those of the heart's waves. The rest were set by hand on `mitdb` and `ecg-artifacts`. */
export const RESIDUAL = {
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

const REACH = { before: toSamples(RESIDUAL.beforeSeconds), after: toSamples(RESIDUAL.afterSeconds) };

function cutComplex(signal: Float64Array, time: number): Float64Array {
  return signal.subarray(
    Math.max(0, toSamples(time - RESIDUAL.oddBeforeSeconds)),
    toSamples(time + RESIDUAL.oddBeforeSeconds),
  );
}

/** Noise throws up odd beats in crowds, each unlike the last. The heart's recur, or stand beside a usual beat. */
function isCredible(signal: Float64Array, peaks: readonly RPeak[], index: number): boolean {
  const { fit, complex } = peaks[index];
  if (fit) return true;
  return (
    complex.height < RESIDUAL.popHeight * Math.max(1, complex.level) &&
    [peaks[index - 1], peaks[index + 1]].some(
      (other) =>
        other &&
        (other.usual ||
          correlation(cutComplex(signal, other.time), cutComplex(signal, peaks[index].time)) >=
            RESIDUAL.runCorrelation),
    )
  );
}

/**
 * What the beats do not explain, as a share of the usual QRS height; NaN where that cannot be known.
 * There must be a usual beat.
 */
export function measureResidual(
  bands: readonly QrsBand[],
  peaks: readonly RPeak[],
  ectopic: readonly boolean[],
): Float64Array {
  const [{ samples: low }, { samples: middle }, { samples: high }] = bands;
  const signal = new Float64Array(low.length);
  for (let at = 0; at < signal.length; at++) signal[at] = low[at] + middle[at] + RESIDUAL.highBandWeight * high[at];
  const centres = peaks.map(({ fit, complex }) => (fit ?? complex).time * TRACE.rateHz);
  const epochs = splitIntoEpochs(centres, signal.length, REACH, RESIDUAL.laterShare);
  const usual = epochs.filter((_, index) => peaks[index].usual);
  const examples = sampleEvenly(usual, RESIDUAL.mostBeats);
  const beat = averageEpochs(signal, examples, REACH, RESIDUAL.fewestBeats);
  const height = measurePeakToPeak(beat) * Math.max(1, RESIDUAL.fewestBeats / usual.length);
  const sizes = epochs.map(({ centre }, index) =>
    ectopic[index] && peaks[index].fit ? measurePeakToPeak(cutComplex(signal, centre / TRACE.rateHz)) / height : 1,
  );
  const credible = peaks.map((_, index) => isCredible(signal, peaks, index));
  subtractAverage(signal, usual, beat, REACH);
  for (const [index, { centre }] of epochs.entries()) {
    if (!credible[index]) continue;
    // A large ventricular beat trails beyond what is left out, so its surroundings are measured against its own height.
    if (sizes[index] > 1) {
      const end = Math.min(signal.length, Math.round(centre) + toSamples(RESIDUAL.trailSeconds));
      for (let at = Math.max(0, Math.round(centre) - REACH.before); at < end; at++) signal[at] /= sizes[index];
    }
    const before = toSamples(ectopic[index] ? RESIDUAL.oddBeforeSeconds : RESIDUAL.complexSeconds);
    const after = toSamples(ectopic[index] ? RESIDUAL.oddAfterSeconds : RESIDUAL.complexSeconds);
    signal.fill(Number.NaN, Math.max(0, Math.round(centre) - before), Math.max(0, Math.round(centre) + after + 1));
  }
  const edge = toSamples(RESIDUAL.edgeSeconds);
  signal.fill(Number.NaN, 0, edge).fill(Number.NaN, -edge);
  const scale = 1 / height;
  for (let at = 0; at < signal.length; at++) signal[at] *= scale;
  return signal;
}
