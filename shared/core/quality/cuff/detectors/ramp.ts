import { joinSpans, type Span } from "../../../signal/spans.ts";
import { quantile } from "../../../signal/statistics.ts";
import { RATE_HZ } from "../preprocess/trace.ts";
import type { RampPoint } from "../pulses/ramp-points.ts";
import { findHeldSqueezes } from "./held-squeeze.ts";
import { findSlowArtifacts } from "./slow-artifact.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  longestSeconds: 12,
  /** A bend is a change of slope from one beat to the next. The usual one is read from the quieter beats. */
  quietShare: 0.35,
  timesQuiet: 2.5,
  /** In mmHg a second. Breathing alone makes this much. */
  leastUsualBend: 0.15,
  /** A foot that is off the ramp by 1 mmHg bends it by about this much. */
  bendPerMmHg: 2,
  /** In the units of `priceOfBend`: for leaving the ramp, and for each second away from it. */
  leavingPrice: 1.5,
  pricePerSecond: 2,
  /** A smaller departure moves no estimate. */
  leastMmHg: 0.7,
};

/** In mmHg a second. */
const slopeOf = (a: RampPoint, b: RampPoint): number => ((b.mmHg - a.mmHg) * RATE_HZ) / (b.at - a.at);

/** It grows ever more slowly, so one sharp bend, as when a valve is turned, costs less than the same bend in two. */
const priceOfBend = (usualBends: number): number => 4 * (Math.sqrt(Math.sqrt(1 + usualBends * usualBends)) - 1);

function leavesChord(points: RampPoint[], first: number, last: number): boolean {
  const slope = slopeOf(points[first], points[last]) / RATE_HZ;
  const { at: from, mmHg: level } = points[first];
  return points
    .slice(first, last)
    .some(({ at, mmHg }) => Math.abs(mmHg - level - slope * (at - from)) >= PARAMETERS.leastMmHg);
}

/**
 * The smoothest path along the points, by dynamic programming, when it may bridge some of them at a price. Bridging
 * those `known` to be disturbed is free. For each step from a point to the next, it gives the path's step before it.
 */
function findSmoothestPath(points: RampPoint[], known: boolean[]): number[] {
  const { leavingPrice, pricePerSecond } = PARAMETERS;
  const slopes = points.slice(1).map((point, index) => slopeOf(points[index], point));
  const bends = slopes.slice(1).map((slope, index) => Math.abs(slope - slopes[index]));
  const least = Math.max(PARAMETERS.leastUsualBend, PARAMETERS.timesQuiet * quantile(bends, PARAMETERS.quietShare));
  const usual = points.map(({ doubtMmHg }) => Math.hypot(least, PARAMETERS.bendPerMmHg * doubtMmHg));
  const [prices, cameFrom] = [[0], [-1]];
  for (let step = 1; step < slopes.length; step++) {
    prices[step] = prices[step - 1] + priceOfBend(bends[step - 1] / usual[step]);
    cameFrom[step] = step - 1;
    let [away, leaving] = [0, leavingPrice as number];
    for (let first = step - 2; first > 0; first--) {
      if ((points[step].at - points[first].at) / RATE_HZ > PARAMETERS.longestSeconds) break;
      if (known[first + 1]) leaving = 0;
      else away += (pricePerSecond * (points[first + 2].at - points[first].at)) / 2 / RATE_HZ;
      const chord = slopeOf(points[first], points[step]);
      const ends =
        priceOfBend((chord - slopes[first - 1]) / usual[first]) + priceOfBend((slopes[step] - chord) / usual[step]);
      const price = prices[first - 1] + leaving + away + ends;
      if (price < prices[step]) [prices[step], cameFrom[step]] = [price, first - 1];
    }
  }
  return cameFrom;
}

/**
 * Finds where the ramp rises or dips and then returns to its course, as when the arm's muscles squeeze the cuff.
 * The pulses on such a rise can look perfect, and an accelerometer sees nothing. Spans are indexes.
 */
export function detectRamp(ramp: RampPoint[], disturbed: Span[], omitExplained: (spans: Span[]) => Span[]): Span[] {
  const isKnown = ({ at }: RampPoint): boolean => disturbed.some(({ start, end }) => at > start && at < end);
  const isUnknown = (point: RampPoint): boolean => !isKnown(point);
  const points = ramp.slice(ramp.findIndex(isUnknown), ramp.findLastIndex(isUnknown) + 1);
  if (points.length < 6) return [];
  const cameFrom = findSmoothestPath(points, points.map(isKnown));
  // The edge of a known disturbance is already placed more finely than the beats can place it.
  const edgeBetween = (on: RampPoint, off: RampPoint): number => (isKnown(off) ? off.at : (on.at + off.at) / 2);
  const bridges: Span[] = [];
  for (let step = cameFrom.length - 1; step > 0; step = cameFrom[step]) {
    const first = cameFrom[step] + 1;
    if (first === step || !leavesChord(points, first, step)) continue;
    bridges.push({
      start: edgeBetween(points[first], points[first + 1]),
      end: edgeBetween(points[step], points[step - 1]),
    });
  }
  const found = omitExplained([...bridges, ...findSlowArtifacts(points)]);
  return joinSpans([...found, ...findHeldSqueezes(ramp, [...found, ...disturbed])]);
}
