import { LeastSquares } from "../../../signal/least-squares.ts";
import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { RampPoint } from "../pulses/ramp-points.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  /** A shorter rise bends the ramp sharply, and is found by that. */
  seconds: [2.5, 9],
  /** The ramp's course is taken from this long on either side. */
  flankSeconds: 3.5,
  fewestPoints: 8,
  /** A rise's height must be this many times the scatter about the fit, which is taken to be at least this much. */
  timesScatter: 11,
  leastScatterMmHg: 0.08,
  /** A place is not fitted if its rough height is under half of the least that could pass. */
  leastRoughMmHg: 0.44,
  /** This much of the arch at each end is too low to count. */
  endShare: 0.045,
} as const;

/** A parabola's three terms for the ramp, then the arch. */
const TERMS = 4;

/**
 * A matched filter with a local trend: fits points `from` up to `to` as a parabola plus an arch over `span`, and gives
 * the arch's height over the scatter that is left. The arch lies between a half sine and a raised cosine.
 */
function createArchScorer(points: RampPoint[]) {
  const fit = new LeastSquares(TERMS);
  const row = new Float64Array(TERMS + 1).fill(1);
  return (from: number, to: number, { start, end }: Span, doubtMmHg: number): number => {
    fit.clear();
    for (let index = from; index < to; index++) {
      const place = (2 * points[index].at - start - end) / (end - start);
      const inside = Math.max(0, 1 - place * place);
      row[1] = place;
      row[2] = place * place;
      row[3] = inside * Math.sqrt(inside);
      row[TERMS] = points[index].mmHg - points[from].mmHg;
      fit.add(row);
    }
    // The arch's place was searched for, which costs one more degree of freedom.
    const variance = fit.solve() / (to - from - TERMS - 1);
    return fit.weights[3] / Math.sqrt(variance + PARAMETERS.leastScatterMmHg ** 2 + (doubtMmHg / 2) ** 2);
  };
}

/** An arch's height from five points, which is far quicker than a fit. Each pair is a chord under the `middle` one. */
function estimateArchHeight(middle: RampPoint, inner: RampPoint[], outer: RampPoint[]): number {
  const spread = ([left, right]: RampPoint[]): number => (middle.at - left.at) * (right.at - middle.at);
  const rise = ([left, right]: RampPoint[]): number =>
    middle.mmHg - left.mmHg - ((right.mmHg - left.mmHg) * (middle.at - left.at)) / (right.at - left.at);
  // A parabola rises over each chord in proportion to its spread, and an arch over both by its height.
  const share = spread(inner) / spread(outer);
  return (rise(inner) - share * rise(outer)) / (1 - share);
}

/** Finds slow pressure artifacts: smooth rises that bend the ramp too little at any one beat to be seen there. Spans are indexes. */
export function findSlowArtifacts(points: RampPoint[]): Span[] {
  const [shortest, longest] = PARAMETERS.seconds.map(toSamples);
  const flank = toSamples(PARAMETERS.flankSeconds);
  const scoreArch = createArchScorer(points);
  const rises: (Span & { score: number })[] = [];
  for (let first = 1, from = 0; first < points.length; first++) {
    const start = points[first].at;
    while (points[from].at < start - flank) from++;
    for (let last = first + 2, to = last; last < points.length - 1 && points[last].at - start <= longest; last++) {
      const end = points[last].at;
      while (to < points.length && points[to].at <= end + flank) to++;
      if (end - start < shortest || to - from < PARAMETERS.fewestPoints) continue;
      const middle = points[(first + last) >> 1];
      if (
        estimateArchHeight(middle, [points[first], points[last]], [points[from], points[to - 1]]) <
        PARAMETERS.leastRoughMmHg
      )
        continue;
      const score = scoreArch(from, to, { start, end }, middle.doubtMmHg);
      const trim = PARAMETERS.endShare * (end - start);
      if (score > PARAMETERS.timesScatter) rises.push({ start: start + trim, end: end - trim, score });
    }
  }
  const kept: Span[] = [];
  for (const rise of rises.sort((a, b) => b.score - a.score)) {
    if (kept.every((other) => overlapSeconds(rise, other) === 0)) kept.push(rise);
  }
  return kept;
}
