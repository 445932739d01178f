import type { Recording } from "../recording/recording.ts";
import { analyzeChest } from "./chest/analyze.ts";
import type { ChestOptions } from "./chest/schema.ts";
import { analyzeCuff } from "./cuff/analyze.ts";
import type { CuffOptions } from "./cuff/schema.ts";
import type { Findings, Result } from "./result.ts";

/** Raise this whenever a release can give another result for the same file. */
export const ANALYSIS_VERSION = 1;

export interface AnalysisOptions {
  cuff?: CuffOptions;
  chest?: ChestOptions;
}

export function toResult({ kind, reported, symptoms }: Recording, findings: Findings): Result {
  return {
    kind,
    ...findings,
    ...(reported && { reported }),
    ...(symptoms && { symptoms }),
    analysisVersion: ANALYSIS_VERSION,
  };
}

export function analyzeRecording(recording: Recording, options: AnalysisOptions = {}): Result {
  const findings =
    recording.kind === "cardiac" ? analyzeChest(recording, options.chest) : analyzeCuff(recording, options.cuff);
  return toResult(recording, findings);
}
