import type { RhythmEvent } from "./result.ts";

const MOST_OF_A_KIND = 60;

const secondsOf = ({ start, end }: RhythmEvent): number => end - start;

/** Larger for a slower slow stretch and a faster fast one. */
const extremityOf = ({ kind, rate = 0 }: RhythmEvent): number => (kind === "slow" ? -rate : rate);

/**
 * A day of ECG can hold thousands of events, and this picks a few hundred for a summary. One is left out only if another of
 * its kind is both as long and as extreme, so no limit on rate and length is passed by it alone.
 */
export function selectTellingEvents(events: readonly RhythmEvent[]): RhythmEvent[] {
  const groups = new Map<string, { count: number; longest: number }>();
  return events
    .toSorted((a, b) => extremityOf(b) - extremityOf(a) || secondsOf(b) - secondsOf(a))
    .filter((event) => {
      const key = `${event.kind} ${event.doubtedBy !== undefined}`;
      const { count, longest } = groups.get(key) ?? { count: 0, longest: 0 };
      groups.set(key, { count: count + 1, longest: Math.max(longest, secondsOf(event)) });
      return count < MOST_OF_A_KIND || secondsOf(event) > longest;
    })
    .sort((a, b) => a.start - b.start);
}
