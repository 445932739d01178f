import { secondsWithin } from "../../../signal/spans.ts";
import { quantile } from "../../../signal/statistics.ts";
import type { BeatFaults, Cycles } from "../preprocess/cycles.ts";
import { meanPower } from "../preprocess/track.ts";
import { beatSnrDb, MICROPHONE, type Microphone, toSnrDb } from "./microphones.ts";

/** Set by hand on `cinc2016` and the simulator, unless a source is named. */
const SOUND_QUALITY = {
  /** The quantile of the beats that stands for the recording's quiet. It is low, so that most beats may be spoiled. */
  quietQuantile: 0.15,
  /** A beat is noisy when what lies between its sounds is this many times as loud as in the quiet... */
  noisyMultiple: 2.5,
  /** ...unless its sounds would still stand this far above it. Timing is good to 1 ms there (Giordano et al. 2021). */
  harmlessSnrDb: 14,
  /** Breathing and filling change a sound's height, but not by these multiples: it was knocked, or lost contact. */
  heightMultiples: [0.2, 3],
  /** The quiet beats are those within this multiple of the quiet. */
  quietMultiple: 1.5,
} as const;

/** Labels beats by the noise between their heart sounds, and by sounds that are drowned or far from their usual height. */
export function findSoundFaults({ track, delays, levels }: Microphone, { all }: Cycles): BeatFaults {
  const reach = MICROPHONE.soundReachSeconds;
  const measures = all.map(({ time, end }, index) => {
    const beat = levels[index];
    if (!beat) return undefined;
    const systole = { start: time + delays.s1 + reach, end: time + delays.s2 - reach };
    const diastole = { start: time + delays.s2 + reach, end };
    const [systoleSeconds, diastoleSeconds] = [systole, diastole].map((span) => Math.max(0.001, span.end - span.start));
    const energy = systoleSeconds * meanPower(track, systole) + diastoleSeconds * meanPower(track, diastole);
    return {
      between: Math.sqrt(energy / (systoleSeconds + diastoleSeconds)),
      height: Math.max(beat.s1, beat.s2),
      drowned: beatSnrDb(beat) < MICROPHONE.audibleSnrDb,
    };
  });
  const whole = measures.filter((measure) => measure !== undefined);
  const quiet = quantile(
    whole.map(({ between }) => between),
    SOUND_QUALITY.quietQuantile,
  );
  const usualHeight = quantile(
    whole.filter(({ between }) => between <= SOUND_QUALITY.quietMultiple * quiet).map(({ height }) => height),
    0.5,
  );
  const [softest, loudest] = SOUND_QUALITY.heightMultiples.map((multiple) => multiple * usualHeight);

  return all.map((cycle, index) => {
    const measure = measures[index];
    if (!measure) return secondsWithin(track.gaps, cycle) > 0 ? ["sound-gap"] : undefined;
    // An ectopic beat's sounds come at other times and heights, which here would pass for noise.
    if (cycle.ectopic) return [];
    const noisy =
      measure.between > SOUND_QUALITY.noisyMultiple * quiet &&
      toSnrDb(usualHeight, measure.between) < SOUND_QUALITY.harmlessSnrDb;
    return noisy || measure.drowned || measure.height > loudest || measure.height < softest ? ["sound-noise"] : [];
  });
}
