import { createSpanFinder, joinSpans } from "../../../signal/spans.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";
import { slideToMatch } from "./concordance.ts";
import type { NormalRhythm } from "./normal-beat.ts";
import type { EcgWaves } from "./waves.ts";

/** The cycles are those of ventricular tachycardia. The rest was set by hand on the tuning part of `cinc2015`. */
export const TRAINS = {
  /** From 315 to 90 a minute: a single cycle of a run may be slower than the whole. */
  cycleSeconds: [0.19, 0.66],
  fewestBeats: 4,
  /** A crest is at least this share of the normal beat's swing, and the tallest this far around. */
  leastSwingShare: 0.1,
  apartSeconds: 0.1,
  /** A link may pass over crests that are under this share of both its ends, such as T waves. */
  passedShare: 0.8,
  leastConcordance: 0.5,
  /** Two beats are compared over one cycle, but no further than this either side. */
  longestReachSeconds: 0.225,
  /** What lies this near to a plainly normal beat is a part of it. */
  normalSeconds: { before: 0.12, after: 0.2 },
} as const;

export interface TrainBeat {
  index: number;
  /** With the beat before it in the train; 0 for the first. */
  concordance: number;
}

interface Crest extends TrainBeat {
  height: number;
}

type NormalFinder = (first: number, last?: number) => boolean;

const [SHORTEST, LONGEST] = TRAINS.cycleSeconds.map(toSamples);

export function compareCycles(samples: Float64Array, earlier: number, later: number): number {
  const reach = Math.min(Math.round((later - earlier) / 2), toSamples(TRAINS.longestReachSeconds));
  return slideToMatch(samples, earlier - reach, samples, later - reach, 2 * reach);
}

function findCrests(smooth: Float64Array, sign: number, least: number, isNormal: NormalFinder): Crest[] {
  const apart = toSamples(TRAINS.apartSeconds);
  const crests: Crest[] = [];
  for (let index = 1; index < smooth.length - 1; index++) {
    const height = sign * smooth[index];
    const isCrest = height > least && height > sign * smooth[index - 1] && height >= sign * smooth[index + 1];
    if (!isCrest || isNormal(index)) continue;
    const last = crests.at(-1);
    if (last && index - last.index <= apart) {
      if (height <= last.height) continue;
      crests.pop();
    }
    crests.push({ index, height, concordance: 0 });
  }
  return crests;
}

/** Links each crest to the likest one that lies a cycle before it and ends a train. */
function linkCrests(wave: Float64Array, crests: readonly Crest[], isNormal: NormalFinder): TrainBeat[][] {
  const trainsByEnd = new Map<Crest, Crest[]>();
  for (const [at, crest] of crests.entries()) {
    let before: Crest | undefined;
    let tallestPassed = 0;
    for (let back = at - 1; back >= 0 && crest.index - crests[back].index <= LONGEST; back--) {
      const other = crests[back];
      if (isNormal(other.index, crest.index)) break;
      const isTallEnough = TRAINS.passedShare * Math.min(crest.height, other.height) > tallestPassed;
      tallestPassed = Math.max(tallestPassed, other.height);
      if (crest.index - other.index < SHORTEST || !isTallEnough || !trainsByEnd.has(other)) continue;
      const concordance = compareCycles(wave, other.index, crest.index);
      if (concordance <= Math.max(crest.concordance, TRAINS.leastConcordance)) continue;
      before = other;
      crest.concordance = concordance;
    }
    const train = (before && trainsByEnd.get(before)) ?? [];
    if (before) trainsByEnd.delete(before);
    train.push(crest);
    trainsByEnd.set(crest, train);
  }
  return [...trainsByEnd.values()];
}

function linkPeaks({ wave, peaks }: EcgWaves, isNormal: NormalFinder): TrainBeat[][] {
  const trains: TrainBeat[][] = [];
  let last = Number.NEGATIVE_INFINITY;
  for (const { time } of peaks) {
    const index = toSamples(time);
    if (isNormal(index)) continue;
    if (index - last > LONGEST || isNormal(last, index)) trains.push([{ index, concordance: 0 }]);
    else trains[trains.length - 1].push({ index, concordance: compareCycles(wave, last, index) });
    last = index;
  }
  return trains;
}

/**
 * Trains of quick waves with no plainly normal beat among them. A QRS detector passes over many wide beats, so besides
 * its peaks the crests and the troughs of the smoothed trace are followed. One run may thus be found three times.
 */
export function findWaveTrains(waves: EcgWaves, { beat, matches }: NormalRhythm): TrainBeat[][] {
  const { before, after } = TRAINS.normalSeconds;
  const plain = matches
    .filter(({ isPlain }) => isPlain)
    .map(({ time }) => ({ start: time - before, end: time + after }));
  const touches = createSpanFinder(joinSpans(plain));
  const isNormal: NormalFinder = (first, last = first) => touches(first / TRACE.rateHz, last / TRACE.rateHz);
  const least = TRAINS.leastSwingShare * (beat?.swing ?? 0);
  return [
    ...[1, -1].flatMap((sign) => linkCrests(waves.wave, findCrests(waves.smooth, sign, least, isNormal), isNormal)),
    ...linkPeaks(waves, isNormal),
  ].filter(({ length }) => length >= TRAINS.fewestBeats);
}
