import { groupBy } from "../../../../core/group-by.ts";
import type { Result, RhythmEvent } from "../../../../core/quality/result.ts";
import type { Span } from "../../../../core/signal/spans.ts";
import type { ResultSummary } from "../recordings.ts";

/** Set by hand, so that a day of ECG leaves its recording's item small. The whole result has the rest. */
const MOST_SPANS = 40;

const keepFirst = <T>(spans: T[], rank: (span: T) => number): T[] =>
  spans.toSorted((left, right) => rank(left) - rank(right)).slice(0, MOST_SPANS);

const keepLongest = <T extends Span>(spans: T[]): T[] => keepFirst(spans, ({ start, end }) => start - end);

const inOrder = <T extends Span>(spans: T[]): T[] =>
  [...new Set(spans)].sort((left, right) => left.start - right.start);

/** The longest and the most extreme of each kind. Doubted ones are a kind apart, so that they crowd out no other. */
function keepGravest(events: RhythmEvent[]): RhythmEvent[] {
  if (events.length <= MOST_SPANS) return events;
  const kinds = groupBy(events, ({ kind, doubtedBy }) => `${kind} ${doubtedBy !== undefined}`);
  const byRate = ({ kind, rate = 0, start, end }: RhythmEvent): number =>
    kind === "slow" ? rate : -rate || start - end;
  return inOrder([...kinds.values()].flatMap((alike) => [...keepLongest(alike), ...keepFirst(alike, byRate)]));
}

export function summarizeResult(result: Result): ResultSummary {
  const { beats, artifacts: _spans, cuff: _cuff, chest: _chest, events, irregularSpans, ...summary } = result;
  return {
    ...summary,
    ...(events && { events: keepGravest(events) }),
    ...(irregularSpans && { irregularSpans: inOrder(keepLongest(irregularSpans)) }),
    beatCount: beats.length,
    artifactBeatCount: beats.filter(({ label }) => label === "artifact").length,
  };
}
