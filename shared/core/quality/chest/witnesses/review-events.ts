import { highPass } from "../../../signal/filter.ts";
import { overlapSeconds, type Span, secondsWithin } from "../../../signal/spans.ts";
import { correlation, median } from "../../../signal/statistics.ts";
import type { EcgEvent } from "../../ecg/events/detect.ts";
import { PAUSE } from "../../ecg/events/pause.ts";
import type { Lead } from "../preprocess/lead.ts";
import { covers, decimateTrack, type Track } from "../preprocess/track.ts";
import { type LoudnessEnvelope, measureLoudnessEnvelope, sliceSteps } from "./envelope.ts";
import { findMechanicalBeats, type MechanicalBeats, measureCyclePulse } from "./mechanical-beats.ts";
import { createShakingTest } from "./shaking.ts";

/** Set by hand on the simulator: no public recording has both a dangerous rhythm and a witness. */
const WITNESS = {
  /** An accelerometer feels the valves above this, if it is sampled fast enough. */
  heartbeatHz: 15,
  lowestRateHz: 80,
  workingRateHz: 250,
  /** A witness speaks only if it shows this many clear cycles in the recording. */
  fewestCycles: 5,
  /** The heart beat on if clear cycles fill this share of an event... */
  beatingShare: 0.75,
  /** ...at a pace that is this many times the event's, or as many times slower. */
  otherPace: 1.25,
  /** Those cycles keep the pace of the others within this share, and their envelopes correlate this well with them. */
  paceChange: 0.2,
  leastCorrelation: 0.75,
  comparedCycles: 15,
  /** With no others to compare, a pace this near to half the event's may be every second beat of it. */
  halfPaceChange: 0.1,
  /** A sensor hears a still heart if nothing is louder than this, and its own noise keeps this share of its level. */
  stillLoudness: 0.4,
  liveShare: 0.4,
} as const;

const isQuick = ({ kind }: EcgEvent): boolean => kind !== "pause" && kind !== "slow";

function feelBeats(axes: readonly Track[]): MechanicalBeats[] {
  return axes
    .filter(({ rateHz }) => rateHz >= WITNESS.lowestRateHz)
    .map((axis) => decimateTrack(axis, WITNESS.workingRateHz))
    .map((axis) => ({ ...axis, samples: highPass(axis.samples, axis.rateHz, WITNESS.heartbeatHz) }))
    .map((track) => findMechanicalBeats(measureLoudnessEnvelope(track)));
}

function resembles(envelope: LoudnessEnvelope, cycle: Span, others: readonly Span[]): boolean {
  const loudness = (span: Span): Float64Array => sliceSteps(envelope, envelope.loudness, span);
  const stride = Math.ceil(others.length / WITNESS.comparedCycles);
  const examples = others.filter((_, at) => at % stride === 0);
  return median(examples.map((other) => correlation(loudness(cycle), loudness(other)))) >= WITNESS.leastCorrelation;
}

/** Whether the heart went on through an event as before, at a pace that the event cannot have. */
function contradictsEvent({ clearCycles, envelope }: MechanicalBeats, event: EcgEvent): boolean {
  const others = clearCycles.filter((cycle) => overlapSeconds(cycle, event) === 0);
  const isComparable = others.length >= WITNESS.fewestCycles;
  const during = clearCycles.filter(
    (cycle) => overlapSeconds(cycle, event) > 0 && (!isComparable || resembles(envelope, cycle, others)),
  );
  if (secondsWithin(during, event) < WITNESS.beatingShare * (event.end - event.start)) return false;
  const pulse = measureCyclePulse(during);
  const claimed = event.pulse ?? 60 / PAUSE.shortestSeconds;
  const isUsual = isComparable
    ? Math.abs(pulse / measureCyclePulse(others) - 1) <= WITNESS.paceChange
    : Math.abs((2 * pulse) / claimed - 1) > WITNESS.halfPaceChange;
  return isUsual && (isQuick(event) ? claimed / pulse : pulse / claimed) > WITNESS.otherPace;
}

/** Whether a sensor that was live throughout a stretch picked up nothing in it. */
function isStill({ envelope }: MechanicalBeats, span: Span): boolean {
  return (
    covers(envelope, span) &&
    secondsWithin(envelope.gaps, span) === 0 &&
    sliceSteps(envelope, envelope.loudness, span).every((loudness) => loudness < WITNESS.stillLoudness) &&
    median(sliceSteps(envelope, envelope.levels, span)) > WITNESS.liveShare * envelope.quiet
  );
}

/**
 * The long stretches between beats that no event explains, each with the part of it in which a still heart must be
 * silent. Where the ECG went quiet at the same moment, the first seconds will do. The sound alone must show all of it,
 * and beats after it, since a microphone is lifted at the end of every recording.
 */
function findSilences({ ecg, recorded }: Lead, bySound: MechanicalBeats | undefined): (Span & { silent: Span })[] {
  const { shortestSeconds, tailSeconds, leadSeconds } = PAUSE;
  const isSeen = ecg.reason === undefined;
  const times = isSeen ? [...ecg.beats.map(({ time }) => time), recorded.end] : (bySound?.times ?? []);
  return times.slice(1).flatMap((end, at) => {
    const start = times[at];
    if (end - start < shortestSeconds || secondsWithin(ecg.events, { start, end }) > tailSeconds) return [];
    return {
      start,
      end,
      silent: { start: start + tailSeconds, end: (isSeen ? start + shortestSeconds : end) - leadSeconds },
    };
  });
}

/**
 * Sets the ECG's events against the sound and the acceleration. Evidence that the heart did otherwise casts doubt on
 * one, and never deletes it. A silent ECG becomes a pause where every witness fell silent with it.
 */
export function reviewEvents(lead: Lead, bySound: MechanicalBeats | undefined, axes: readonly Track[]): EcgEvent[] {
  const { events } = lead.ecg;
  const isWitness = ({ clearCycles }: MechanicalBeats): boolean => clearCycles.length >= WITNESS.fewestCycles;
  const listeners = bySound && isWitness(bySound) ? [bySound] : [];
  const silences = findSilences(lead, bySound).filter(({ silent }) =>
    listeners.every((sound) => isStill(sound, silent)),
  );
  if (events.length + silences.length === 0) return events;
  const feelers = feelBeats(axes).filter(isWitness);
  const witnesses = [...listeners, ...feelers];
  const isShaken = createShakingTest(lead, events.some(isQuick) ? axes : []);
  const reviewed = events.map((event): EcgEvent => {
    if (listeners.some((sound) => contradictsEvent(sound, event))) return { ...event, doubtedBy: "sound" };
    const isFelt = feelers.some((axis) => contradictsEvent(axis, event)) || (isQuick(event) && isShaken(event));
    return isFelt ? { ...event, doubtedBy: "acceleration" } : event;
  });
  const pauses = silences
    .filter(({ silent }) => witnesses.length > 0 && witnesses.every((witness) => isStill(witness, silent)))
    .map(({ start, end }): EcgEvent => ({ kind: "pause", start, end }));
  return [...reviewed, ...pauses].sort((a, b) => a.start - b.start);
}
