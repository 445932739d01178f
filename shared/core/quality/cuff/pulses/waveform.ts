import { joinSpans, type Span } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { detectAmplitude } from "../detectors/amplitude.ts";
import { detectShaking } from "../detectors/noise.ts";
import { detectPulseShape } from "../detectors/pulse-shape.ts";
import { detectRamp } from "../detectors/ramp.ts";
import type { Phase } from "../preprocess/phase.ts";
import type { CuffTrace } from "../preprocess/trace.ts";
import { extractOscillations, type Oscillations, secondsAt } from "./oscillations.ts";
import { measurePulses, type Pulse } from "./pulses.ts";
import { traceRamp } from "./ramp-points.ts";
import { trackUpstrokes } from "./upstrokes.ts";

const FEWEST_PULSES = 4;

/** What the cuff's own signal shows. */
export interface CuffWaveform {
  oscillations: Oscillations;
  pulses: Pulse[];
  /** The usual interval in samples, and whether the rhythm keeps to it. */
  period: number;
  steady: boolean;
  artifacts: Artifact[];
  residualMmHg: Float64Array;
  noiseMmHg: number;
}

/** Finds the pulses of the measuring phase, and runs the detectors that need no other channel. */
export function readWaveform(trace: CuffTrace, phase: Phase): CuffWaveform | undefined {
  const oscillations = extractOscillations(trace, phase);
  const upstrokes = trackUpstrokes(oscillations);
  const pulses = upstrokes ? measurePulses(oscillations, upstrokes) : [];
  if (!upstrokes || pulses.length < FEWEST_PULSES) return undefined;
  const { steady, period } = upstrokes;
  const foreign = detectAmplitude(pulses, steady);
  const { spans, residualMmHg, noiseMmHg } = detectPulseShape(
    oscillations,
    pulses,
    foreign.map((tall) => !tall),
    upstrokes,
  );
  const tall = pulses
    .filter((_, beat) => foreign[beat])
    .map(({ foot, peak }) => ({ start: foot, end: 2 * peak - foot }));
  const inSeconds = (indexes: Span[]): Span[] =>
    indexes.map(({ start, end }) => ({ start: secondsAt(oscillations, start), end: secondsAt(oscillations, end) }));
  const artifacts = [
    ...toArtifacts("pulse-shape", inSeconds(spans)),
    ...toArtifacts("amplitude", inSeconds(joinSpans(tall, period))),
    ...toArtifacts("ramp", inSeconds(detectRamp(traceRamp(oscillations, pulses, upstrokes), spans))),
    ...toArtifacts(
      "shaking",
      detectShaking(pulses, noiseMmHg) ? inSeconds([{ start: 0, end: residualMmHg.length }]) : [],
    ),
  ];
  return { oscillations, pulses, period, steady, artifacts, residualMmHg, noiseMmHg };
}
