import type { Span } from "../../../signal/spans.ts";
import { median, quantile } from "../../../signal/statistics.ts";

/** Set by hand between the paced records of `cinc2015` and the narrowest R waves of `cinc2015`, `cinc2017` and `mitdb`. */
export const SPIKES = {
  /** A sample's sharpness is how far it stands from the mean of those this far to either side. */
  lagSeconds: 0.008,
  /** A spike's sharpness is this share of the whole swing within reach. A QRS complex takes longer to turn. */
  leastSwingShare: 0.62,
  reachSeconds: 0.024,
  /** A spike that falls between two samples is blunter. This share will do for one within this factor of three sure ones. */
  blunterSwingShare: 0.52,
  likeSize: 2,
  /** At a rate this slow it can be blunter still. */
  slow: { rateHz: 190, blunterSwingShare: 0.4 },
  fewestSure: 3,
  /** It is this many times the median sharpness around it, which hum and muscle noise are not. */
  leastContrast: 7.5,
  surroundSeconds: 0.12,
  /** One under this share of the trace's usual swing cannot pass for a beat, and is left alone. */
  leastSize: 0.1,
  /** A recorder's filter rings around a spike. The cut reaches to where that is under this share of it, or lost in the noise. */
  ringingShare: 0.015,
  ringingContrast: 3,
  longestRingingSeconds: 0.036,
} as const;

const sharpnessAt = (samples: Float64Array, at: number, lag: number): number =>
  Math.abs(samples[at] - 0.5 * (samples[at - lag] + samples[at + lag]));

/** A sample's sharpness as a share of the swing that it is part of, or 0 unless it is the sharpest within reach. */
function measureSwingShare(samples: Float64Array, at: number, lag: number, reach: number): number {
  const sharpness = sharpnessAt(samples, at, lag);
  let lowest = samples[at];
  let highest = lowest;
  for (let near = Math.max(lag, at - reach); near <= at + reach && near + lag < samples.length; near++) {
    if (sharpnessAt(samples, near, lag) > sharpness) return 0;
    if (samples[near] < lowest) lowest = samples[near];
    else if (samples[near] > highest) highest = samples[near];
  }
  return sharpness / (highest - lowest);
}

/** The median sharpness beyond `reach` and within `far`, or Infinity as soon as that is sure to be over `most`. */
function measureSurround(
  samples: Float64Array,
  at: number,
  lag: number,
  reach: number,
  far: number,
  most: number,
): number {
  const [first, last] = [Math.max(lag, at - far), Math.min(samples.length - 1 - lag, at + far)];
  let over = 0;
  for (let near = first; near <= last; near++) {
    if (Math.abs(near - at) > reach && sharpnessAt(samples, near, lag) > most && ++over > far - reach) {
      return Number.POSITIVE_INFINITY;
    }
  }
  const values: number[] = [];
  for (let near = first; near <= last; near++)
    if (Math.abs(near - at) > reach) values.push(sharpnessAt(samples, near, lag));
  return median(values);
}

/** The samples that are sharper than `least`, and than their neighbours. */
function findSharpPoints(samples: Float64Array, lag: number, least: number): number[] {
  const points: number[] = [];
  let earlier = 0;
  let last = 0;
  for (let at = lag; at + lag < samples.length; at++) {
    const sharpness = Math.abs(samples[at] - 0.5 * (samples[at - lag] + samples[at + lag]));
    if (last > least && last >= earlier && last >= sharpness) points.push(at - 1);
    earlier = last;
    last = sharpness;
  }
  if (last > least && last >= earlier) points.push(samples.length - 1 - lag);
  return points;
}

/** How many samples the spike and its ringing last, going one way. */
function measureExtent(
  samples: Float64Array,
  at: number,
  way: number,
  lag: number,
  longest: number,
  floor: number,
): number {
  let extent = 1;
  for (let step = 1; step <= longest && step <= extent + 2; step++) {
    const near = at + way * step;
    if (near < lag || near + lag >= samples.length) break;
    // Within one lag, the longer measure would see the spike itself.
    if (sharpnessAt(samples, near, 1) > floor || (step > lag && sharpnessAt(samples, near, lag) > floor)) extent = step;
  }
  return extent;
}

interface Spike {
  at: number;
  sharpness: number;
  isSure: boolean;
  /** The samples to cut on each side. */
  before: number;
  after: number;
}

function listSpikeCandidates(samples: Float64Array, rateHz: number, least: number): Spike[] {
  const toCount = (seconds: number): number => Math.max(1, Math.round(seconds * rateHz));
  const lag = toCount(SPIKES.lagSeconds);
  const reach = toCount(SPIKES.reachSeconds);
  // Over a longer lag than the one meant, a QRS complex is sharper too.
  const allowance = Math.max(1, lag / rateHz / SPIKES.lagSeconds) ** 1.5;
  const { blunterSwingShare } = rateHz < SPIKES.slow.rateHz ? SPIKES.slow : SPIKES;
  const spikes: Spike[] = [];
  for (const at of findSharpPoints(samples, lag, least)) {
    const sharpness = sharpnessAt(samples, at, lag);
    const share = measureSwingShare(samples, at, lag, reach) / allowance;
    if (share < blunterSwingShare) continue;
    const most = sharpness / SPIKES.leastContrast;
    const surround = measureSurround(samples, at, lag, reach, toCount(SPIKES.surroundSeconds), most);
    if (surround > most) continue;
    const floor = Math.max(SPIKES.ringingShare * sharpness, SPIKES.ringingContrast * surround);
    const longest = toCount(SPIKES.longestRingingSeconds);
    const before = measureExtent(samples, at, -1, lag, longest, floor);
    const after = measureExtent(samples, at, 1, lag, longest, floor);
    spikes.push({ at, sharpness, isSure: share >= SPIKES.leastSwingShare, before, after });
  }
  return spikes;
}

/** A pacemaker's spikes are alike. That vouches for the blunter ones, and cutting all alike keeps its beats alike. */
function keepSureAndAlike(spikes: readonly Spike[]): Spike[] {
  const sure = spikes.filter(({ isSure }) => isSure);
  // Where most are blunter, they are likelier very narrow R waves.
  if (sure.length < Math.max(SPIKES.fewestSure, spikes.length / 3)) return sure;
  const size = median(sure.map(({ sharpness }) => sharpness));
  const isAlike = ({ sharpness }: Spike): boolean => Math.max(sharpness / size, size / sharpness) < SPIKES.likeSize;
  const alike = spikes.filter(isAlike);
  const usualExtent = (side: "before" | "after"): number =>
    Math.ceil(
      quantile(
        alike.map((spike) => spike[side]),
        0.75,
      ),
    );
  const [before, after] = [usualExtent("before"), usualExtent("after")];
  // One that lasts twice as long has another beside it.
  const cutAlike = (spike: Spike): Spike =>
    spike.before + spike.after >= 2 * (before + after) ? spike : { ...spike, before, after };
  return [...alike.map(cutAlike), ...sure.filter((spike) => !isAlike(spike))];
}

/**
 * Deflections too brief for the heart to have made: a pacemaker's spikes, a converter's glitches, and static. Filtered
 * down to the band of the QRS complex, they would pass for beats. `usualSwing` is the size of a beat.
 */
export function findSpikes(samples: Float64Array, rateHz: number, usualSwing: number): Span[] {
  return keepSureAndAlike(listSpikeCandidates(samples, rateHz, SPIKES.leastSize * usualSwing)).map(
    ({ at, before, after }) => ({ start: (at - before) / rateHz, end: (at + after + 1) / rateHz }),
  );
}
