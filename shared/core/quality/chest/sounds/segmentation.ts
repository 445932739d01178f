import { median } from "../../../signal/statistics.ts";
import type { Cycles } from "../preprocess/cycles.ts";
import { INTERVALS } from "./intervals.ts";
import { type BeatLevels, beatSnrDb, MICROPHONE, type Microphone, toSnrDb } from "./microphones.ts";
import { type BeatSounds, findSounds, type SoundName } from "./sounds.ts";

/** What the chosen microphone heard. */
export interface Segmentation {
  sounds: BeatSounds[];
  /** The median over the clean beats, or over all where too few are clean. */
  snrDb: number;
  audible: Record<SoundName, boolean>;
}

export function segmentHeartSounds(
  microphone: Microphone,
  cycles: Cycles,
  detectors: readonly string[][],
): Segmentation {
  const { levels, delays } = microphone;
  const whole = levels.filter((beat) => beat !== undefined);
  const clean = levels.flatMap((beat, at) =>
    beat && detectors[at].length === 0 && !cycles.all[at].ectopic ? beat : [],
  );
  const usual = (measure: (beat: BeatLevels) => number): number =>
    median((clean.length >= INTERVALS.fewestBeats ? clean : whole).map(measure));
  const isAudible = (name: SoundName): boolean =>
    delays.heard[name] && usual((beat) => toSnrDb(beat[name], beat.noise)) >= MICROPHONE.audibleSnrDb;
  return {
    sounds: findSounds(
      microphone,
      cycles,
      usual(({ noise }) => noise),
    ),
    snrDb: usual(beatSnrDb),
    audible: { s1: isAudible("s1"), s2: isAudible("s2") },
  };
}
