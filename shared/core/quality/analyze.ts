import type { MonitorFlag, Recording } from "../recording/recording.ts";
import { analyzeChest } from "./chest/analyze.ts";
import type { ChestOptions } from "./chest/schema.ts";
import { analyzeCuff } from "./cuff/analyze.ts";
import type { CuffOptions } from "./cuff/schema.ts";
import { applyMonitorFlags } from "./monitor/flags.ts";
import { holdsOnlySymptoms, SYMPTOMS_ONLY } from "./monitor/symptoms-only.ts";
import { analysisChecksReported, judgeUncheckedNumbers } from "./monitor/unchecked.ts";
import { noteCutShort, noteUnreadFields } from "./monitor/unread.ts";
import { type Findings, nothingMeasured, type Result } from "./result.ts";

/** Raise this whenever a release can give another result for the same file. */
export const ANALYSIS_VERSION = 2;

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

function analyzeSignals(recording: Recording, options: AnalysisOptions): Findings {
  return recording.kind === "cardiac" ? analyzeChest(recording, options.chest) : analyzeCuff(recording, options.cuff);
}

/** Judges the signals, and then weighs what the device said of its own reading. */
export function analyzeRecording(recording: Recording, options: AnalysisOptions = {}): Result {
  if (holdsOnlySymptoms(recording)) return toResult(recording, nothingMeasured("unverified", SYMPTOMS_ONLY));
  const result = analysisChecksReported(recording)
    ? toResult(recording, analyzeSignals(recording, options))
    : judgeUncheckedNumbers(toResult(recording, analyzeSignals({ ...recording, reported: undefined }, options)));
  return noteCutShort(noteUnreadFields(applyMonitorFlags(result, options.ignoreFlags)), recording);
}
