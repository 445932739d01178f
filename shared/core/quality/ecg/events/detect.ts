import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { type EcgEvent, type FastRhythm, joinIntoEvents } from "./event.ts";
import { findFibrillation } from "./fibrillation.ts";
import { findNormalRhythm } from "./normal-beat.ts";
import { findPauses, measureBeatSize, selectBeats } from "./pause.ts";
import { findFastStretches, findSlowStretches } from "./rate.ts";
import { findVentricularRuns, type Runs } from "./ventricular-run.ts";
import { selectWithin, separateWaves } from "./waves.ts";

export type { EcgEvent, FastRhythm };

/** Set by hand. */
const EVENTS = {
  /** An event is left out when a graver one covers this share of it. */
  coveredShare: 0.5,
  /** A fast rhythm this long gives the recording its pulse, unless it is narrow and this share of it was counted. */
  sustainedSeconds: 5,
  countedShare: 0.8,
} as const;

function dropCovered<T extends Span>(events: readonly T[], graver: readonly Span[]): T[] {
  return events.filter((event) => {
    const covered = graver.reduce((sum, span) => sum + overlapSeconds(event, span), 0);
    return covered < EVENTS.coveredShare * (event.end - event.start);
  });
}

/** The sustained rhythms whose rate the count of normal beats does not tell. */
function selectUncountedRhythms({ wide, narrow }: Runs, peaks: readonly RPeak[]): FastRhythm[] {
  const isUndercounted = (rhythm: FastRhythm): boolean =>
    selectWithin(peaks, rhythm).length < (EVENTS.countedShare * (rhythm.end - rhythm.start) * rhythm.pulse) / 60;
  return [...wide, ...narrow.filter(isUndercounted)].filter(({ start, end }) => end - start >= EVENTS.sustainedSeconds);
}

/** Marks the stretches of dangerous rhythm in one lead. `peaks` are all that were detected, noisy or not. */
export function findEvents(
  trace: EcgTrace,
  peaks: readonly RPeak[],
): { events: EcgEvent[]; fastRhythms: FastRhythm[] } {
  const waves = separateWaves(trace, peaks);
  const normal = findNormalRhythm(waves);
  const size = measureBeatSize(waves);
  const beats = size ? selectBeats(waves, size) : [];

  const runs = findVentricularRuns(waves, normal);
  const fibrillation = findFibrillation(waves, normal, runs.wide);
  const ventricular = [...fibrillation, ...dropCovered(runs.events, fibrillation)];
  const pauses = size ? dropCovered(findPauses(waves, size, beats), ventricular) : [];
  const slow = size ? findSlowStretches(waves, size, beats, pauses) : [];
  const fast = joinIntoEvents("fast", dropCovered([...findFastStretches(waves), ...runs.narrow], ventricular));

  const urgent = [...ventricular, ...pauses];
  const arrange = <T extends Span>(spans: T[]): T[] =>
    spans
      .map((span) => ({ ...span, start: Math.max(0, span.start), end: Math.min(waves.seconds, span.end) }))
      .sort((a, b) => a.start - b.start);
  return {
    events: arrange([...urgent, ...dropCovered([...slow, ...fast], urgent)]),
    fastRhythms: arrange(selectUncountedRhythms(runs, peaks)),
  };
}
