import type { Channel } from "../../recording/recording.ts";
import { shiftSpans } from "../../signal/spans.ts";
import { type Artifact, type Reason, type Rhythm, toArtifacts, type Verdict } from "../result.ts";
import { classifyRhythm } from "../rhythm.ts";
import { condemnBeats, type EcgBeat, isMostlyLost, labelEcgBeats } from "./beats/labels.ts";
import { measureQrsMiddle } from "./beats/placement.ts";
import { measureNoisyPulse, measurePulse } from "./beats/pulse.ts";
import { locatePeaks } from "./beats/r-peaks.ts";
import { type EcgEvent, type FastRhythm, findEvents } from "./events/detect.ts";
import { prepareEcgTrace } from "./preprocess/trace.ts";
import { ecgReason, refuseTrace } from "./reasons.ts";
import { isHeartbeat, scoreQuality, showsHeartbeat } from "./signal-quality/classifier.ts";
import { measureQualityIndices } from "./signal-quality/indices.ts";

export type { EcgBeat };

export interface EcgAnalysis {
  beats: EcgBeat[];
  artifacts: Artifact[];
  rhythm: Rhythm;
  /** Beats a minute. It is given even where it is not trusted, unless the peaks are plainly noise. */
  pulse?: number;
  /** The rhythm is `unverified` where a good trace has too few beats to judge it. */
  trust: { pulse: Verdict; rhythm: Verdict };
  /** From 0 to 1, and under 0.5 just when the pulse is not trusted. */
  quality: number;
  /** Why the pulse is not trusted. It is `reason` where that is set. */
  doubt?: Reason;
  /** Stretches of a dangerous rhythm, listed however noisy the rest is. */
  events: EcgEvent[];
  /** Stretches of a fast rhythm that the clean, usual beats do not account for, such as ventricular tachycardia. */
  fastRhythms: FastRhythm[];
  /** From the R peak to the middle of the usual complex's energy, which unlike the peak cannot leap from R to S. */
  qrsMiddleSeconds?: number;
  /** Set where the trace is unusable. No beat is then clean. */
  reason?: Reason;
}

type Judgement = Pick<EcgAnalysis, "trust" | "quality" | "doubt">;

function distrust(doubt: Reason, quality = 0): Judgement {
  return { trust: { pulse: "unreliable", rhythm: "unreliable" }, quality, doubt };
}

function decideTrust(quality: number, rhythm: Rhythm): Judgement {
  if (quality < 0.5) return distrust(ecgReason("ecg-noise"), quality);
  return { trust: { pulse: "reliable", rhythm: rhythm === "unknown" ? "unverified" : "reliable" }, quality };
}

/** The analysis of an ECG that is absent, or cannot be searched for beats. */
export function refuseEcg(reason: Reason): EcgAnalysis {
  return { beats: [], artifacts: [], events: [], fastRhythms: [], rhythm: "unknown", reason, ...distrust(reason) };
}

function analyzeSamples(samples: Float64Array, rateHz: number): EcgAnalysis {
  const whole = { start: 0, end: samples.length / rateHz };
  const refusal = refuseTrace(samples, rateHz);
  if (refusal) {
    const artifacts = whole.end > 0 && Number.isFinite(whole.end) ? toArtifacts(refusal.code, [whole]) : [];
    return { ...refuseEcg(refusal), artifacts };
  }

  const trace = prepareEcgTrace(samples, rateHz);
  const located = locatePeaks(trace);
  const { peaks } = located;
  const dangers = findEvents(trace, peaks);
  const { beats, artifacts, cleanPeaks, cleanIntervals, recordedIntervals } = labelEcgBeats(trace, located);

  // Whatever passed for clean may be too little, or too unlike a heartbeat, to be believed.
  if (!isHeartbeat(cleanPeaks, peaks)) {
    const pulse = measureNoisyPulse(recordedIntervals);
    const hasHeartbeat = showsHeartbeat(peaks, pulse !== undefined);
    return {
      ...refuseEcg(ecgReason(hasHeartbeat ? "ecg-too-noisy" : "no-heartbeat")),
      ...condemnBeats(beats, artifacts, whole),
      ...dangers,
      ...(hasHeartbeat && pulse && { pulse }),
    };
  }

  const rhythm = classifyRhythm(cleanIntervals);
  const cleanPulse = measurePulse(beats, cleanIntervals, rhythm);
  const pulse = cleanPulse ?? measureNoisyPulse(recordedIntervals);
  const isJudged = cleanPulse !== undefined && !isMostlyLost(artifacts, whole);
  const quality = isJudged ? scoreQuality(measureQualityIndices(trace, located, cleanIntervals)) : 0;
  return {
    beats,
    artifacts,
    rhythm,
    ...(pulse && { pulse }),
    ...decideTrust(quality, rhythm),
    ...dangers,
    qrsMiddleSeconds: measureQrsMiddle(cleanPeaks),
  };
}

/** Finds the beats of one ECG lead, says which can be trusted, and judges the rhythm from those. */
export function analyzeEcg({ samples, rateHz, offsetSeconds = 0 }: Channel): EcgAnalysis {
  const { beats, artifacts, events, fastRhythms, ...rest } = analyzeSamples(samples, rateHz);
  return {
    beats: beats.map((beat) => ({ ...beat, time: beat.time + offsetSeconds })),
    artifacts: shiftSpans(artifacts, offsetSeconds).sort((a, b) => a.start - b.start),
    events: shiftSpans(events, offsetSeconds),
    fastRhythms: shiftSpans(fastRhythms, offsetSeconds),
    ...rest,
  };
}
