import type { Span } from "../../../signal/spans.ts";
import { clamp, differences, median } from "../../../signal/statistics.ts";
import type { EcgBeat } from "../../ecg/analyze.ts";

/** From physiology. */
const CYCLE = {
  /** The heart starts to move at the onset of the QRS, about this long before the R peak. */
  leadSeconds: 0.05,
  /** Pulses of 240 and 30 a minute. */
  usualSeconds: [0.25, 2],
  /** What lies further than this many usual cycles from an R peak is a pause, and no part of its beat. */
  longestCycles: 1.5,
} as const;

/** A beat, and the stretch of time that it is judged on: from its QRS to the next. */
export interface Cycle extends EcgBeat, Span {}

export interface Cycles {
  all: Cycle[];
  /** The median time from one R peak to the next, taken over pairs of cycles so that bigeminy gives their mean. */
  usualSeconds: number;
}

export function cutIntoCycles(beats: readonly EcgBeat[]): Cycles {
  const lengths = differences(beats.map(({ time }) => time));
  const pairs = lengths.slice(1).map((seconds, index) => (seconds + lengths[index]) / 2);
  const usualSeconds = clamp(pairs.length > 0 ? median(pairs) : (lengths[0] ?? 1), ...CYCLE.usualSeconds);
  const all = beats.map((beat, index) => {
    const start = beat.time - CYCLE.leadSeconds;
    return {
      ...beat,
      start,
      end: start + Math.min(lengths[index] ?? usualSeconds, CYCLE.longestCycles * usualSeconds),
    };
  });
  return { all, usualSeconds };
}

/** What a detector says of each beat: the names of its faults, or undefined where it could not see the beat. */
export type BeatFaults = (string[] | undefined)[];
