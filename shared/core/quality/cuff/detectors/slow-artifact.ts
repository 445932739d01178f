import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { RampPoint } from "../pulses/ramp-points.ts";

const PARAMETERS = {
  /** A shorter swell bends the ramp sharply, and is found by that. */
  seconds: [2.5, 9],
  /** The ramp's course is taken from this long on either side. */
  flankSeconds: 3.5,
  fewestPoints: 8,
  /** A swell's height must be this many times the scatter about the fit, which is taken to be at least this much. */
  timesScatter: 11,
  leastScatterMmHg: 0.08,
  /** This much of the arch at each end is too low to count. */
  endShare: 0.045,
} as const;

/**
 * Fits points `from` up to `to` as a parabola plus an arch over `span`, by least squares, and gives the arch's height
 * over the scatter that is left. The arch lies between a half sine and a raised cosine.
 */
function scoreArch(points: RampPoint[], from: number, to: number, { start, end }: Span, doubtMmHg: number): number {
  // Sums of products of the place (x), the pressure (y) and the arch (a).
  let x1 = 0,
    x2 = 0,
    x3 = 0,
    x4 = 0,
    y0 = 0,
    y1 = 0,
    y2 = 0,
    yy = 0,
    a0 = 0,
    a1 = 0,
    a2 = 0,
    aa = 0,
    ay = 0;
  for (let index = from; index < to; index++) {
    const x = (2 * points[index].at - start - end) / (end - start);
    const y = points[index].mmHg - points[from].mmHg;
    const squared = x * x;
    const a = squared < 1 ? (1 - squared) * Math.sqrt(1 - squared) : 0;
    x1 += x;
    x2 += squared;
    x3 += squared * x;
    x4 += squared * squared;
    y0 += y;
    y1 += y * x;
    y2 += y * squared;
    yy += y * y;
    a0 += a;
    a1 += a * x;
    a2 += a * squared;
    aa += a * a;
    ay += a * y;
  }
  // The same along polynomials of degree 1 and 2 that are orthogonal over these points.
  const count = to - from;
  const norm1 = x2 - (x1 * x1) / count;
  const lean = (x3 - (x1 * x2) / count) / norm1;
  const norm2 = x4 - (x2 * x2) / count - lean * lean * norm1;
  y1 -= (y0 * x1) / count;
  a1 -= (a0 * x1) / count;
  y2 -= (y0 * x2) / count + lean * y1;
  a2 -= (a0 * x2) / count + lean * a1;
  yy -= (y0 * y0) / count + (y1 * y1) / norm1 + (y2 * y2) / norm2;
  ay -= (a0 * y0) / count + (a1 * y1) / norm1 + (a2 * y2) / norm2;
  aa -= (a0 * a0) / count + (a1 * a1) / norm1 + (a2 * a2) / norm2;
  const variance = Math.max(0, yy - (ay * ay) / aa) / (count - 5);
  return ay / aa / Math.sqrt(variance + PARAMETERS.leastScatterMmHg ** 2 + (doubtMmHg / 2) ** 2);
}

/** Finds slow, smooth swells, which bend the ramp too little at any one beat to be seen there. Spans are indexes. */
export function findSwells(points: RampPoint[]): Span[] {
  const [shortest, longest] = PARAMETERS.seconds.map(toSamples);
  const flank = toSamples(PARAMETERS.flankSeconds);
  const swells: (Span & { score: number })[] = [];
  for (let first = 1, from = 0; first < points.length; first++) {
    const start = points[first].at;
    while (points[from].at < start - flank) from++;
    for (let last = first + 2, to = last; last < points.length - 1 && points[last].at - start <= longest; last++) {
      const end = points[last].at;
      while (to < points.length && points[to].at <= end + flank) to++;
      if (end - start < shortest || to - from < PARAMETERS.fewestPoints) continue;
      const score = scoreArch(points, from, to, { start, end }, points[(first + last) >> 1].doubtMmHg);
      const trim = PARAMETERS.endShare * (end - start);
      if (score > PARAMETERS.timesScatter) swells.push({ start: start + trim, end: end - trim, score });
    }
  }
  const kept: Span[] = [];
  for (const swell of swells.sort((a, b) => b.score - a.score)) {
    if (kept.every((other) => overlapSeconds(swell, other) === 0)) kept.push(swell);
  }
  return kept;
}
