import { type Artifact, type Reason, toArtifacts } from "../result.ts";
import { condemnBeats, isMostlyLost, type LabelledBeat, labelEcgBeats } from "./beats/labels.ts";
import { measureQrsMiddle } from "./beats/placement.ts";
import { locatePeaks } from "./beats/r-peaks.ts";
import { findEvents, type PieceEvents } from "./events/detect.ts";
import { ecgReason, refuseTrace } from "./reasons.ts";
import { scoreQuality } from "./signal-quality/classifier.ts";
import { isCertain, scoreConfidence, showsHeartbeat } from "./signal-quality/confidence.ts";
import { measureQualityIndices } from "./signal-quality/indices.ts";

/** Times are in seconds from the piece's first sample. */
export interface PieceAnalysis extends PieceEvents {
  beats: LabelledBeat[];
  artifacts: Artifact[];
  /** From 0 to 1. From 0.5 its pulse and its rhythm can be trusted. */
  quality: number;
  /** Its pulse can be trusted whatever the quality. */
  isCertain?: boolean;
  qrsMiddleSeconds?: number;
  /** Set where it is unusable. No beat is then clean. */
  reason?: Reason;
}

/** Finds the beats and the dangerous rhythms in some minutes of one lead, and judges how far they can be believed. */
export function analyzePiece(samples: Float64Array, rateHz: number): PieceAnalysis {
  const whole = { start: 0, end: samples.length / rateHz };
  const refusal = refuseTrace(samples, rateHz);
  if (refusal) {
    const artifacts = whole.end > 0 && Number.isFinite(whole.end) ? toArtifacts(refusal.code, [whole]) : [];
    return { beats: [], artifacts, events: [], fastRhythms: [], rateCycles: [], quality: 0, reason: refusal };
  }

  const located = locatePeaks(samples, rateHz);
  const dangers = findEvents(located.trace, located.peaks);
  const { beats, artifacts, cleanPeaks } = labelEcgBeats(located);
  const refuse = (code: "no-heartbeat" | "ecg-too-noisy"): PieceAnalysis => ({
    ...condemnBeats(beats, artifacts, whole),
    ...dangers,
    quality: 0,
    reason: ecgReason(code),
  });
  if (!showsHeartbeat(located.peaks)) return refuse("no-heartbeat");

  const confidence = isMostlyLost(artifacts, whole) ? 0 : scoreConfidence(beats, whole.end);
  const quality = Math.min(confidence, scoreQuality(measureQualityIndices(located, beats)));
  const certainty = { isCertain: confidence >= 0.5 && isCertain(located, beats, whole.end) };
  if (quality < 0.5 && !showsHeartbeat(cleanPeaks)) return { ...refuse("ecg-too-noisy"), ...certainty };
  return { beats, artifacts, ...dangers, quality, ...certainty, qrsMiddleSeconds: measureQrsMiddle(located.peaks) };
}
