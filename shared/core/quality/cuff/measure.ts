import type { Channel, Recording } from "../../recording/recording.ts";
import { overlapSeconds, type Span } from "../../signal/spans.ts";
import { roundTo } from "../../signal/statistics.ts";
import type { Artifact, Findings } from "../result.ts";
import { toArtifacts } from "../result.ts";
import { auscultate, KOROTKOFF, segmentSounds } from "./detectors/korotkoff.ts";
import { METHODS } from "./detectors/methods.ts";
import { estimateFromPulses } from "./estimate/estimate.ts";
import { omitValveArtifacts } from "./estimate/valve.ts";
import { describeSubtraction, subtractMotion } from "./motion-correction/koo.ts";
import { readAcceleration, sharesClock } from "./preprocess/acceleration.ts";
import { findPhase, type Phase } from "./preprocess/phase.ts";
import { type CuffTrace, prepareTrace, RATE_HZ } from "./preprocess/trace.ts";
import { type CuffWaveform, readWaveform } from "./pulses/waveform.ts";
import type { CuffDetails, CuffMethod, CuffOptions } from "./schema.ts";
import { listMeasurements } from "./verdict/measurements.ts";
import type { CuffReasonCode } from "./verdict/reasons.ts";
import { pressuresDisagree } from "./verdict/reported.ts";
import { explainNoEnvelope, type Judgement, judgeEstimate } from "./verdict/verdict.ts";

const DEFAULT_CORRECTION: Partial<Record<CuffMethod, CuffOptions["motionCorrection"]>> = {
  fused: "fitted",
  koo: "paper",
};

/** What the signals say, before the monitor's own numbers and the arm's posture are weighed. */
export interface Measured extends Judgement, Pick<Findings, "rhythm" | "measurements" | "beats" | "artifacts"> {
  details: Partial<CuffDetails>;
}

export function unmeasured(...faults: CuffReasonCode[]): Measured {
  return { faults, margin: 0, rhythm: "unknown", measurements: {}, beats: [], artifacts: [], details: {} };
}

function describePhase(phase: Phase, { start, end }: Span, stepped = false): CuffDetails["phase"] {
  return {
    start: roundTo(start, 3),
    end: roundTo(end, 3),
    kind: stepped ? "stepped-deflation" : phase.direction,
    highestMmHg: Math.round(phase.highestMmHg),
    lowestMmHg: Math.round(phase.lowestMmHg),
    mmHgPerSecond: roundTo(phase.mmHgPerSecond, 1),
  };
}

function findLostSignal({ gaps, clipped }: CuffTrace, measuring: Span): Artifact[] {
  return [...toArtifacts("gap", gaps), ...toArtifacts("clipping", clipped)].filter(
    (span) => overlapSeconds(span, measuring) > 0,
  );
}

function withoutPhase(trace: CuffTrace): Measured {
  const missingSeconds = trace.gaps.reduce((sum, { start, end }) => sum + end - start, 0);
  return unmeasured(2 * missingSeconds >= trace.pressure.length / RATE_HZ ? "gaps" : "no-deflation");
}

/** The channels that the chosen method can line up with the cuff's pulses. */
function gatherChannels(
  recording: Recording,
  cuff: Channel,
  method: CuffMethod,
  { oscillations, pulses }: CuffWaveform,
) {
  const beside = (type: Channel["type"]): Channel | undefined =>
    recording.channels.find((channel) => channel.type === type && sharesClock(channel, cuff));
  const microphone = method === "fused" ? beside("korotkoff") : undefined;
  const audible = microphone && microphone.rateHz >= KOROTKOFF.lowestRateHz;
  return { ecg: beside("ecg"), sounds: audible ? segmentSounds(microphone, oscillations, pulses) : undefined };
}

export function measureCuff(
  recording: Recording,
  cuff: Channel,
  samplesMmHg: Float64Array,
  options: CuffOptions,
): Measured {
  const { method = "fused", motionCorrection = DEFAULT_CORRECTION[method] ?? "off" } = options;
  const trace = prepareTrace(cuff, samplesMmHg);
  const phase = findPhase(trace);
  if (!phase) return withoutPhase(trace);
  const measuring = { start: trace.startSeconds + phase.from / RATE_HZ, end: trace.startSeconds + phase.to / RATE_HZ };
  const lost = findLostSignal(trace, measuring);

  const acceleration = readAcceleration(recording, cuff);
  const subtraction =
    acceleration && motionCorrection !== "off"
      ? subtractMotion(trace, phase, acceleration, motionCorrection === "fitted")
      : undefined;
  const corrected = subtraction?.spans ?? [];
  const waveform = readWaveform(subtraction?.trace ?? trace, phase);
  if (!waveform) {
    const { faults } = explainNoEnvelope(phase, measuring, lost);
    return { ...unmeasured(...faults), artifacts: lost, details: { phase: describePhase(phase, measuring) } };
  }

  const { sounds, ecg } = gatherChannels(recording, cuff, method, waveform);
  const found = METHODS[method]({ recording, measuring, waveform, acceleration, corrected, sounds, ecg });
  const artifacts = [...lost, ...(found ?? [])];
  const reading = estimateFromPulses(waveform, artifacts);
  const { faults, margin } = judgeEstimate(phase, measuring, waveform, reading, artifacts);
  const auscultatory = sounds && auscultate(waveform.pulses, sounds.sounding, reading.clean);
  if (faults.length === 0 && reading.estimate && pressuresDisagree(auscultatory ?? {}, reading.estimate)) {
    faults.push("sound-mismatch");
  }
  if (!found) faults.push("method-unavailable");

  const { rhythm, measurements, details } = listMeasurements(waveform, reading, faults);
  const counted = omitValveArtifacts(phase, waveform, reading, artifacts);
  const correction = subtraction && corrected.length > 0 && describeSubtraction(subtraction, waveform.residualMmHg);
  return {
    faults,
    margin,
    rhythm,
    measurements,
    beats: counted.beats,
    artifacts: [...counted.artifacts, ...toArtifacts("koo", corrected)],
    details: {
      phase: describePhase(phase, measuring, waveform.oscillations.stepped),
      ...details,
      ...(faults.length === 0 && { disturbed: counted.artifacts.length > 0 }),
      ...(auscultatory && { auscultatory }),
      ...(correction && { corrected: true, correction }),
      ...(trace.glitches > 0 && { glitchesMended: trace.glitches }),
    },
  };
}
