import type { Channel } from "../../recording/recording.ts";
import { joinSpans, shiftSpans } from "../../signal/spans.ts";
import { median } from "../../signal/statistics.ts";
import { type Artifact, type Reason, type Rhythm, toArtifacts } from "../result.ts";
import { classifyRhythm } from "../rhythm.ts";
import { findEctopy } from "./beats/ectopy.ts";
import { findFalseBeats } from "./beats/false-beats.ts";
import { locatePeaks, type RPeak } from "./beats/r-peaks.ts";
import { createSpanFinder } from "./preprocess/faults.ts";
import { prepareTrace } from "./preprocess/trace.ts";
import { locateEnergyCentre } from "./qrs/templates.ts";
import { ecgReason, refuseTrace } from "./reasons.ts";
import { type FastRhythm, findFastRhythms } from "./rhythm/fast-rhythm.ts";
import { ARTIFACTS, findArtifacts } from "./signal-quality/artifacts.ts";
import { isHeartbeat } from "./signal-quality/heartbeat.ts";

export interface EcgBeat {
  /** The R peak, in seconds from the recording's start. */
  time: number;
  /** Premature, or of another shape than the recording's usual beat. That alone is no artifact. */
  ectopic: boolean;
  /** What spoils the ECG around this beat; empty where it is clean. */
  detectors: string[];
}

export interface EcgAnalysis {
  beats: EcgBeat[];
  artifacts: Artifact[];
  rhythm: Rhythm;
  /** Stretches of a fast rhythm that the clean, usual beats do not account for, such as ventricular tachycardia. */
  fastRhythms: FastRhythm[];
  /** From the R peak to the middle of the usual complex's energy, which unlike the peak cannot leap from R to S. */
  qrsMiddleSeconds?: number;
  /** Set where the trace is unusable. No beat is then clean. */
  reason?: Reason;
}

function labelBeats(peaks: readonly RPeak[], ectopic: readonly boolean[], artifacts: readonly Artifact[]): EcgBeat[] {
  const reach = ARTIFACTS.beatReachSeconds;
  const finders = [...new Set(artifacts.map(({ detector }) => detector))].map((name) => ({
    name,
    touches: createSpanFinder(joinSpans(artifacts.filter(({ detector }) => detector === name))),
  }));
  return peaks.map(({ time }, index) => {
    const detectors = finders.filter(({ touches }) => touches(time - reach, time + reach)).map(({ name }) => name);
    // In noise, an odd shape or an early time is no evidence about the heart.
    return { time, ectopic: ectopic[index] && detectors.length === 0, detectors };
  });
}

/** The intervals between neighbouring clean beats, with nothing between them that could hide a third. */
function listCleanIntervals(beats: readonly EcgBeat[], artifacts: readonly Artifact[]): number[] {
  const touches = createSpanFinder(joinSpans(artifacts));
  return beats.slice(1).flatMap((beat, index) => {
    const before = beats[index];
    const clean = before.detectors.length + beat.detectors.length === 0 && !touches(before.time, beat.time);
    return clean ? [beat.time - before.time] : [];
  });
}

/** Beats of one shape all have their peak at the same place in it, so a few will do. */
function measureQrsMiddle(usual: readonly RPeak[]): number {
  return median(
    usual.slice(0, 3).flatMap(({ time, fit }) => (fit ? fit.time + locateEnergyCentre(fit.template) - time : [])),
  );
}

function analyzeSamples(samples: Float64Array, rateHz: number): EcgAnalysis {
  const whole = { start: 0, end: samples.length / rateHz };
  const refusal = refuseTrace(samples, rateHz);
  if (refusal) {
    const artifacts = whole.end > 0 && Number.isFinite(whole.end) ? toArtifacts(refusal.code, [whole]) : [];
    return { beats: [], artifacts, fastRhythms: [], rhythm: "unknown", reason: refusal };
  }
  const trace = prepareTrace(samples, rateHz);
  const { bands, peaks } = locatePeaks(trace);
  const ectopic = findEctopy(peaks);
  const artifacts = findArtifacts(trace, bands, peaks, ectopic);
  const beats = labelBeats(peaks, ectopic, artifacts);
  const clean = peaks.filter((_, index) => beats[index].detectors.length === 0);
  const falseBeats = findFalseBeats(
    peaks,
    beats.map(({ detectors }) => detectors),
  );
  const isTrue = (_: EcgBeat, index: number): boolean => !falseBeats.has(index);
  if (isHeartbeat(clean, peaks)) {
    const usual = clean.filter((peak) => peak.usual);
    return {
      beats: beats.filter(isTrue),
      artifacts,
      rhythm: classifyRhythm(listCleanIntervals(beats, artifacts)),
      fastRhythms: findFastRhythms(
        trace.samples,
        usual.map(({ time }) => time),
      ),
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
    fastRhythms: findFastRhythms(trace.samples, []),
    reason,
  };
}

/** Finds the beats of one ECG lead, says which can be trusted, and judges the rhythm from those. */
export function analyzeEcg({ samples, rateHz, offsetSeconds = 0 }: Channel): EcgAnalysis {
  const { beats, artifacts, fastRhythms, ...rest } = analyzeSamples(samples, rateHz);
  return {
    beats: beats.map((beat) => ({ ...beat, time: beat.time + offsetSeconds })),
    artifacts: shiftSpans(artifacts, offsetSeconds).sort((a, b) => a.start - b.start),
    fastRhythms: shiftSpans(fastRhythms, offsetSeconds),
    ...rest,
  };
}
