import { joinSpans } from "../../../signal/spans.ts";
import type { Artifact } from "../../result.ts";
import { createSpanFinder } from "../preprocess/faults.ts";
import { ARTIFACTS } from "../signal-quality/artifacts.ts";
import type { RPeak } from "./r-peaks.ts";

export interface EcgBeat {
  /** The R peak, in seconds from the recording's start. */
  time: number;
  /** Premature, or of another shape than the recording's usual beat. That alone is no artifact. */
  ectopic: boolean;
  /** What spoils the ECG around this beat; empty where it is clean. */
  detectors: string[];
}

export const isClean = ({ detectors }: Pick<EcgBeat, "detectors">): boolean => detectors.length === 0;

/** One beat for each peak, with the artifacts that touch it. */
export function labelBeats(
  peaks: readonly RPeak[],
  ectopic: readonly boolean[],
  artifacts: readonly Artifact[],
): EcgBeat[] {
  const reach = ARTIFACTS.beatReachSeconds;
  const finders = [...new Set(artifacts.map(({ detector }) => detector))].map((name) => ({
    name,
    touches: createSpanFinder(joinSpans(artifacts.filter(({ detector }) => detector === name))),
  }));
  return peaks.map(({ time }, index) => {
    const detectors = finders.filter(({ touches }) => touches(time - reach, time + reach)).map(({ name }) => name);
    // In noise, an odd shape or an early time is no evidence about the heart.
    return { time, ectopic: ectopic[index] && detectors.length === 0, detectors };
  });
}

/** The seconds from each beat to the next: NaN unless both are clean, with nothing between that could hide a third. */
export function listCleanIntervals(beats: readonly EcgBeat[], artifacts: readonly Artifact[]): number[] {
  const touches = createSpanFinder(joinSpans(artifacts));
  return beats.slice(1).map((beat, index) => {
    const before = beats[index];
    return isClean(before) && isClean(beat) && !touches(before.time, beat.time) ? beat.time - before.time : Number.NaN;
  });
}
