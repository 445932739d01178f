import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import type { EcgEvent, FastRhythm } from "./event.ts";
import { findFibrillation } from "./fibrillation.ts";
import { findNormalRhythm } from "./normal-beat.ts";
import { findPauses, measureBeatSize, selectBeats } from "./pause.ts";
import { findFastStretches, findSlowStretches, type RateStretch } from "./rate.ts";
import type { RateCycle } from "./rate-changes.ts";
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

/** The beats of a train of one wave, which the network may not have counted. */
function spaceEvenly({ start, end, pulse }: FastRhythm): RateStretch {
  const length = Math.floor(((end - start) * pulse) / 60) + 1;
  return { start, end, times: Array.from({ length }, (_, beat) => start + (60 * beat) / pulse) };
}

function listCycles(kind: RateCycle["kind"], stretches: readonly RateStretch[]): RateCycle[] {
  return stretches.flatMap(({ times }) => times.slice(1).map((end, at) => ({ kind, start: times[at], end })));
}

export interface PieceEvents {
  /** Pauses, ventricular runs and fibrillation. */
  events: EcgEvent[];
  /** The slow and fast stretches, cycle by cycle, since they may go on for many pieces. */
  rateCycles: RateCycle[];
  fastRhythms: FastRhythm[];
}

/** Marks the stretches of dangerous rhythm in one lead. `peaks` are all that were detected, noisy or not. */
export function findEvents(trace: EcgTrace, peaks: readonly RPeak[]): PieceEvents {
  const waves = separateWaves(trace, peaks);
  const normal = findNormalRhythm(waves);
  const size = measureBeatSize(waves);
  const beats = size ? selectBeats(waves, size) : [];

  const runs = findVentricularRuns(waves, normal);
  const fibrillation = findFibrillation(waves, normal, runs.wide);
  const ventricular = [...fibrillation, ...dropCovered(runs.events, fibrillation)];
  const pauses = size ? dropCovered(findPauses(waves, size, beats), ventricular) : [];
  const slow = size ? findSlowStretches(waves, size, beats, pauses) : [];
  const counted = findFastStretches(waves);
  const fast = [...counted, ...dropCovered(runs.narrow, counted).map(spaceEvenly)];

  const urgent = [...ventricular, ...pauses];
  const arrange = <T extends Span>(spans: T[]): T[] =>
    spans
      .map((span) => ({ ...span, start: Math.max(0, span.start), end: Math.min(waves.seconds, span.end) }))
      .sort((a, b) => a.start - b.start);
  return {
    events: arrange(urgent),
    rateCycles: arrange([
      ...listCycles("slow", dropCovered(slow, urgent)),
      ...listCycles("fast", dropCovered(fast, urgent)),
    ]),
    fastRhythms: arrange(selectUncountedRhythms(runs, peaks)),
  };
}
