/** A stretch of time in seconds. */
export interface Span {
  start: number;
  end: number;
}

/** Sorts spans, and joins those that overlap or lie less than `gapSeconds` apart. */
export function joinSpans(spans: readonly Span[], gapSeconds = 0): Span[] {
  const joined: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && (start <= last.end || start - last.end < gapSeconds)) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  return joined;
}

/** The spans, from the first sample's time, over which a test on the sample's index holds. */
export function findSpans(length: number, rateHz: number, holds: (index: number) => boolean): Span[] {
  const spans: Span[] = [];
  for (let index = 0; index < length; index++) {
    if (!holds(index)) continue;
    const start = index;
    while (index < length && holds(index)) index++;
    spans.push({ start: start / rateHz, end: index / rateHz });
  }
  return spans;
}

export function shiftSpans<T extends Span>(spans: readonly T[], seconds: number): T[] {
  return spans.map((span) => ({ ...span, start: span.start + seconds, end: span.end + seconds }));
}

export function widenSpan({ start, end }: Span, seconds: number): Span {
  return { start: start - seconds, end: end + seconds };
}

export function overlapSeconds(a: Span, b: Span): number {
  return Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start));
}

/** Tells whether any of some sorted, separate spans touches a time or a stretch, in logarithmic time. */
export function createSpanFinder(spans: readonly Span[]): (start: number, end?: number) => boolean {
  return (start, end = start) => {
    let low = 0;
    for (let high = spans.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (spans[middle].end < start) low = middle + 1;
      else high = middle;
    }
    return low < spans.length && spans[low].start <= end;
  };
}

/** The seconds that some separate spans last in all. */
export function sumSeconds(spans: readonly Span[]): number {
  return spans.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The seconds of a window that some separate spans cover. */
export function secondsWithin(spans: readonly Span[], window: Span): number {
  return spans.reduce((sum, span) => sum + overlapSeconds(span, window), 0);
}
