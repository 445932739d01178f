import { measureSharpness, type QrsComplex, type QrsTemplate } from "./templates.ts";

/** The two distances are physiology's. The shares were set by hand on `mitdb` and on simulated tall waves. */
export const P_T_REJECTION = {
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
function findWavesBesideBeats(waves: readonly QrsComplex[], beats: readonly QrsComplex[]): QrsComplex[] {
  let index = 0;
  return waves.filter(({ time }) => {
    while (index < beats.length && beats[index].time < time - P_T_REJECTION.afterSeconds) index++;
    return index < beats.length && beats[index].time <= time + P_T_REJECTION.beforeSeconds;
  });
}

/**
 * The shapes that are P or T waves, so tall that their slopes passed for a QRS complex's. One such wave cannot be told
 * from a premature beat, but a blunt wave that comes with nearly every sharp one, and never alone, can.
 */
export function findPAndTTemplates(complexes: readonly QrsComplex[], templates: readonly QrsTemplate[]): QrsTemplate[] {
  const members = templates.map((template) =>
    complexes.filter(
      ({ fit }) =>
        fit.template === template &&
        fit.correlation >= P_T_REJECTION.memberCorrelation &&
        fit.gain > P_T_REJECTION.memberGain,
    ),
  );
  return templates.filter((wave, waveIndex) =>
    templates.some((beat, beatIndex) => {
      if (measureSharpness(wave) >= P_T_REJECTION.bluntShare * measureSharpness(beat)) return false;
      const beside = findWavesBesideBeats(members[waveIndex], members[beatIndex]).length;
      return beside > P_T_REJECTION.loyalShare * Math.max(members[waveIndex].length, members[beatIndex].length);
    }),
  );
}
