import { createSpanFinder, joinSpans, type Span } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { measureRange } from "./range.ts";

/** From the lengths of the heart's waves, but for the two shares, which were set by hand on `sternum-3axis` and `cinc2016`. */
export const FAULTS = {
  /** A shorter gap is bridged without harm. */
  gapSeconds: 0.015,
  /** Longer than any QRS complex: an R wave that only touches the amplifier's limit is still timed well. */
  saturatedSeconds: 0.2,
  /** No wave rests this long on its very top unless it is cut off. */
  clippedSeconds: 0.05,
  /** A sample within this share of the range from either end of it is at the limit. */
  limitShare: 0.002,
  /** An end of the range that lies within this share of the mean is the baseline, and no limit. */
  baselineShare: 0.15,
  /** Even a coarse, noiseless trace moves within this time, if the heart beats 30 times a minute. */
  flatSeconds: 2,
} as const;

function keepLasting(spans: readonly Span[], seconds: number, detector: string): Artifact[] {
  return toArtifacts(
    detector,
    spans.filter(({ start, end }) => end - start >= seconds),
  );
}

function findOutside(samples: Float64Array, rateHz: number, floor: number, ceiling: number): Span[] {
  const spans: Span[] = [];
  for (let index = 0; index < samples.length; index++) {
    if (samples[index] >= floor && samples[index] <= ceiling) continue;
    const start = index;
    while (index < samples.length && (samples[index] < floor || samples[index] > ceiling)) index++;
    spans.push({ start: start / rateHz, end: index / rateHz });
  }
  return spans;
}

/** The spans in which the samples lie at either end of their range. */
function findAtLimit(samples: Float64Array, rateHz: number): Span[] {
  const { lowest, highest, centre } = measureRange(samples);
  const range = highest - lowest;
  const floor = centre - lowest > FAULTS.baselineShare * range ? lowest + FAULTS.limitShare * range : lowest;
  const ceiling = highest - centre > FAULTS.baselineShare * range ? highest - FAULTS.limitShare * range : highest;
  return findOutside(samples, rateHz, floor, ceiling);
}

/** A flat stretch is long, so it is enough to start from samples that lie its length apart. */
function findFlat(samples: Float64Array, rateHz: number): Span[] {
  const fewest = Math.ceil(FAULTS.flatSeconds * rateHz);
  const spans: Span[] = [];
  for (let probe = 0; probe < samples.length; probe += fewest) {
    let [start, end] = [probe, probe + 1];
    while (start > 0 && samples[start - 1] === samples[probe]) start--;
    while (end < samples.length && samples[end] === samples[probe]) end++;
    if (end - start < fewest) continue;
    spans.push({ start: start / rateHz, end: end / rateHz });
    probe = end - 1;
  }
  return spans;
}

export interface Faults {
  /** Where the recorder gave no ECG: missing samples, an amplifier at its limit, or a line that does not move. */
  faults: Artifact[];
  /** Where a wave is cut off, which may be harmless. */
  clips: Span[];
}

export function findFaults(bridged: Float64Array, rateHz: number, gaps: readonly Span[]): Faults {
  const missing = keepLasting(gaps, FAULTS.gapSeconds, "ecg-gap");
  const atLimit = findAtLimit(bridged, rateHz);
  const saturated = keepLasting(atLimit, FAULTS.saturatedSeconds, "ecg-saturation");
  const isExplained = createSpanFinder(joinSpans([...missing, ...saturated]));
  const flat = findFlat(bridged, rateHz).filter(({ start, end }) => !isExplained((start + end) / 2));
  return {
    faults: [...missing, ...saturated, ...toArtifacts("ecg-flat", flat)],
    clips: atLimit.filter(({ start, end }) => end - start >= FAULTS.clippedSeconds),
  };
}
