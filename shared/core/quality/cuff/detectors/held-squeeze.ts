import { joinSpans, type Span } from "../../../signal/spans.ts";
import { mean } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { RampPoint } from "../pulses/ramp-points.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  /** Two disturbances this close are one movement. */
  pauseSeconds: 3,
  /** So are two this far apart, if the ramp stays off its course between them by this much. */
  holdSeconds: 7,
  holdMmHg: 0.5,
  /** What starts this near the top may be the valve opening, which is no part of a later movement. */
  topMmHg: 15,
};

/**
 * Finds the calm middle of a movement: a squeeze that is held disturbs the pulses only as it starts and stops, but
 * those between are read at the wrong pressure. Spans are indexes.
 */
export function findHeldSqueezes(points: RampPoint[], disturbed: Span[]): Span[] {
  const top = points.reduce((highest, { mmHg }) => Math.max(highest, mmHg), 0);
  const spans = joinSpans(disturbed);
  return spans.slice(1).flatMap((later, index) => {
    const earlier = spans[index];
    const calm = { start: earlier.end, end: later.start };
    const [from, to] = [points.findLast(({ at }) => at <= earlier.start), points.find(({ at }) => at >= later.end)];
    if (!from || !to || Math.max(from.mmHg, to.mmHg) > top - PARAMETERS.topMmHg) return [];
    if (calm.end - calm.start <= toSamples(PARAMETERS.pauseSeconds)) return [calm];
    const slope = (to.mmHg - from.mmHg) / (to.at - from.at);
    const offsets = points
      .filter(({ at }) => at > calm.start && at < calm.end)
      .map(({ at, mmHg }) => mmHg - from.mmHg - slope * (at - from.at));
    return calm.end - calm.start <= toSamples(PARAMETERS.holdSeconds) && mean(offsets) >= PARAMETERS.holdMmHg
      ? [calm]
      : [];
  });
}
