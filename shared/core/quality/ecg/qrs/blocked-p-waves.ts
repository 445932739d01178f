import { correlation, differences, median } from "../../../signal/statistics.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import { measurePeakToPeak } from "../preprocess/range.ts";
import { TRACE, toSamples } from "../preprocess/trace.ts";
import { clusterIntoTemplates, type QrsComplex, sampleEvenly } from "./templates.ts";

/** The times are physiology's. The shares were set by hand on simulated heart block, and checked on `mitdb` and `cinc2015`. */
export const BLOCKED_P_WAVES = {
  /** A P wave lies within this time of its crest, and is looked for this far from where it was detected. */
  reachSeconds: 0.096,
  crestSeconds: 0.056,
  /** It has under this share of the size of the beats, both as recorded and in the QRS band. They number this many. */
  smallShare: 0.35,
  tallBeats: 5,
  fewestWaves: 2,
  mostExamples: 40,
  /** At its steepest it would take this long to cover its own height. A narrow complex is quicker. */
  leastRiseSeconds: 0.025,
  /** A wide complex is as blunt, but its T wave follows between these times, with this share of its height or more. */
  tWaveSeconds: [0.12, 0.42],
  tWaveShare: 0.25,
  /** Beside wide beats, it must also be under this share of theirs. */
  shrunkShare: 0.6,
  /** A wave is one of them if it correlates this well with their median, and is under this many times its size. */
  memberCorrelation: 0.7,
  memberGain: 1.8,
} as const;

const REACH = toSamples(BLOCKED_P_WAVES.reachSeconds);
const [T_FIRST, T_END] = BLOCKED_P_WAVES.tWaveSeconds.map(toSamples);

/** A stretch of the trace, less the straight line between its ends. Beyond the trace, its last sample is held. */
function cutLevelled(samples: Float64Array, first: number, end: number): Float64Array {
  const sampleAt = (at: number): number => samples[Math.max(0, Math.min(samples.length - 1, at))];
  const drift = (sampleAt(end - 1) - sampleAt(first)) / (end - 1 - first);
  return new Float64Array(end - first).map((_, at) => sampleAt(first + at) - sampleAt(first) - drift * at);
}

/** The sample at which a wave stands furthest from the line on either side of it. */
function findCrest(samples: Float64Array, time: number): number {
  const [centre, near] = [toSamples(time), toSamples(BLOCKED_P_WAVES.crestSeconds)];
  const wave = cutLevelled(samples, centre - near - REACH, centre + near + REACH + 1);
  const heights = [...wave.subarray(REACH, -REACH)].map(Math.abs);
  return centre - near + heights.indexOf(Math.max(...heights));
}

/** A median, because a beat comes near some of the waves. */
function takeMedianWave(samples: Float64Array, crests: readonly number[], from: number, to: number): Float64Array {
  const waves = crests.map((crest) => cutLevelled(samples, crest + from, crest + to));
  return new Float64Array(to - from).map((_, at) => median(waves.map((wave) => wave[at])));
}

interface TypicalWave {
  wave: Float64Array;
  height: number;
  isBlunt: boolean;
  /** The height of its T wave over its own. */
  tShare: number;
}

function describeWaves(samples: Float64Array, peaks: readonly QrsComplex[]): TypicalWave {
  const { mostExamples, leastRiseSeconds } = BLOCKED_P_WAVES;
  const crests = sampleEvenly(peaks, mostExamples).map(({ time }) => findCrest(samples, time));
  const wave = takeMedianWave(samples, crests, -REACH, REACH + 1);
  const height = measurePeakToPeak(wave);
  const steepest = TRACE.rateHz * Math.max(...differences([...wave]).map(Math.abs));
  const tWave = measurePeakToPeak(takeMedianWave(samples, crests, T_FIRST, T_END));
  return { wave, height, isBlunt: height >= leastRiseSeconds * steepest, tShare: tWave / height };
}

/** The peaks that are far smaller than the rest. There are none unless the rest are alike, and so are no noise. */
function splitBySize(
  samples: Float64Array,
  bands: readonly QrsBand[],
  beats: readonly QrsComplex[],
): Record<"small" | "tall", QrsComplex[]> {
  const { tallBeats, smallShare, fewestWaves } = BLOCKED_P_WAVES;
  const swings = beats.map(({ time }) =>
    measurePeakToPeak(samples.subarray(Math.max(0, toSamples(time) - REACH), toSamples(time) + REACH)),
  );
  const least = Float64Array.from(swings).sort()[swings.length - tallBeats] / 2;
  const tall = beats.filter((_, at) => swings[at] >= least);
  const tallSwing = median(swings.filter((swing) => swing >= least));
  const tallHeight = median(tall.map(({ height }) => height));
  const small = beats.filter(({ height }, at) => Math.max(swings[at] / tallSwing, height / tallHeight) < smallShare);
  const areAlike = small.length >= fewestWaves && clusterIntoTemplates(bands, tall)[0].members >= tallBeats;
  return { small: areAlike ? small : [], tall };
}

/**
 * Drops the P waves that no QRS complex follows, as in heart block or when the ventricles stand still. With nothing
 * taller near them they pass for beats, and would hide the pause. They are small and blunt, and have no T wave.
 */
export function rejectBlockedPWaves(
  samples: Float64Array,
  bands: readonly QrsBand[],
  beats: QrsComplex[],
): QrsComplex[] {
  const rules = BLOCKED_P_WAVES;
  const { small, tall } = splitBySize(samples, bands, beats);
  if (small.length === 0) return beats;

  const { wave, height, isBlunt, tShare } = describeWaves(samples, small);
  if (!isBlunt || tShare >= rules.tWaveShare) return beats;
  // Wide beats with a low T wave, shrunk by poor contact, keep their proportions.
  const ofBeats = describeWaves(samples, tall);
  if (ofBeats.isBlunt && tShare >= rules.shrunkShare * ofBeats.tShare) return beats;

  const blocked = new Set(
    small.filter(({ time }) => {
      const crest = findCrest(samples, time);
      const own = cutLevelled(samples, crest - REACH, crest + REACH + 1);
      return correlation(own, wave) >= rules.memberCorrelation && measurePeakToPeak(own) < rules.memberGain * height;
    }),
  );
  return beats.filter((beat) => !blocked.has(beat));
}
