import type { Recording } from "../recording/recording.ts";
import { analyzeChest } from "./chest/analyze.ts";
import { analyzeCuff } from "./cuff/analyze.ts";
import type { Findings, Result } from "./result.ts";
import { type AnalysisOptions, weighRecording } from "./weigh.ts";

export { ANALYSIS_VERSION, type AnalysisOptions } from "./weigh.ts";

function analyzeSignals(recording: Recording, options: AnalysisOptions): Findings {
  return recording.kind === "cardiac" ? analyzeChest(recording, options.chest) : analyzeCuff(recording, options.cuff);
}

/** Judges a recording of either kind, by whichever of its signals are present. */
export function analyzeRecording(recording: Recording, options: AnalysisOptions = {}): Result {
  return weighRecording(recording, options, analyzeSignals);
}
