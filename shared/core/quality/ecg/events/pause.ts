import type { Span } from "../../../signal/spans.ts";
import { differences, mean, median } from "../../../signal/statistics.ts";
import { DETECTION } from "../beats/detect.ts";
import { toSamples } from "../preprocess/trace.ts";
import { slideToMatch } from "./concordance.ts";
import type { EcgEvent } from "./event.ts";
import { type EcgWaves, type MeasuredPeak, measureSwing, selectWithin, sliceSpan, surround } from "./waves.ts";

/** Set by hand on the tuning parts of `cinc2015` and `cinc2017`, unless a source is named. */
export const PAUSE = {
  /** The usual limit for reporting a pause in ambulatory ECG. */
  shortestSeconds: 3,
  /** The tallest points of noise reach a prominence of about 6. */
  leastProminence: 7,
  fewestBeats: 3,
  leastConcordance: 0.8,
  /** Among peaks that stand out this far, ectopic beats may lie between two that are alike. */
  mixedProminence: 9,
  comparedBeats: 3,
  examples: 16,
  /** A swing of this share of a beat's height may be a beat. P waves that are not conducted stay under it. */
  quietShare: 0.33,
  /** A wide beat has little height in the QRS band, so a peak is also a beat if it has this share of the whole swing. */
  wideShare: 0.4,
  /** This share will do where the network is sure of a ventricular beat, as paced ones among taller own beats are (`mitdb`). */
  ventricularShare: 0.25,
  stepSeconds: 0.08,
  /** A prominent peak of the usual shape is a beat down to this share. */
  faintShare: 0.08,
  /** A beat's waves last this long after its R peak, and start this long before it. */
  tailSeconds: 0.7,
  leadSeconds: 0.25,
  /** A lead that comes off jolts the trace by this many times a beat's swing, or leaves it this far from the baseline. */
  joltSwings: 4,
  shiftSwings: 0.5,
  shiftSeconds: 0.5,
  /** A beat falls about as steeply as it rises. A jolt is a step, this many times steeper one way than the other. */
  stepRatio: 3,
  leastStepShare: 0.25,
  /** A steep beat of the usual shape is no step, if its height is within this share of the usual. */
  ordinaryChange: 0.3,
  /** Afterwards it picks up hum, which makes the trace this many times rougher than the beats did, or it goes dead. */
  roughening: 2,
  deadShare: 0.9,
  coarseShare: 0.5,
  comparedSeconds: 2,
  briefGapSeconds: 0.15,
} as const;

/** How large this heart's beats are: `height` in the QRS band, and `swing` as recorded. */
export interface BeatSize {
  height: number;
  swing: number;
}

/**
 * Where the heart is still for most of a recording, the detector takes noise for its usual beat. So the size is that of
 * the peaks that stand out, provided that they are alike. Undefined where no heartbeat shows.
 */
export function measureBeatSize({ peaks, wave, trace }: EcgWaves): BeatSize | undefined {
  const reach = toSamples(PAUSE.leadSeconds);
  const usual = peaks.filter((peak) => peak.usual);
  const isProminent = ({ prominence }: MeasuredPeak): boolean => prominence >= PAUSE.leastProminence;
  for (const group of [usual, peaks.filter(isProminent)]) {
    if (group.length < PAUSE.fewestBeats) continue;
    const stride = Math.ceil(group.length / PAUSE.examples);
    const examples = group.filter((_, at) => at % stride === 0);
    const firsts = examples.map(({ time }) => toSamples(time) - reach);
    const compared =
      median(examples.map(({ prominence }) => prominence)) >= PAUSE.mixedProminence ? PAUSE.comparedBeats : 1;
    const likeness = firsts.slice(1).map((first, at) => {
      const earlier = firsts.slice(Math.max(0, at + 1 - compared), at + 1);
      return Math.max(...earlier.map((other) => slideToMatch(wave, other, wave, first, 2 * reach)));
    });
    if (!(median(likeness) >= PAUSE.leastConcordance)) continue;
    return {
      height: median(examples.map(({ height }) => height)),
      swing: median(examples.map(({ time }) => measureSwing(trace.samples, surround(time, PAUSE.leadSeconds)))),
    };
  }
  return undefined;
}

/** The peaks that are large enough to be this heart's beats. */
export function selectBeats({ peaks, wave }: EcgWaves, size: BeatSize): MeasuredPeak[] {
  return peaks.filter(({ time, usual, height, prominence, ventricular }) => {
    const isFaintBeat = usual && prominence >= PAUSE.leastProminence && height >= PAUSE.faintShare * size.height;
    if (isFaintBeat || height >= PAUSE.quietShare * size.height) return true;
    const share = ventricular >= DETECTION.sureConfidence ? PAUSE.ventricularShare : PAUSE.wideShare;
    return measureSwing(wave, surround(time, PAUSE.leadSeconds / 2)) >= share * size.swing;
  });
}

