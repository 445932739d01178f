import type { MonitorFlag, Recording } from "../recording/recording.ts";
import type { ChestOptions } from "./chest/schema.ts";
import type { CuffOptions } from "./cuff/schema.ts";
import { applyMonitorFlags } from "./monitor/flags.ts";
import { holdsOnlySymptoms, SYMPTOMS_ONLY } from "./monitor/symptoms-only.ts";
import { analysisChecksReported, judgeUncheckedNumbers } from "./monitor/unchecked.ts";
import { noteCutShort, noteUnreadFields } from "./monitor/unread.ts";
import { type Findings, nothingMeasured, type Result } from "./result.ts";

/** Raise this whenever a release can give another result for the same file. */
export const ANALYSIS_VERSION = 3;

export interface AnalysisOptions {
  cuff?: CuffOptions;
  chest?: ChestOptions;
  /** Flags that this model of monitor raises too freely. */
  ignoreFlags?: readonly MonitorFlag[];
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

/** Judges the signals, and then weighs what the device said of its own reading. */
export function weighRecording(
  recording: Recording,
  options: AnalysisOptions,
  analyzeSignals: (recording: Recording, options: AnalysisOptions) => Findings,
): Result {
  if (holdsOnlySymptoms(recording)) return toResult(recording, nothingMeasured("unverified", SYMPTOMS_ONLY));
  const result = analysisChecksReported(recording)
    ? toResult(recording, analyzeSignals(recording, options))
    : judgeUncheckedNumbers(toResult(recording, analyzeSignals({ ...recording, reported: undefined }, options)));
  return noteCutShort(noteUnreadFields(applyMonitorFlags(result, options.ignoreFlags)), recording);
}
