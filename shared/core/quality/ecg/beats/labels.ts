import { createSpanFinder, joinSpans, type Span, sumSeconds } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { ARTIFACTS, findArtifacts } from "../signal-quality/artifacts.ts";
import { DETECTION } from "./detect.ts";
import { findEctopy } from "./ectopy.ts";
import type { LocatedPeaks, RPeak } from "./r-peaks.ts";

export interface EcgBeat {
  /** The R peak, in seconds from the recording's start. */
  time: number;
  /** Premature, or of another shape than the recording's usual beat. That alone is no artifact. */
  ectopic: boolean;
  /** What spoils the ECG around this beat; empty where it is clean. */
  detectors: string[];
}

/** A beat with what the later steps need. Each length is that of the cycle to the next beat, or NaN. */
export interface LabelledBeat extends EcgBeat {
  /** Known unless the ECG between the two was lost. */
  recordedSeconds: number;
  /** Known where the network is also sure of both beats, and that no other lies between. */
  sureSeconds: number;
  /** Known where no artifact at all touches the cycle. */
  cleanSeconds: number;
  /** The network's log odds that the atria fibrillate. */
  fibrillation: number;
}

export interface LabelledBeats {
  beats: LabelledBeat[];
  artifacts: Artifact[];
  cleanPeaks: RPeak[];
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

/** Tells whether an artifact that could hide a beat lies in a stretch. */
function createHidingTest(artifacts: readonly Artifact[]): (start: number, end: number) => boolean {
  return createSpanFinder(joinSpans(artifacts.filter(({ start, end }) => end - start >= ARTIFACTS.hidingSeconds)));
}

/** Finds the artifacts, and marks the beats as clean, ectopic or spoiled. */
export function labelEcgBeats({ trace, bands, peaks, rivals }: LocatedPeaks): LabelledBeats {
  const ectopic = findEctopy(peaks);
  const artifacts = findArtifacts(trace, bands, peaks, ectopic);
  const detectors = listDetectors(peaks, artifacts);
  const isSpoiled = createHidingTest(artifacts);
  const isLost = createHidingTest(artifacts.filter(({ detector }) => detector !== NOISE));
  const hasRival = createSpanFinder(rivals.map(({ time }) => ({ start: time, end: time })));
  const isCleanAt = (at: number): boolean => detectors[at].length === 0;
  const isSure = (at: number): boolean => peaks[at].complex.confidence >= DETECTION.sureConfidence;
  // In noise, an odd shape is no evidence about the heart, and nor is an early time after a peak that may be false.
  const isTelling = (at: number): boolean => isCleanAt(at) && !(peaks[at].usual && at > 0 && !isCleanAt(at - 1));
  const beats = peaks.map(({ time, complex }, at) => {
    const next = peaks[at + 1]?.time;
    const seconds = next === undefined || isLost(time, next) ? Number.NaN : next - time;
    return {
      time,
      ectopic: ectopic[at] && isTelling(at),
      detectors: detectors[at],
      recordedSeconds: seconds,
      sureSeconds: seconds > 0 && isSure(at) && isSure(at + 1) && !hasRival(time, next) ? seconds : Number.NaN,
      cleanSeconds: seconds > 0 && isCleanAt(at) && isCleanAt(at + 1) && !isSpoiled(time, next) ? seconds : Number.NaN,
      fibrillation: complex.fibrillation,
    };
  });
  // An amplifier that swings to its limit makes peaks of its own.
  const isSwing = (at: number): boolean => detectors[at].includes("ecg-saturation") && !isSure(at);
  return {
    beats: beats.filter((_, at) => !isSwing(at)),
    artifacts,
    cleanPeaks: peaks.filter((_, at) => isCleanAt(at)),
  };
}

/** Whether the lead was off, at its limit or silent for most of the trace. */
export function isMostlyLost(artifacts: readonly Artifact[], whole: Span): boolean {
  return sumSeconds(joinSpans(artifacts.filter(({ detector }) => detector !== NOISE))) > (whole.end - whole.start) / 2;
}

/** The beats and artifacts of a trace that is noise from end to end. */
export function condemnBeats(
  beats: readonly LabelledBeat[],
  artifacts: readonly Artifact[],
  whole: Span,
): Pick<LabelledBeats, "beats" | "artifacts"> {
  return {
    beats: beats.map((beat) => ({
      ...beat,
      ectopic: false,
      detectors: [...new Set([...beat.detectors, NOISE])],
    })),
    artifacts: [...artifacts.filter(({ detector }) => detector !== NOISE), ...toArtifacts(NOISE, [whole])],
  };
}
