import { isPossiblePressure } from "../../recording/possible-values.ts";
import { type Channel, findChannel, type Recording } from "../../recording/recording.ts";
import { samplesIn } from "../../recording/units.ts";
import { type Findings, toArtifacts } from "../result.ts";
import { analyzeWithoutCuff, concludeWithPosture } from "./conclude.ts";
import { auscultate } from "./detectors/korotkoff.ts";
import { type Detector, gatherChannels, METHODS } from "./detectors/methods.ts";
import { estimateFromPulses } from "./estimate/estimate.ts";
import { omitValveArtifacts } from "./estimate/valve.ts";
import { subtractMotion } from "./motion-correction/koo.ts";
import { readAcceleration } from "./preprocess/acceleration.ts";
import { findPhase, isWholeCycle } from "./preprocess/phase.ts";
import { type CuffTrace, findLostSignal, prepareCuffTrace, RATE_HZ } from "./preprocess/trace.ts";
import { readWaveform } from "./pulses/waveform.ts";
import type { CuffMethod, CuffOptions } from "./schema.ts";
import { describeCorrections, describePhase } from "./verdict/details.ts";
import { type SignalFindings, withoutPulses } from "./verdict/findings.ts";
import { listMeasurements } from "./verdict/measurements.ts";
import { explainNoPhase, measureBareNoise } from "./verdict/no-pulses.ts";
import { pressuresDisagree } from "./verdict/reported.ts";
import { explainNoEnvelope, judgeSignal, vetHeartbeat } from "./verdict/signal.ts";

/** An upstroke lasts about 0.15 s, so a slower signal can miss it. */
const LOWEST_RATE_HZ = 10;

const DEFAULT_CORRECTION: Partial<Record<CuffMethod, CuffOptions["motionCorrection"]>> = {
  fused: "fitted",
  koo: "paper",
};

function analyzeTrace(
  recording: Recording,
  cuff: Channel,
  trace: CuffTrace,
  options: CuffOptions,
  detect: Detector,
): SignalFindings {
  const { method = "fused", motionCorrection = DEFAULT_CORRECTION[method] ?? "off" } = options;

  // Find the measuring phase.
  const phase = findPhase(trace);
  if (!phase) return withoutPulses([explainNoPhase(trace)]);
  const measuring = { start: trace.startSeconds + phase.from / RATE_HZ, end: trace.startSeconds + phase.to / RATE_HZ };
  const lost = findLostSignal(trace, measuring);

  // Subtract the motion that an accelerometer measured, and find the pulses.
  const acceleration = readAcceleration(recording, cuff);
  const subtraction =
    acceleration && motionCorrection !== "off"
      ? subtractMotion(trace, phase, acceleration, motionCorrection === "fitted")
      : undefined;
  const corrected = subtraction?.spans ?? [];
  const waveform = readWaveform(subtraction?.trace ?? trace, phase);
  if (!waveform) {
    const { faults } = explainNoEnvelope({ phase, measuring, artifacts: lost }, measureBareNoise(trace, phase));
    return withoutPulses(faults, lost, { phase: describePhase(phase, measuring) });
  }

  // Mark the artifacts, and estimate the pressures from the pulses that are left.
  const { sounds, ecg } = gatherChannels(recording, cuff, method, waveform);
  const detected = detect({ recording, measuring, waveform, acceleration, corrected, sounds, ecg });
  const artifacts = [...lost, ...(detected ?? [])];
  const reading = estimateFromPulses(waveform, artifacts);
  const auscultatory = sounds && auscultate(waveform.pulses, sounds.sounding, reading.clean);

  // Judge the signal.
  const reported = recording.reported && isPossiblePressure(recording.reported) ? recording.reported : undefined;
  const listed = omitValveArtifacts(phase, waveform, reading, artifacts, reported);
  const judgement = judgeSignal({ phase, measuring, waveform, artifacts }, reading, listed.artifacts, reported);
  const { measurements, details } = listMeasurements(waveform, reading, judgement.faults);
  if (judgement.faults.length === 0 && reading.estimate && pressuresDisagree(auscultatory ?? {}, reading.estimate)) {
    judgement.faults.push("sound-mismatch");
  }
  if (!detected) judgement.faults.push("method-unavailable");
  return {
    judgement: detected ? judgement : { ...judgement, disturbed: undefined },
    estimate: reading.estimate,
    heartbeat: vetHeartbeat(reading, waveform, judgement),
    measurements,
    beats: listed.beats,
    artifacts: [...listed.artifacts, ...toArtifacts("koo", corrected)],
    details: {
      phase: describePhase(phase, measuring, waveform.oscillations.stepped),
      ...details,
      ...(auscultatory && { auscultatory }),
      ...describeCorrections(trace, subtraction, waveform),
    },
  };
}

function analyzeSignals(recording: Recording, cuff: Channel, options: CuffOptions, detect: Detector): SignalFindings {
  const samplesMmHg = samplesIn(cuff, "mmHg");
  if (!samplesMmHg) return withoutPulses(["uncalibrated"]);
  if (cuff.rateHz < LOWEST_RATE_HZ) return withoutPulses(["low-rate"]);
  const trace = prepareCuffTrace(cuff, samplesMmHg);
  const wholeCycle = isWholeCycle(trace) && trace.gaps.length === 0;
  return { ...analyzeTrace(recording, cuff, trace, options, detect), wholeCycle };
}

/**
 * Judges a blood-pressure recording by whichever of its channels are present, and checks the monitor's own numbers.
 * `detect` takes the place of the method's detectors, as when the evaluation runs its control with none.
 */
export function analyzeCuff(recording: Recording, options: CuffOptions = {}, detect?: Detector): Findings {
  const cuff = findChannel(recording, "cuff");
  if (!cuff) return analyzeWithoutCuff(recording, options);
  const signal = analyzeSignals(recording, cuff, options, detect ?? METHODS[options.method ?? "fused"]);
  return concludeWithPosture(recording, signal, options);
}
