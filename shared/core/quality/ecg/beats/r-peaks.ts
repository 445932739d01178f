import { type QrsBand, splitBands } from "../preprocess/bands.ts";
import { type EcgTrace, prepareEcgTrace } from "../preprocess/trace.ts";
import { detectComplexes } from "../qrs/detect.ts";
import type { QrsComplex, TemplateFit } from "../qrs/templates.ts";
import { refuseTrace } from "../reasons.ts";
import { classifyMorphology } from "./morphology.ts";
import { placePeaks } from "./placement.ts";

/** The two slopes of one very wide complex can both be detected, and then lead to peaks closer than this. */
const SAME_BEAT_SECONDS = 0.18;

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
  bands: QrsBand[];
  peaks: RPeak[];
  /** The times that Pan and Tompkins's rules gave, before the review. */
  firstGuess: number[];
}

export function locatePeaks(trace: EcgTrace): LocatedPeaks {
  const bands = splitBands(trace.samples);
  const { complexes, paced, firstGuess } = detectComplexes(trace, bands);
  if (complexes.length === 0) return { bands, peaks: [], firstGuess };
  const { usual, fits } = classifyMorphology(bands, complexes, paced);
  const peaks: RPeak[] = [];
  for (const [index, time] of placePeaks(trace, complexes, fits).entries()) {
    const peak = { time, complex: complexes[index], fit: fits[index], usual: fits[index]?.template === usual };
    const last = peaks.at(-1);

    if (!last || time - last.time >= SAME_BEAT_SECONDS) peaks.push(peak);
    else if (peak.complex.fit.correlation > last.complex.fit.correlation && time > last.time)
      peaks[peaks.length - 1] = peak;
  }
  return { bands, peaks, firstGuess };
}

/**
 * The times of the R peaks, in seconds from the first sample. NaN is a missing sample, and any unit will do.
 * In heavy noise some will be wrong: `analyzeEcg` says which to trust.
 */
export function findRPeaks(samples: Float64Array, rateHz: number): number[] {
  if (refuseTrace(samples, rateHz)) return [];
  return locatePeaks(prepareEcgTrace(samples, rateHz)).peaks.map(({ time }) => time);
}