/** The long stretches that hold no beat, and nothing large enough to hide one. */
function findQuietSpans(waves: EcgWaves, size: BeatSize, beats: readonly MeasuredPeak[]): Span[] {
  const { stepSeconds, tailSeconds, leadSeconds } = PAUSE;
  const shortest = PAUSE.shortestSeconds - tailSeconds - leadSeconds;
  const edges = [0, ...beats.map(({ time }) => time), waves.seconds];
  const spans: Span[] = [];
  for (let at = 1; at < edges.length; at++) {
    if (edges[at] - edges[at - 1] < PAUSE.shortestSeconds) continue;
    let start = edges[at - 1];
    for (let time = start; time < edges[at] + stepSeconds; time += stepSeconds) {
      const isLoud = measureSwing(waves.qrs, surround(time, stepSeconds)) >= PAUSE.quietShare * size.height;
      if (time < edges[at] && !isLoud) continue;
      if (time - start >= shortest) spans.push({ start, end: Math.min(time, edges[at]) });
      start = time;
    }
  }
  return spans;
}

function isStep(samples: Float64Array, size: BeatSize): boolean {
  const slopes = differences([...samples]);
  const [rise, fall] = [Math.max(...slopes), -Math.min(...slopes)];
  return Math.max(rise, fall) > Math.max(PAUSE.stepRatio * Math.min(rise, fall), PAUSE.leastStepShare * size.swing);
}

/** The mean step from one recorded sample to the next, and the share of those steps that are zero. */
function measureTexture({ trace }: EcgWaves, { start, end }: Span): { roughness: number; stillShare: number } {
  const samples = trace.recorded.subarray(
    Math.max(0, start * trace.recordedRateHz),
    Math.max(0, end * trace.recordedRateHz),
  );
  let roughness = 0;
  let still = 0;
  for (let index = 1; index < samples.length; index++) {
    roughness += Math.abs(samples[index] - samples[index - 1]);
    if (samples[index] === samples[index - 1]) still++;
  }
  return { roughness: roughness / samples.length, stillShare: still / samples.length };
}

/** A brief gap over a QRS complex would leave its T wave showing. */
function mayHideBeat({ wave }: EcgWaves, size: BeatSize, fault: Span): boolean {
  const after = { start: fault.end, end: fault.end + PAUSE.tailSeconds / 2 };
  return fault.end - fault.start > PAUSE.briefGapSeconds || measureSwing(wave, after) > PAUSE.faintShare * size.swing;
}

/**
 * A heart that stops leaves the baseline and its noise as they were. A lead that comes off changes them.
 * `beating` is a stretch of the trace with beats, and `still` the quiet stretch beside it.
 */
function isLeadOff(waves: EcgWaves, size: BeatSize, beating: Span, still: Span): boolean {
  const { samples, faults } = waves.trace;
  const both = { start: Math.min(beating.start, still.start), end: Math.max(beating.end, still.end) };
  // A coarse or noiseless trace is flat between any two beats, so flatness alone is left to the textures.
  const isLost = faults.some(
    (fault) =>
      fault.detector !== "ecg-flat" &&
      fault.start < still.end &&
      fault.end > still.start - PAUSE.tailSeconds &&
      mayHideBeat(waves, size, fault),
  );
  const settling = { start: still.start, end: still.start + PAUSE.shiftSeconds };
  const shift = Math.abs(mean(sliceSpan(samples, settling)) - median(sliceSpan(samples, beating)));
  const [before, after] = [beating, still].map((span) => measureTexture(waves, span));
  return (
    isLost ||
    measureSwing(samples, both) > PAUSE.joltSwings * size.swing ||
    shift > PAUSE.shiftSwings * size.swing ||
    after.roughness > PAUSE.roughening * before.roughness ||
    (after.stillShare > PAUSE.deadShare && before.stillShare < PAUSE.coarseShare)
  );
}

/** Stretches with no beat, from one R peak to the next, that a loose lead does not explain. */
export function findPauses(waves: EcgWaves, size: BeatSize, beats: readonly MeasuredPeak[]): EcgEvent[] {
  const { tailSeconds, leadSeconds, shortestSeconds, comparedSeconds } = PAUSE;
  return findQuietSpans(waves, size, beats).flatMap((quiet) => {
    const opening = selectWithin(beats, { start: quiet.start - tailSeconds, end: quiet.start }).at(-1);
    const closing = selectWithin(beats, { start: quiet.end, end: quiet.end + leadSeconds }).at(0);
    const start = opening?.time ?? quiet.start;
    const end = closing?.time ?? quiet.end;
    if (end - start < shortestSeconds) return [];
    const still = { start: start + tailSeconds, end: start + shortestSeconds - leadSeconds };
    if (opening) {
      const beating = { start: start - comparedSeconds, end: start + leadSeconds };
      const isOrdinary = opening.usual && Math.abs(opening.height / size.height - 1) <= PAUSE.ordinaryChange;
      const onset = { start: isOrdinary ? start + leadSeconds / 2 : start - leadSeconds, end: still.start };
      const isJolt = isStep(sliceSpan(waves.trace.samples, onset), size);
      return isJolt || isLeadOff(waves, size, beating, still) ? [] : { kind: "pause", start, end };
    }
    // A recording may also open in a pause, which is then judged by how it ends.
    if (!closing || start > leadSeconds) return [];
    const beating = { start: end - leadSeconds, end: end + comparedSeconds };
    return isLeadOff(waves, size, beating, { start: 0, end: end - leadSeconds })
      ? []
      : { kind: "pause", start: 0, end };
  });
}
