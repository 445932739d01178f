import { type Channel, findAxes, type Recording } from "../../../recording/recording.ts";
import { type Span, shiftSpans } from "../../../signal/spans.ts";
import { analyzeEcg } from "../../ecg/analyze.ts";
import { findRPeaks } from "../../ecg/beats/r-peaks.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { removeTremor } from "../motion-correction/tremor.ts";
import { type Acceleration, sharesClock } from "../preprocess/acceleration.ts";
import type { Pulse } from "../pulses/pulses.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import type { CuffMethod } from "../schema.ts";
import {
  detectHeartRate,
  detectIntervalDeviation,
  findHavlikPeaks,
  findPeaksWithoutR,
  spansAroundPeaks,
} from "./havlik.ts";
import { KOROTKOFF, type KorotkoffSounds, segmentSounds } from "./korotkoff.ts";
import { detectTamura } from "./tamura.ts";

/** Set by hand on the simulator, for want of real recordings. */
const ECG = {
  /** An ECG that precedes fewer of the pulses is itself at fault, or is out of step with the cuff. */
  leastMatchedShare: 0.7,
  /** Timing is not sure for a pulse lower than this. */
  leastMmHg: 0.3,
} as const;

/** What a method can draw on. Channels are there only if they share the cuff's clock. */
export interface DetectorInputs {
  recording: Recording;
  measuring: Span;
  waveform: CuffWaveform;
  acceleration?: Acceleration;
  /** Where motion has been subtracted. The waveform alone says whether that worked. */
  corrected: Span[];
  sounds?: KorotkoffSounds;
  ecg?: Channel;
}

/** The channels that the chosen method can line up with the cuff's pulses. */
export function gatherChannels(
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

/** The parts of the spans that lie outside all the holes. */
function without(spans: Span[], holes: Span[]): Span[] {
  const cut = (left: Span[], hole: Span): Span[] =>
    left
      .flatMap(({ start, end }) => [
        { start, end: Math.min(end, hole.start) },
        { start: Math.max(start, hole.end), end },
      ])
      .filter(({ start, end }) => end > start);
  return holes.reduce(cut, spans);
}

/** Havlík's ECG test on the tracked pulses, wherever the ECG is good enough to be believed. */
function pulsesWithoutBeat(ecg: Channel, pulses: Pulse[]): Span[] {
  const { beats, artifacts, reason } = analyzeEcg(ecg);
  if (reason || beats.length === 0) return [];
  const judged = pulses
    .filter(({ amplitudeMmHg, hidden }) => amplitudeMmHg >= ECG.leastMmHg && !hidden)
    .map(({ time }) => time)
    .filter((time) => time > beats[0].time && time < beats[beats.length - 1].time + 1)
    .filter((time) => !artifacts.some(({ start, end }) => time > start && time < end + 1));
  const strays = findPeaksWithoutR(
    judged,
    beats.map(({ time }) => time),
  );
  return strays.length <= (1 - ECG.leastMatchedShare) * judged.length ? spansAroundPeaks(strays) : [];
}

function fuseDetectors({ waveform, acceleration, measuring, corrected, sounds, ecg }: DetectorInputs): Artifact[] {
  const { tremor } = waveform.oscillations;
  const steadied =
    acceleration && tremor
      ? { ...acceleration, magnitude: removeTremor(acceleration.magnitude, acceleration.rateHz, tremor) }
      : acceleration;
  return [
    ...waveform.artifacts,
    ...toArtifacts("tamura", steadied ? without(detectTamura(steadied, measuring), corrected) : []),
    ...toArtifacts("korotkoff-noise", sounds?.noise ?? []),
    ...toArtifacts("korotkoff-tap", sounds?.taps ?? []),
    ...toArtifacts("havlik-ecg", ecg ? pulsesWithoutBeat(ecg, waveform.pulses) : []),
  ];
}

/** Each method gives the spans that it distrusts, or nothing if the recording lacks the channel that it needs. */
export type Detector = (inputs: DetectorInputs) => Artifact[] | undefined;

export const METHODS: Record<CuffMethod, Detector> = {
  fused: fuseDetectors,
  tamura: ({ acceleration, measuring }) => acceleration && toArtifacts("tamura", detectTamura(acceleration, measuring)),
  "havlik-heart-rate": ({ waveform }) =>
    toArtifacts("havlik-heart-rate", detectHeartRate(findHavlikPeaks(waveform.oscillations))),
  "havlik-sd": ({ waveform }) =>
    toArtifacts("havlik-sd", detectIntervalDeviation(findHavlikPeaks(waveform.oscillations))),
  "havlik-ecg": ({ waveform, ecg }) => {
    if (!ecg) return undefined;
    const offset = ecg.offsetSeconds ?? 0;
    const peaks = findHavlikPeaks(waveform.oscillations).map((time) => time - offset);
    return toArtifacts(
      "havlik-ecg",
      shiftSpans(spansAroundPeaks(findPeaksWithoutR(peaks, findRPeaks(ecg.samples, ecg.rateHz))), offset),
    );
  },
  // These two mark no pulses: Koo corrects the signal, and Murthy judges the arm's posture.
  koo: ({ acceleration }) => acceleration && [],
  murthy: ({ recording }) => (recording.touch || findAxes(recording, "tablet").length > 0 ? [] : undefined),
};
