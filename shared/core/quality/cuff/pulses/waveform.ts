import { joinSpans, type Span } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { detectAmplitude } from "../detectors/amplitude.ts";
import { omitEctopy } from "../detectors/ectopy.ts";
import { detectShaking, NOISE } from "../detectors/noise.ts";
import { detectPulseShape } from "../detectors/pulse-shape.ts";
import { detectRamp } from "../detectors/ramp.ts";
import { findTremor } from "../motion-correction/tremor.ts";
import type { Phase } from "../preprocess/phase.ts";
import type { CuffTrace } from "../preprocess/trace.ts";
import { extractOscillations, type Oscillations, secondsAt } from "./oscillations.ts";
import { measurePulses, type Pulse } from "./pulses.ts";
import { traceRamp } from "./ramp-points.ts";
import { trackUpstrokes } from "./upstrokes.ts";

const FEWEST_PULSES = 4;
/** The fundamental of a sawtooth is 1/π of its step. */
const ROUNDING_LINE_SHARE = 0.4;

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
  /** How much of that the sensor accounts for: its hiss is as strong above the pulse band as in it. */
  sensorNoiseMmHg: number;
}

/** Finds the pulses of the measuring phase, and runs the detectors that need no other channel. */
function readPulses(oscillations: Oscillations): CuffWaveform | undefined {
  const upstrokes = trackUpstrokes(oscillations);
  const pulses = upstrokes ? measurePulses(oscillations, upstrokes) : [];
  if (!upstrokes || pulses.length < FEWEST_PULSES) return undefined;
  const { steady, period } = upstrokes;
  const foreign = detectAmplitude(pulses, steady);
  const {
    spans: misfits,
    residualMmHg,
    noiseMmHg,
    rippleMmHg,
  } = detectPulseShape(
    oscillations,
    pulses,
    foreign.map((tall) => !tall),
    upstrokes,
  );
  const spans = omitEctopy(misfits, oscillations, pulses, period);
  const bends = detectRamp(traceRamp(oscillations, pulses, upstrokes), spans, (found) =>
    omitEctopy(found, oscillations, pulses, period),
  );
  const { slow, fast } = oscillations.leastNoiseMmHg;
  const sensorNoiseMmHg = Math.max(rippleMmHg, Math.hypot(slow, fast));
  const tall = pulses
    .filter((_, beat) => foreign[beat])
    .map(({ foot, peak }) => ({ start: foot, end: 2 * peak - foot }));
  const inSeconds = (indexes: Span[]): Span[] =>
    indexes.map(({ start, end }) => ({ start: secondsAt(oscillations, start), end: secondsAt(oscillations, end) }));
  const artifacts = [
    ...toArtifacts("pulse-shape", inSeconds(spans)),
    ...toArtifacts("amplitude", inSeconds(joinSpans(tall, period))),
    ...toArtifacts("ramp", inSeconds(bends)),
    ...toArtifacts(
      "shaking",
      detectShaking(pulses, noiseMmHg, sensorNoiseMmHg) ? inSeconds([{ start: 0, end: residualMmHg.length }]) : [],
    ),
  ];
  return { oscillations, pulses, period, steady, artifacts, residualMmHg, noiseMmHg, sensorNoiseMmHg };
}

/**
 * Reads the measuring phase, with any tremor removed. A strong tremor shows in the signal itself, and must go before
 * it is taken for the pulse. A slight one hides among the pulse's harmonics, and shows once the pulses are subtracted.
 */
export function readWaveform(trace: CuffTrace, phase: Phase): CuffWaveform | undefined {
  // The staircase of a rounded ramp has a line of its own.
  const findAboveRounding = (signal: Float64Array) => {
    const found = findTremor(signal);
    return found && found.amplitudeMmHg > ROUNDING_LINE_SHARE * trace.resolutionMmHg ? found : undefined;
  };
  const strong = findAboveRounding(trace.pressure.subarray(phase.from, phase.to));
  const waveform = readPulses(extractOscillations(trace, phase, strong));
  if (strong || !waveform || waveform.noiseMmHg < NOISE.shakingMmHg / 2) return waveform;
  const { ripple } = waveform.oscillations;
  const slight = findAboveRounding(waveform.residualMmHg.map((mmHg, index) => mmHg + ripple[index]));
  return slight ? readPulses(extractOscillations(trace, phase, slight)) : waveform;
}
