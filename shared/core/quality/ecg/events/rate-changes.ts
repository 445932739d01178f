import { movingMedian } from "../../../signal/smooth.ts";
import { type Span, sumSeconds } from "../../../signal/spans.ts";
import { differences, robustDeviation, roundTo } from "../../../signal/statistics.ts";
import type { EcgEvent } from "./event.ts";

/** Set by hand on the simulator. */
const CHANGES = {
  /** A stretch goes on through this much that could not be counted. */
  gapSeconds: 5,
  /** A part of it lasts this long, and its rate differs by this share from its neighbours'. */
  shortestSeconds: 8,
  leastChange: 0.05,
  /** A cut must explain this many times the variance of the cycles, whose scatter is taken to be at least the second. */
  penalty: 20,
  leastScatter: 0.02,
  /** No part is first cut longer than this, so that the work grows only as the length. */
  mostCycles: 200,
} as const;

/** From one beat to the next, within a slow or a fast stretch. */
export interface RateCycle extends Span {
  kind: "slow" | "fast";
}

const measureRate = (cycles: readonly Span[]): number => (60 * cycles.length) / sumSeconds(cycles);

/** Optimal partitioning (Jackson 2005): the cuts that leave the least squared error in log cycle length, at a cost each. */
function cutAtChanges(cycles: readonly Span[]): Span[][] {
  const lengths = cycles.map(({ start, end }) => Math.log(end - start));
  const scatter = Math.max(CHANGES.leastScatter, robustDeviation(differences(lengths)) / Math.SQRT2 || 0);
  // One missed or false beat is no change of rate.
  const steady = movingMedian(lengths, 1);
  const [costs, firsts] = [[0], [0]];
  for (let end = 1; end <= cycles.length; end++) {
    [costs[end], firsts[end]] = [Number.POSITIVE_INFINITY, 0];
    for (let first = end - 1, sum = 0; first >= Math.max(0, end - CHANGES.mostCycles); first--) {
      sum += steady[first];
      if (cycles[end - 1].end - cycles[first].start < CHANGES.shortestSeconds) continue;
      const cost = costs[first] + CHANGES.penalty * scatter ** 2 - sum ** 2 / (end - first);
      if (cost < costs[end]) [costs[end], firsts[end]] = [cost, first];
    }
  }
  const parts: Span[][] = [];
  for (let end = cycles.length; end > 0; end = firsts[end]) parts.push(cycles.slice(firsts[end], end));
  return parts.reverse();
}

function joinAlike(parts: readonly Span[][]): Span[][] {
  const joined: Span[][] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last && Math.abs(Math.log(measureRate(part) / measureRate(last))) < CHANGES.leastChange) last.push(...part);
    else joined.push(part);
  }
  return joined;
}

/**
 * Makes events of the slow and fast cycles, in which one may be listed twice. A stretch is cut where its rate changes,
 * so that a dangerous part is not averaged into a milder whole.
 */
export function describeRateEvents(cycles: readonly RateCycle[]): EcgEvent[] {
  const stretches: RateCycle[][] = [];
  for (const cycle of cycles.toSorted((a, b) => a.start - b.start)) {
    const last = stretches.at(-1)?.at(-1);
    if (last && (cycle.start + cycle.end) / 2 < last.end) continue;
    if (last?.kind === cycle.kind && cycle.start - last.end <= CHANGES.gapSeconds) stretches.at(-1)?.push(cycle);
    else stretches.push([cycle]);
  }
  return stretches.flatMap((stretch) =>
    joinAlike(cutAtChanges(stretch)).map((part, at, parts) => ({
      kind: stretch[0].kind,
      start: part[0].start,
      end: parts[at + 1]?.[0].start ?? part[part.length - 1].end,
      pulse: roundTo(measureRate(part), 1),
    })),
  );
}
