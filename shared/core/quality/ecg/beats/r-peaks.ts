import { cutIntoPieces, stitchBeats } from "../pieces.ts";
import { type QrsBand, splitBands } from "../preprocess/bands.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { refuseTrace } from "../reasons.ts";
import { DETECTION, type Detection } from "./detect.ts";
import { classifyMorphology } from "./morphology.ts";
import { placePeaks } from "./placement.ts";
import { readTrace } from "./read-trace.ts";
import { listCandidates, reviewCandidates } from "./review.ts";
import type { QrsComplex, TemplateFit } from "./templates.ts";

export interface RPeak {
  /** The R peak, in seconds from the first sample. */
  time: number;
  complex: QrsComplex;
  /** Undefined for a beat like no other. */
  fit: TemplateFit | undefined;
  /** Of the recording's usual shape. */
  usual: boolean;
}

export interface LocatedPeaks {
  trace: EcgTrace;
  bands: QrsBand[];
  peaks: RPeak[];
  /** What the network thought might be a beat, and passed over. */
  rivals: Detection[];
}

/** The network finds the beats. Each is then timed by the mean of those that share its shape. */
export function locatePeaks(samples: Float64Array, rateHz: number): LocatedPeaks {
  const read = readTrace(samples, rateHz);
  const { trace } = read;
  const bands = splitBands(trace.samples);
  const { beats: complexes, rivals } = reviewCandidates(listCandidates(read, bands));
  if (complexes.length === 0) return { trace, bands, peaks: [], rivals };
  const { usual, fits } = classifyMorphology(bands, complexes);
  const peaks: RPeak[] = [];
  for (const [index, time] of placePeaks(trace, complexes, fits).entries()) {
    const peak = { time, complex: complexes[index], fit: fits[index], usual: fits[index]?.template === usual };
    const last = peaks.at(-1);
    // The two slopes of one very wide complex can both be detected, and then lead to one peak.
    if (!last || time - last.time >= DETECTION.refractorySeconds / 2) peaks.push(peak);
  }
  return { trace, bands, peaks, rivals };
}

/**
 * The times of the R peaks, in seconds from the first sample. NaN is a missing sample, and any unit will do.
 * In heavy noise some will be wrong: `analyzeEcg` says which to trust.
 */
export function findRPeaks(samples: Float64Array, rateHz: number): number[] {
  const pieces = cutIntoPieces(samples, rateHz).map((piece) => {
    const peaks = refuseTrace(piece.samples, rateHz) ? [] : locatePeaks(piece.samples, rateHz).peaks;
    return { ...piece, beats: peaks.map(({ time }) => ({ time })) };
  });
  return stitchBeats(pieces).map(({ time }) => time);
}
