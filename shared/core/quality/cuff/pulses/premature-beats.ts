import type { Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { CuffWaveform } from "./waveform.ts";

/** Times come from physiology. Shares were set by hand on simulated ectopy and the dicrotic waves of real cuffs. */
const PARAMETERS = {
  halfUpstrokeSeconds: 0.06,
  /** A premature beat and its pause span two normal intervals, and it comes in this part of them. */
  leastPairSeconds: 1.1,
  couplingShare: [0.25, 0.46],
  /** The dicrotic wave rises within this time of the upstroke, but by less than this share of it. */
  dicrotic: { seconds: 0.46, share: 0.35 },
  /** A beat that comes later lifts the pressure by this share of the upstroke. A mere shoulder this large may be one. */
  leastShare: 0.1,
  /** Doubling a pulse that is not slow would be a greater error than leaving it in doubt. */
  leastSurePairSeconds: 1.25,
  timesNoise: 4,
  roundingShare: 0.5,
  /** Intervals this close in length are alike. If this share of those hold a premature beat, so do the rest. */
  alikeShare: 0.15,
  coupledShare: 0.35,
} as const;

interface SecondRise {
  /** In samples after the interval's own upstroke. */
  delay: number;
  /** False where it could as well be a dicrotic wave. */
  sure: boolean;
}

/** The most prominent rise in the run-off of the pulse that starts an interval. */
function findSecondRise(
  { oscillations: { wave, resolutionMmHg }, noiseMmHg }: CuffWaveform,
  interval: Span,
): SecondRise | undefined {
  const [start, length] = [Math.round(interval.start), interval.end - interval.start];
  if (length < toSamples(PARAMETERS.leastPairSeconds)) return undefined;
  const half = toSamples(PARAMETERS.halfUpstrokeSeconds);
  const ramp = (2 * half * (wave[Math.round(interval.end)] - wave[start])) / length;
  const riseAt = (delay: number): number => wave[start + delay + half] - wave[start + delay - half] - ramp;
  const [first, last] = PARAMETERS.couplingShare.map((share) => Math.round(share * length));
  let best = { delay: 0, prominence: 0 };
  for (let delay = first; delay <= last; delay++) {
    if (riseAt(delay) < Math.max(riseAt(delay - 1), riseAt(delay + 1))) continue;
    let [before, after] = [riseAt(delay), riseAt(delay)];
    for (let away = 1; away <= 4 * half; away++) {
      before = Math.min(before, riseAt(delay - away));
      after = Math.min(after, riseAt(delay + away));
    }
    const prominence = riseAt(delay) - Math.max(before, after);
    if (prominence > best.prominence) best = { delay, prominence };
  }
  const upstroke = riseAt(0);
  const { leastShare, dicrotic } = PARAMETERS;
  const noise = Math.max(PARAMETERS.timesNoise * noiseMmHg, PARAMETERS.roundingShare * resolutionMmHg);
  if (best.prominence <= Math.max(leastShare * upstroke, noise)) return undefined;
  const sureShare = best.delay > toSamples(dicrotic.seconds) ? leastShare : dicrotic.share;
  return {
    delay: best.delay,
    sure: length >= toSamples(PARAMETERS.leastSurePairSeconds) && riseAt(best.delay) > sureShare * upstroke,
  };
}

/**
 * A premature beat ejects little, and the tracker passes over it. In bigeminy that would halve the pulse. This parts
 * each interval that holds one into two lengths. `inDoubt` says that many more may hold one. Intervals are indexes.
 */
export function restorePrematureBeats(
  waveform: CuffWaveform,
  intervals: Span[],
): { lengths: number[][]; inDoubt: boolean } {
  const { alikeShare, coupledShare } = PARAMETERS;
  const all = intervals.map((interval) => ({
    length: interval.end - interval.start,
    rise: findSecondRise(waveform, interval),
  }));
  const pairLength = median(all.filter(({ rise }) => rise).map(({ length }) => length));
  const isAlike = (length: number): boolean => Math.abs(length / pairLength - 1) < alikeShare;
  const alike = all.filter(({ length }) => isAlike(length));
  const delays = alike.flatMap(({ rise }) => (rise?.sure ? [rise.delay] : []));
  const isCommon = (count: number): boolean => count >= Math.max(2, coupledShare * alike.length);
  const coupled = isCommon(delays.length);
  const coupling = median(delays);
  return {
    lengths: all.map(({ length }) => (coupled && isAlike(length) ? [coupling, length - coupling] : [length])),
    inDoubt: !coupled && isCommon(alike.filter(({ rise }) => rise).length),
  };
}
