import type { Channel, Recording } from "../../../recording/recording.ts";
import type { Span } from "../../../signal/spans.ts";
import { analyzeEcg, type EcgAnalysis, refuseEcg } from "../../ecg/analyze.ts";
import { chooseMicrophone, type Microphone } from "../sounds/microphones.ts";
import { rescueBeats } from "../sounds/rescue.ts";
import { chestReason } from "../verdict/reasons.ts";
import { type Accelerometer, prepareAccelerometer } from "./accelerometer.ts";
import { type Cycles, cutIntoCycles } from "./cycles.ts";

/** The other channels are read this far beyond the first and last beats, and no further. */
const MARGIN_SECONDS = 1;

/** A recording's signals on one clock, cut into beats: what every detector starts from. */
export interface ChestSignals extends Accelerometer {
  /** The ECG's clock, which all times are on. */
  clock?: string;
  ecg: EcgAnalysis;
  ecgSeconds: number;
  cycles: Cycles;
  microphone?: Microphone;
  microphoneSnrsDb: (number | undefined)[];
}

function spanOf({ offsetSeconds = 0, samples, rateHz }: Channel): Span {
  return { start: offsetSeconds - MARGIN_SECONDS, end: offsetSeconds + samples.length / rateHz + MARGIN_SECONDS };
}

/** The first lead with a clean beat, or else the first. With no ECG, the first microphone sets the clock. */
function chooseLead({ channels }: Recording): { ecg: EcgAnalysis; channel?: Channel } {
  let first: { ecg: EcgAnalysis; channel: Channel } | undefined;
  for (const channel of channels.filter(({ type }) => type === "ecg")) {
    const ecg = analyzeEcg(channel);
    if (ecg.beats.some(({ detectors }) => detectors.length === 0)) return { ecg, channel };
    first ??= { ecg, channel };
  }
  return first ?? { ecg: refuseEcg(chestReason("no-ecg")), channel: channels.find(({ type }) => type === "pcg") };
}

export function prepareSignals(recording: Recording): ChestSignals {
  const { ecg, channel } = chooseLead(recording);
  const clock = channel?.clock;
  const within = channel ? spanOf(channel) : { start: 0, end: 0 };
  const ecgSeconds = channel ? channel.samples.length / channel.rateHz : 0;
  const cycles = cutIntoCycles(rescueBeats(ecg.beats, recording, clock, within));
  if (cycles.all.length === 0) return { clock, ecg, ecgSeconds, cycles, axes: [], microphoneSnrsDb: [] };
  const { best, snrsDb } = chooseMicrophone(recording, clock, within, cycles);
  const beating = {
    start: cycles.all[0].start - MARGIN_SECONDS,
    end: cycles.all[cycles.all.length - 1].end + MARGIN_SECONDS,
  };
  const accelerometer = prepareAccelerometer(recording, clock, beating, best?.track);
  return { clock, ecg, ecgSeconds, cycles, microphone: best, microphoneSnrsDb: snrsDb, ...accelerometer };
}
