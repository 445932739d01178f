/** The library: reading, judging and triage with no AWS, clock or environment. Every name here is a promise. */

export { readBluetoothMeasurement } from "./core/formats/bluetooth/measurement.ts";
export { TableError } from "./core/formats/csv/errors.ts";
export { readReadingsCsv } from "./core/formats/logs/csv.ts";
export {
  LOG_FIELDS,
  type Log,
  type LogColumn,
  type LogField,
  type LogOptions,
  type LogProblem,
} from "./core/formats/logs/log.ts";
export { readLog } from "./core/formats/logs/read.ts";
export { readRecording } from "./core/formats/read.ts";
export { readWfdbAnnotations } from "./core/formats/wfdb/annotations.ts";
export { type WriteOptions, writeRecording } from "./core/formats/write.ts";
export { ANALYSIS_VERSION, type AnalysisOptions, analyzeRecording } from "./core/quality/analyze.ts";
export { scoreLabelledBeats, sweepPercentiles } from "./core/quality/chest/motion/roc.ts";
export { type ChestDetails, type ChestOptions, chestOptionsSchema } from "./core/quality/chest/schema.ts";
export { type CountedReading, chooseReading } from "./core/quality/counted-reading.ts";
export { learnUsualOffset } from "./core/quality/cuff/offset.ts";
export {
  type CuffDetails,
  type CuffMethod,
  type CuffOptions,
  cuffOptionsSchema,
  type Offset,
  type UsualOffset,
} from "./core/quality/cuff/schema.ts";
export { analyzeEcg, type EcgAnalysis, type EcgBeat } from "./core/quality/ecg/analyze.ts";
export { findRPeaks } from "./core/quality/ecg/beats/r-peaks.ts";
export { assessPosture } from "./core/quality/posture/analyze.ts";
export { crossValidate, sessionFeatures, TrainingError, trainTouchModel } from "./core/quality/posture/model/train.ts";
export {
  type Artifact,
  type Beat,
  type Measure,
  type Measurements,
  type Reason,
  type Result,
  type Rhythm,
  type RhythmEvent,
  resultSchema,
  type Trust,
  type Verdict,
} from "./core/quality/result.ts";
export { classifyRhythm } from "./core/quality/rhythm.ts";
export { trustIn } from "./core/quality/trust.ts";
export { RecordingError } from "./core/recording/errors.ts";
export { type Hints, hintsSchema } from "./core/recording/hints.ts";
export { LIMITS } from "./core/recording/limits.ts";
export { POSSIBLE_VALUES } from "./core/recording/possible-values.ts";
export type { Channel, ChannelType, Kind, Recording, Reported, Unit } from "./core/recording/recording.ts";
export { bandPass, type FilterOrder, highPass, lowPass } from "./core/signal/filter.ts";
export { fillGaps } from "./core/signal/gaps.ts";
export { resample } from "./core/signal/resample.ts";
export type { Span } from "./core/signal/spans.ts";
export { type Alert, alertSchema } from "./core/triage/alerts/alert.ts";
export { DEFAULT_POLICY, type PolicyOverrides, policyOverridesSchema, resolvePolicy } from "./core/triage/policy.ts";
export { type PastReading, type ReplayedAlert, type ReplayOptions, replay } from "./core/triage/replay.ts";
export type { Policy } from "./core/triage/rules/rule.ts";
export type { Severity } from "./core/triage/rules/severity.ts";
export { type ChestSimulation, simulateChest } from "./simulate/chest/chest.ts";
export type { SimulatedEpisode } from "./simulate/chest/episodes.ts";
export { type CuffSimulation, simulateCuff } from "./simulate/cuff/cuff.ts";
export { type EcgSimulation, simulateEcg } from "./simulate/ecg.ts";
export { type PostureSimulation, simulatePosture } from "./simulate/posture/posture.ts";
