import type { Channel } from "../../recording/recording.ts";
import { joinSpans, shiftSpans } from "../../signal/spans.ts";
import { median } from "../../signal/statistics.ts";
import { type Artifact, type Reason, type Rhythm, toArtifacts, type Verdict } from "../result.ts";
import { classifyRhythm } from "../rhythm.ts";
import { findEctopy } from "./beats/ectopy.ts";
import { findFalseBeats } from "./beats/false-beats.ts";
import { type EcgBeat, isClean, labelBeats, listCleanIntervals } from "./beats/labels.ts";
import { measureNoisyPulse, measurePulse } from "./beats/pulse.ts";
import { locatePeaks, type RPeak } from "./beats/r-peaks.ts";
import { type EcgEvent, type FastRhythm, findEvents } from "./events/detect.ts";
import { prepareTrace } from "./preprocess/trace.ts";
import { locateEnergyCentre } from "./qrs/templates.ts";
import { ecgReason, refuseTrace } from "./reasons.ts";
import { findArtifacts } from "./signal-quality/artifacts.ts";
import { isHeartbeat } from "./signal-quality/heartbeat.ts";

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

/** Beats of one shape all have their peak at the same place in it, so a few will do. */
function measureQrsMiddle(usual: readonly RPeak[]): number {
  return median(
    usual.slice(0, 3).flatMap(({ time, fit }) => (fit ? fit.time + locateEnergyCentre(fit.template) - time : [])),
  );
}

const distrust = (doubt: Reason) =>
  ({ trust: { pulse: "unreliable", rhythm: "unreliable" }, quality: 0, doubt }) as const;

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
  const trace = prepareTrace(samples, rateHz);
  const { bands, peaks } = locatePeaks(trace);
  const dangers = findEvents(trace, peaks);
  const ectopic = findEctopy(peaks);
  const artifacts = findArtifacts(trace, bands, peaks, ectopic);
  const beats = labelBeats(peaks, ectopic, artifacts);
  const clean = peaks.filter((_, index) => isClean(beats[index]));
  const falseBeats = findFalseBeats(
    peaks,
    beats.map(({ detectors }) => detectors),
  );
  const isTrue = (_: EcgBeat, index: number): boolean => !falseBeats.has(index);
  if (isHeartbeat(clean, peaks)) {
    const usual = clean.filter((peak) => peak.usual);
    const intervals = listCleanIntervals(beats, artifacts);
    const rhythm = classifyRhythm(intervals);
    const pulse = measurePulse(beats, intervals, rhythm);
    const lostSeconds = joinSpans(artifacts).reduce((sum, { start, end }) => sum + end - start, 0);
    const quality = Math.min(clean.length / peaks.length, 1 - lostSeconds / whole.end);
    return {
      pulse: pulse ?? measureNoisyPulse(beats.filter(isTrue)),
      ...(pulse && quality >= 0.5
        ? { quality, trust: { pulse: "reliable", rhythm: rhythm === "unknown" ? "unverified" : "reliable" } }
        : distrust(ecgReason("ecg-noise"))),
      beats: beats.filter(isTrue),
      artifacts,
      rhythm,
      ...dangers,
      qrsMiddleSeconds: measureQrsMiddle(usual),
    };
  }
  // Whatever passed for clean is too little, or too unlike a heartbeat, to be believed.
  const everywhere = [
    ...artifacts.filter(({ detector }) => detector !== "ecg-noise"),
    ...toArtifacts("ecg-noise", [whole]),
  ];
  const reason = ecgReason(isHeartbeat(peaks, peaks) ? "ecg-too-noisy" : "no-heartbeat");
  return {
    beats: labelBeats(peaks, ectopic, everywhere).filter(isTrue),
    artifacts: everywhere,
    rhythm: "unknown",
    ...dangers,
    reason,
    pulse: reason.code === "ecg-too-noisy" ? measureNoisyPulse(beats.filter(isTrue)) : undefined,
    ...distrust(reason),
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
