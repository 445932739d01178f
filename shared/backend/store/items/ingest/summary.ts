import type { Result } from "../../../../core/quality/result.ts";
import { selectTellingEvents } from "../../../../core/quality/telling-events.ts";
import type { Span } from "../../../../core/signal/spans.ts";
import type { ResultSummary } from "../recordings.ts";

/** Set by hand, so that a day of ECG leaves its recording's item small. The whole result has the rest. */
const MOST_KEPT = { events: 800, irregularSpans: 60 };

function keepLongest<T extends Span>(spans: T[], most: number): T[] {
  if (spans.length <= most) return spans;
  const longestFirst = spans.toSorted((left, right) => right.end - right.start - (left.end - left.start));
  return longestFirst.slice(0, most).sort((left, right) => left.start - right.start);
}

export function summarizeResult(result: Result): ResultSummary {
  const { beats, artifacts: _spans, cuff: _cuff, chest: _chest, events, irregularSpans, ...summary } = result;
  return {
    ...summary,
    ...(events && { events: keepLongest(selectTellingEvents(events), MOST_KEPT.events) }),
    ...(irregularSpans && { irregularSpans: keepLongest(irregularSpans, MOST_KEPT.irregularSpans) }),
    beatCount: beats.length,
    artifactBeatCount: beats.filter(({ label }) => label === "artifact").length,
  };
}
