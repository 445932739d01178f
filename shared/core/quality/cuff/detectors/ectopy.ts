import type { Span } from "../../../signal/spans.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { Oscillations } from "../pulses/oscillations.ts";
import type { Pulse } from "../pulses/pulses.ts";

/** Set by hand on simulated ectopy and fibrillation, against real cuffs with injected disturbances. */
const PARAMETERS = {
  /** An interval is odd when it is this many times longer or shorter than the usual one. */
  oddTimes: 1.25,
  /** A pause that holds a premature beat is no longer than this many usual intervals. */
  longestTimes: 2.6,
  /** This share of a span may lie outside the odd intervals and the beat after each. */
  outsideShare: 0.1,
  longestSeconds: 4,
  /** The heart keeps the wave this far under and over the line of the feet, as shares of the pulses beside the span. */
  corridor: [-0.45, 1.45],
  flankBeats: 3,
} as const;

function liesInOddIntervals({ start, end }: Span, pulses: Pulse[], period: number): boolean {
  const timesUsual = (beat: number): number => (beat > 0 ? (pulses[beat].at - pulses[beat - 1].at) / period : 1);
  const isOdd = (beat: number): boolean =>
    Math.abs(Math.log(timesUsual(beat))) > Math.log(PARAMETERS.oddTimes) && timesUsual(beat) < PARAMETERS.longestTimes;
  let inside = 0;
  for (let beat = 1; beat < pulses.length; beat++) {
    const overlap = Math.min(end, pulses[beat].at) - Math.max(start, pulses[beat - 1].at);
    if (overlap > 0 && (isOdd(beat) || isOdd(beat - 1))) inside += overlap;
  }
  return inside >= (1 - PARAMETERS.outsideShare) * (end - start);
}

function staysInCorridor({ start, end }: Span, pulses: Pulse[], wave: Float64Array): boolean {
  const before = pulses.filter(({ peak }) => peak <= start).slice(-PARAMETERS.flankBeats);
  const after = pulses.filter(({ foot }) => foot >= end).slice(0, PARAMETERS.flankBeats);
  const flanks = [...before, ...after];
  if (flanks.length < 2) return false;
  const [from, to] = [flanks[0].foot, flanks[flanks.length - 1].foot];
  const slope = (wave[to] - wave[from]) / (to - from);
  // The tallest may itself be movement.
  const [, height] = flanks.map(({ amplitudeMmHg }) => amplitudeMmHg).sort((a, b) => b - a);
  const [lowest, highest] = PARAMETERS.corridor.map((share) => share * height);
  for (let index = Math.floor(start); index < end; index++) {
    const above = wave[index] - wave[from] - slope * (index - from);
    if (above < lowest || above > highest) return false;
  }
  return true;
}

/**
 * Leaves out the spans that an odd heartbeat explains. A premature beat and its pause fit no template, and bend the
 * line of the feet. Unlike movement they come with odd intervals, and are no larger than a pulse. Spans are indexes.
 */
export function omitEctopy(spans: Span[], { wave, stepped }: Oscillations, pulses: Pulse[], period: number): Span[] {
  if (stepped) return spans;
  const isEctopy = (span: Span): boolean =>
    span.end - span.start <= toSamples(PARAMETERS.longestSeconds) &&
    liesInOddIntervals(span, pulses, period) &&
    staysInCorridor(span, pulses, wave);
  return spans.filter((span) => !isEctopy(span));
}
