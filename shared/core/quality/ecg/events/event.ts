import { type LogisticModel, scoreFeatures } from "../../../signal/logistic.ts";
import { createSpanFinder, joinSpans, type Span } from "../../../signal/spans.ts";
import { median, roundTo } from "../../../signal/statistics.ts";
import type { RhythmEvent } from "../../result.ts";

/** Set by hand on the tuning part of `cudb`, so that one episode makes one event. */
const JOINING = { leastLogOdds: -2, gapSeconds: 2.5 } as const;

export interface EcgEvent extends RhythmEvent {
  /** Beats or waves a minute, for every kind but a pause. */
  pulse?: number;
}

/** A stretch in which one wave repeats `pulse` times a minute. */
export interface FastRhythm extends Span {
  pulse: number;
}

/** A stretch that may hold an event, with the measures that a model judges it by. */
export interface EventWindow<Feature extends string> extends FastRhythm {
  features: Record<Feature, number>;
}

/** Joins stretches that lie under `gapSeconds` apart, and gives each whole the median of their pulses. */
export function joinStretches(stretches: readonly FastRhythm[], gapSeconds = 0): FastRhythm[] {
  const sorted = stretches.toSorted((a, b) => a.start - b.start);
  let next = 0;
  return joinSpans(sorted, gapSeconds).map((span) => {
    const pulses: number[] = [];
    while (next < sorted.length && sorted[next].start <= span.end) pulses.push(sorted[next++].pulse);
    return { ...span, pulse: roundTo(median(pulses), 1) };
  });
}

export function joinIntoEvents(kind: EcgEvent["kind"], stretches: readonly FastRhythm[], gapSeconds = 0): EcgEvent[] {
  return joinStretches(stretches, gapSeconds).map((stretch) => ({ kind, ...stretch }));
}

/**
 * Hysteresis: an event needs one window that the model believes, or one of the `certain` stretches, and then takes in
 * the less likely windows that adjoin it.
 */
export function selectEvents<Feature extends string>(
  kind: EcgEvent["kind"],
  windows: readonly EventWindow<Feature>[],
  model: LogisticModel<Feature>,
  certain: readonly FastRhythm[] = [],
): EcgEvent[] {
  const above = (logOdds: number): FastRhythm[] => [
    ...certain,
    ...windows.filter(({ features }) => scoreFeatures(features, model) > logOdds),
  ];
  const isBelieved = createSpanFinder(joinSpans(above(0)));
  return joinIntoEvents(kind, above(JOINING.leastLogOdds), JOINING.gapSeconds).filter(({ start, end }) =>
    isBelieved(start, end),
  );
}
