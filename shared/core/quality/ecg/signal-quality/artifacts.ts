import { createSpanFinder, joinSpans, type Span, widenSpan } from "../../../signal/spans.ts";
import { type Artifact, toArtifacts } from "../../result.ts";
import { DETECTION } from "../beats/detect.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { findNoise } from "./noise.ts";
import { measureResidual, RESIDUAL } from "./template-residual.ts";

/** Set by hand on `mitdb`, `sternum-3axis` and `ecg-artifacts`. */
export const ARTIFACTS = {
  /** An artifact this near an R peak spoils the beat. */
  beatReachSeconds: 0.12,
  /** A shorter one cannot hide a QRS complex. */
  hidingSeconds: 0.03,
  /** An amplifier takes this long to swing to its limit, and to come back. */
  recoverySeconds: 0.4,
  /** Where this share of the usual beats is clipped, the gain is too high. */
  habitShare: 0.25,
  /** A beat of another shape, this near an artifact, is likelier part of it than ectopic. So is any between two. */
  suspectSeconds: 0.7,
  /** With no beat for longer than this, a loose lead is likelier than a pause. */
  silentSeconds: 6.5,
} as const;

const instant = (time: number): Span => ({ start: time, end: time });

function findSilence(peaks: readonly RPeak[], explained: readonly Span[], endSeconds: number): Span[] {
  const margin = 2 * ARTIFACTS.beatReachSeconds;
  const beats = peaks.map(({ time }) => widenSpan(instant(time), margin));
  const occupied = joinSpans(
    [instant(0), ...beats, ...explained, instant(endSeconds)],
    ARTIFACTS.silentSeconds - 2 * margin,
  );
  return occupied.slice(1).map(({ start }, index) => ({ start: occupied[index].end, end: start }));
}

/** Too high a gain cuts off the same waves in beat after beat. Anything else that reaches the limit is the electrodes' doing. */
function findStrayClips({ clips }: EcgTrace, peaks: readonly RPeak[]): Span[] {
  const usual = peaks.filter((peak) => peak.usual);
  const isClipped = createSpanFinder(clips);
  const waves = usual.map(({ time }) => ({ start: time - RESIDUAL.complexSeconds, end: time + RESIDUAL.afterSeconds }));
  if (waves.filter(({ start, end }) => isClipped(start, end)).length < ARTIFACTS.habitShare * usual.length)
    return clips;
  const isExcused = createSpanFinder(joinSpans(waves));
  return clips.filter(({ start, end }) => !isExcused(start, end));
}

/** Every span in which the ECG cannot be trusted, in seconds from its first sample. */
export function findArtifacts(
  trace: EcgTrace,
  bands: readonly QrsBand[],
  peaks: readonly RPeak[],
  ectopic: readonly boolean[],
): Artifact[] {
  const { beatReachSeconds, suspectSeconds, recoverySeconds } = ARTIFACTS;
  const endSeconds = trace.recorded.length / trace.recordedRateHz;
  const isSaturation = ({ detector }: Artifact): boolean => detector === "ecg-saturation";
  const saturation = [...trace.faults.filter(isSaturation), ...findStrayClips(trace, peaks)];
  const faults = [
    ...trace.faults.filter((fault) => !isSaturation(fault)),
    ...toArtifacts("ecg-saturation", joinSpans(saturation.map((span) => widenSpan(span, recoverySeconds)))),
  ];
  const noise = peaks.some(({ usual }) => usual)
    ? findNoise(measureResidual(bands, peaks, ectopic))
    : [{ start: 0, end: endSeconds }];
  const isSpoiled = createSpanFinder(joinSpans([...faults, ...noise]));
  const around = ({ time }: RPeak): Span => widenSpan(instant(time), beatReachSeconds);
  const suspects = peaks.filter(({ time, usual }) => {
    const [before, after] = [isSpoiled(time - suspectSeconds, time), isSpoiled(time, time + suspectSeconds)];
    return !isSpoiled(time) && (usual ? before && after : before || after);
  });
  const doubtful = peaks.filter(({ complex }) => complex.confidence < DETECTION.doubtfulConfidence);
  const cutShort = peaks.filter(({ time, usual }) => !usual && Math.min(time, endSeconds - time) < beatReachSeconds);
  return [
    ...faults,
    ...toArtifacts("ecg-noise", joinSpans([...noise, ...[...suspects, ...doubtful].map(around)], suspectSeconds)),
    ...toArtifacts("ecg-silent", findSilence(peaks, [...faults, ...noise], endSeconds)),
    ...toArtifacts("ecg-edge", cutShort.map(around)),
  ].map(({ start, end, detector }) => ({ start: Math.max(0, start), end: Math.min(endSeconds, end), detector }));
}
