import { type Complex, type Shape, sharpness } from "./templates.ts";

export const COMPANIONS = {
  /** From a P wave's peak to R, and from R to the T wave's peak, at the most. */
  beforeSeconds: 0.3,
  afterSeconds: 0.34,
  /** A P or T wave has less than this share of its QRS complex's sharpness. */
  bluntShare: 0.5,
  /** It comes with at least this share of the beats, where a ventricular beat keeps no such company. */
  loyalShare: 0.7,
  /** A complex is of a shape when it correlates this well, and has this much of its size. */
  memberCorrelation: 0.7,
  memberGain: 0.5,
} as const;

/** The members of one shape that lie a P or a T wave's distance from a member of another. */
function findBeside(waves: readonly Complex[], beats: readonly Complex[]): Complex[] {
  let index = 0;
  return waves.filter(({ time }) => {
    while (index < beats.length && beats[index].time < time - COMPANIONS.afterSeconds) index++;
    return index < beats.length && beats[index].time <= time + COMPANIONS.beforeSeconds;
  });
}

/**
 * The shapes that are P or T waves, so tall that their slopes passed for a QRS complex's. One such wave cannot be told
 * from a premature beat, but a blunt wave that comes with nearly every sharp one, and never alone, can.
 */
export function findCompanionShapes(complexes: readonly Complex[], shapes: readonly Shape[]): Shape[] {
  const members = shapes.map((shape) =>
    complexes.filter(
      ({ fit }) =>
        fit.shape === shape && fit.correlation >= COMPANIONS.memberCorrelation && fit.gain > COMPANIONS.memberGain,
    ),
  );
  return shapes.filter((wave, waveIndex) =>
    shapes.some((beat, beatIndex) => {
      if (sharpness(wave) >= COMPANIONS.bluntShare * sharpness(beat)) return false;
      const beside = findBeside(members[waveIndex], members[beatIndex]).length;
      return beside > COMPANIONS.loyalShare * Math.max(members[waveIndex].length, members[beatIndex].length);
    }),
  );
}
