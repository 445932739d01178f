import type { Channel, Recording } from "../../../recording/recording.ts";
import { type Cycles, cutIntoCycles } from "../preprocess/cycles.ts";
import type { Lead } from "../preprocess/lead.ts";
import type { Track } from "../preprocess/track.ts";
import { type LoudnessEnvelope, measureLoudnessEnvelope } from "../witnesses/envelope.ts";
import { findMechanicalBeats, type MechanicalBeats } from "../witnesses/mechanical-beats.ts";
import { needsRescue, rescueBeats } from "../witnesses/rescue.ts";
import { chooseMicrophone, type MicrophoneChoice, type TrackReader } from "./microphones.ts";
import { toSoundTrack } from "./sound-track.ts";

/** The beats to be judged, and what the microphones tell of them. */
export interface HeardBeats extends MicrophoneChoice {
  cycles: Cycles;
  /** The beats that the sound shows by itself. */
  bySound?: MechanicalBeats;
}

/** Filters a microphone on the ECG's clock. Only the last is kept, which is all that most recordings have. */
function createTrackReader({ clock, within }: Lead): TrackReader {
  let last: { channel: Channel; track?: Track } | undefined;
  return (channel) => {
    if (channel.clock !== clock) return undefined;
    if (last?.channel !== channel) last = { channel, track: toSoundTrack(channel, within) };
    return last.track;
  };
}

function findClearestEnvelope(microphones: readonly Channel[], readTrack: TrackReader): LoudnessEnvelope | undefined {
  let best: LoudnessEnvelope | undefined;
  for (const channel of microphones) {
    const track = readTrack(channel);
    const envelope = track && measureLoudnessEnvelope(track);
    if (envelope && (!best || envelope.contrast > best.contrast)) best = envelope;
  }
  return best;
}

/** A good ECG gives the beats, and they pick the microphone. With a poor one, the clearest microphone gives the beats. */
export function listenForBeats({ channels }: Recording, lead: Lead): HeardBeats {
  const microphones = channels.filter(({ type }) => type === "pcg");
  const readTrack = createTrackReader(lead);
  const choose = (cycles: Cycles): MicrophoneChoice => chooseMicrophone(microphones, readTrack, cycles);
  if (!needsRescue(lead.ecg.beats)) {
    const cycles = cutIntoCycles(lead.ecg.beats);
    const choice = choose(cycles);
    return {
      cycles,
      ...choice,
      bySound: choice.microphone && findMechanicalBeats(measureLoudnessEnvelope(choice.microphone.track)),
    };
  }
  const envelope = findClearestEnvelope(microphones, readTrack);
  const bySound = envelope && findMechanicalBeats(envelope);
  const measureSnrDb = (cycles: Cycles): number | undefined => choose(cycles).microphone?.snrDb;
  const cycles = cutIntoCycles(bySound ? rescueBeats(lead.ecg.beats, bySound, measureSnrDb) : lead.ecg.beats);
  return { cycles, ...choose(cycles), bySound };
}
