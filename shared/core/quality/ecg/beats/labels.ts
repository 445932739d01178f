import { createSpanFinder, joinSpans, type Span, sumSeconds } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { ARTIFACTS, findArtifacts } from "../signal-quality/artifacts.ts";
import { findEctopy } from "./ectopy.ts";
import { findFalseBeats } from "./false-beats.ts";
import type { LocatedPeaks, RPeak } from "./r-peaks.ts";

export interface EcgBeat {
  /** The R peak, in seconds from the recording's start. */
  time: number;
  /** Premature, or of another shape than the recording's usual beat. That alone is no artifact. */
  ectopic: boolean;
  /** What spoils the ECG around this beat; empty where it is clean. */
  detectors: string[];
}

export interface LabelledBeats {
  beats: EcgBeat[];
  artifacts: Artifact[];
  cleanPeaks: RPeak[];
  /** The seconds from each beat to the next: NaN unless both are clean, with nothing between that could hide a third. */
  cleanIntervals: number[];
  /** The same for all beats, noisy or not: NaN only where the ECG between them was lost. */
  recordedIntervals: number[];
}

const NOISE = "ecg-noise";

export const isClean = ({ detectors }: Pick<EcgBeat, "detectors">): boolean => detectors.length === 0;

/** For each peak, the names of the artifacts that touch it. */
function listDetectors(peaks: readonly RPeak[], artifacts: readonly Artifact[]): string[][] {
  const reach = ARTIFACTS.beatReachSeconds;
  const finders = [...new Set(artifacts.map(({ detector }) => detector))].map((name) => ({
    name,
    touches: createSpanFinder(joinSpans(artifacts.filter(({ detector }) => detector === name))),
  }));
  return peaks.map(({ time }) =>
    finders.filter(({ touches }) => touches(time - reach, time + reach)).map(({ name }) => name),
  );
}

/** The seconds from each beat to the next, or NaN where an artifact that could hide a beat lies between. */
function listIntervals(beats: readonly EcgBeat[], artifacts: readonly Artifact[]): number[] {
  const hides = createSpanFinder(
    joinSpans(artifacts.filter(({ start, end }) => end - start >= ARTIFACTS.hidingSeconds)),
  );
  return beats.slice(1).map(({ time }, at) => (hides(beats[at].time, time) ? Number.NaN : time - beats[at].time));
}

/** Finds the artifacts, drops the peaks that are a part of one, and marks the other beats as clean, ectopic or spoiled. */
export function labelEcgBeats(trace: EcgTrace, { bands, peaks }: LocatedPeaks): LabelledBeats {
  const ectopic = findEctopy(peaks);
  const artifacts = findArtifacts(trace, bands, peaks, ectopic);
  const detectors = listDetectors(peaks, artifacts);
  const falseBeats = findFalseBeats(peaks, detectors);
  // In noise, an odd shape is no evidence about the heart, and nor is an early time after a peak that may be false.
  const isTelling = (at: number): boolean =>
    detectors[at].length === 0 && !(peaks[at].usual && detectors[at - 1]?.length > 0);
  const beats = peaks
    .map(({ time }, at) => ({ time, ectopic: ectopic[at] && isTelling(at), detectors: detectors[at] }))
    .filter((_, at) => !falseBeats.has(at));
  return {
    beats,
    artifacts,
    cleanPeaks: peaks.filter((_, at) => detectors[at].length === 0),
    cleanIntervals: listIntervals(beats, artifacts).map((seconds, at) =>
      isClean(beats[at]) && isClean(beats[at + 1]) ? seconds : Number.NaN,
    ),
    recordedIntervals: listIntervals(
      beats,
      artifacts.filter(({ detector }) => detector !== NOISE),
    ),
  };
}

/** Whether the lead was off, at its limit or silent for most of the trace. */
export function isMostlyLost(artifacts: readonly Artifact[], whole: Span): boolean {
  return sumSeconds(joinSpans(artifacts.filter(({ detector }) => detector !== NOISE))) > (whole.end - whole.start) / 2;
}

/** The beats and artifacts of a trace that is noise from end to end. */
export function condemnBeats(
  beats: readonly EcgBeat[],
  artifacts: readonly Artifact[],
  whole: Span,
): Pick<LabelledBeats, "beats" | "artifacts"> {
  return {
    beats: beats.map(({ time, detectors }) => ({
      time,
      ectopic: false,
      detectors: [...new Set([...detectors, NOISE])],
    })),
    artifacts: [...artifacts.filter(({ detector }) => detector !== NOISE), ...toArtifacts(NOISE, [whole])],
  };
}
