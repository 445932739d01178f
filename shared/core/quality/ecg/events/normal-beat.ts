import { differences, meanSquare, median } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import { slideToMatch } from "./concordance.ts";
import type { EcgWaves, MeasuredPeak } from "./waves.ts";

/** The times are from physiology. The shares were set by hand on the tuning part of `cinc2015`. */
const NORMAL_BEAT = {
  /** From the R peak: the QRS complex and the start of the T wave. */
  beforeSeconds: 0.1,
  afterSeconds: 0.22,
  examples: 15,
  fewestExamples: 3,
  /** A rhythm of wide beats is no normal one above 130 a minute, nor above 100 if a slower, narrower one shows. */
  wideFastSeconds: 0.46,
  fastSeconds: 0.6,
  /** A wide beat has under this share of its power above the smooth band. */
  wideSharpness: 0.08,
  /** A beat that matches this well what lies half or a third of a cycle before it was counted at that share of its rate. */
  undercountMatch: 0.8,
  /** A peak that matches this well is a normal beat beyond doubt. */
  plainMatch: 0.9,
  steadyChange: 0.15,
} as const;

const BEFORE = toSamples(NORMAL_BEAT.beforeSeconds);
const LENGTH = BEFORE + toSamples(NORMAL_BEAT.afterSeconds);

/** The patient's own beat, against which a ventricular one is odd. */
interface NormalBeat {
  wave: Float64Array;
  /** Its part above the smooth band, which still shows when a slow artifact lies over it. */
  sharp: Float64Array;
  swing: number;
  sharpness: number;
  cycleSeconds: number;
}

/** How well one peak matches the normal beat in shape and size, from -1 to 1. */
export interface NormalMatch {
  time: number;
  isPlain: boolean;
  whole: number;
  sharp: number;
}

export interface NormalRhythm {
  /** Undefined where the recording shows no normal beat, as when ventricular tachycardia fills it. */
  beat?: NormalBeat;
  /** One for each peak, if there is a normal beat. */
  matches: NormalMatch[];
}

function averageMembers(
  { wave, sharp, peaks }: EcgWaves,
  isMember: (peak: MeasuredPeak) => boolean,
): NormalBeat | undefined {
  const members = peaks.flatMap((peak, at) => {
    const first = toSamples(peak.time) - BEFORE;
    const isWhole = at > 0 && first >= 0 && first + LENGTH <= wave.length;
    return isWhole && isMember(peak) ? { first, seconds: peak.time - peaks[at - 1].time } : [];
  });
  if (members.length < NORMAL_BEAT.fewestExamples) return undefined;
  const cycleSeconds = median(members.map(({ seconds }) => seconds));
  // A run that passes for the usual shape is faster than the rest, so the slower half is the safer.
  const slower = members.filter(({ seconds }) => seconds >= cycleSeconds);
  const stride = Math.ceil(slower.length / NORMAL_BEAT.examples);
  const examples = slower.filter((_, at) => at % stride === 0);
  const [medianWave, medianSharp] = [wave, sharp].map((samples) =>
    new Float64Array(LENGTH).map((_, at) => median(examples.map(({ first }) => samples[first + at]))),
  );
  const repeatsWithin = (parts: number): boolean =>
    median(
      examples.map(({ first, seconds }) =>
        slideToMatch(medianWave, 0, wave, first - toSamples(seconds / parts), LENGTH),
      ),
    ) > NORMAL_BEAT.undercountMatch;
  if (repeatsWithin(2) || repeatsWithin(3)) return undefined;
  return {
    wave: medianWave,
    sharp: medianSharp,
    swing: Math.max(...medianWave) - Math.min(...medianWave),
    sharpness: meanSquare(medianSharp) / meanSquare(medianWave),
    cycleSeconds,
  };
}

function learnNormalBeat(waves: EcgWaves): NormalBeat | undefined {
  const usual = averageMembers(waves, (peak) => peak.usual);
  if (!usual || usual.cycleSeconds >= NORMAL_BEAT.fastSeconds) return usual;
  const others = new Set(waves.peaks.flatMap(({ usual, fit }) => (fit && !usual ? fit.template : [])));
  for (const template of others) {
    const other = averageMembers(waves, ({ fit }) => fit?.template === template);
    if (other && other.cycleSeconds >= NORMAL_BEAT.fastSeconds && other.sharpness > 2 * usual.sharpness) return other;
  }
  const isWideAndFast = usual.cycleSeconds < NORMAL_BEAT.wideFastSeconds && usual.sharpness < NORMAL_BEAT.wideSharpness;
  return isWideAndFast ? undefined : usual;
}

function matchPeaks({ wave, sharp, peaks }: EcgWaves, normal: NormalBeat): NormalMatch[] {
  return peaks.map(({ time }) => {
    const first = toSamples(time) - BEFORE;
    const whole = slideToMatch(normal.wave, 0, wave, first, LENGTH);
    const isPlain = whole >= NORMAL_BEAT.plainMatch;
    return { time, isPlain, whole, sharp: isPlain ? whole : slideToMatch(normal.sharp, 0, sharp, first, 2 * BEFORE) };
  });
}

export function findNormalRhythm(waves: EcgWaves): NormalRhythm {
  const beat = learnNormalBeat(waves);
  return { beat, matches: beat ? matchPeaks(waves, beat) : [] };
}

/** The logarithm of a swing over the normal beat's; 0 where there is none to compare with. */
export function compareSize(swing: number, { beat }: NormalRhythm): number {
  return beat ? Math.log(swing / beat.swing) : 0;
}

/** How many intervals between some peaks have the length of the normal rhythm's. */
export function countSteadyCycles(matches: readonly NormalMatch[], cycleSeconds: number): number {
  const intervals = differences(matches.map(({ time }) => time));
  return intervals.filter((seconds) => Math.abs(seconds / cycleSeconds - 1) < NORMAL_BEAT.steadyChange).length;
}

/** A match as evidence from 0 to 1, in which a middling one, such as chance gives, counts for little. */
export const weighMatch = (concordance: number): number => Math.max(0, concordance) ** 2;
