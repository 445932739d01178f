import { movingMedian } from "../../../signal/smooth.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { QrsComplex } from "./templates.ts";

/** The weights began as a logistic regression on labelled beats in noise, and were adjusted and rounded. See docs/methods/ecg.md. */
export const EVIDENCE = {
  constant: -2.6,
  weights: {
    /** Its height under that of the sure beats nearby. */
    smallness: 1.8,
    /** Its height over the background. */
    prominence: 1.3,
    /** The sure beats' height over the noise: on a quiet trace, anything large is a beat. */
    quietness: 1.3,
    /** How little is left of it once its shape is taken away. */
    likeness: 2,
    /** Its slope under that of a complex just before, as with a T wave. */
    afterSteeper: 2,
    /** Its height under that of a complex just after, as with a P wave. */
    beforeTaller: 2,
    /** Pan and Tompkins's rules took it for a beat. */
    detected: 1,
  },
  /** The log-odds of a beat in a ventricular run, whatever else is known of it. */
  inRun: 8,
  /** How far back and ahead a steeper or taller complex is looked for. */
  tWaveSeconds: 0.42,
  pWaveSeconds: 0.3,
  /** Standing out more than this many times proves nothing further. */
  plainRatio: 12,
  /** Nor does a closer fit than this. */
  leastLeftOver: 0.05,
  /** A sure beat was detected, correlates this well with a shape, and is within this factor of its size. */
  sureCorrelation: 0.85,
  sureGain: 2,
  /** The usual height is the median of this many sure beats either side. */
  levelBeats: 6,
  /** The trace counts as wholly noisy where beats stand this many times over the noise, and as clean from the second. */
  noisyRatio: 4.5,
  cleanRatio: 10,
} as const;

export interface QrsEvidence {
  /** The log of the odds that the complex is a heartbeat, rhythm aside. */
  logOdds: number;
  /** From 0 on a clean trace to 1 on a noisy one. */
  noisiness: number;
}

export function matchesTemplate({ fit }: QrsComplex): boolean {
  return fit.correlation > EVIDENCE.sureCorrelation && Math.max(fit.gain, 1 / fit.gain) < EVIDENCE.sureGain;
}

/** The greatest of a measure over a complex and those within some seconds of it: after it, or before if negative. */
export function findGreatestNear(
  complexes: readonly QrsComplex[],
  index: number,
  seconds: number,
  measure: "height" | "slope",
): number {
  let greatest = 0;
  for (let at = index; at >= 0 && at < complexes.length; at += Math.sign(seconds)) {
    if (Math.abs(complexes[at].time - complexes[index].time) > Math.abs(seconds)) break;
    greatest = Math.max(greatest, complexes[at][measure]);
  }
  return greatest;
}

/** Weighs each complex against the beats that Pan and Tompkins's rules detected, of which there must be one. */
export function weighEvidence(
  complexes: readonly QrsComplex[],
  detected: readonly QrsComplex[],
  inRuns: ReadonlySet<QrsComplex>,
): QrsEvidence[] {
  const { weights, plainRatio, noisyRatio, cleanRatio } = EVIDENCE;
  const sure = detected.filter(matchesTemplate);
  const anchors = sure.length > 0 ? sure : detected;
  const levels = movingMedian(
    anchors.map(({ height }) => height),
    EVIDENCE.levelBeats,
  );
  const wasDetected = new Set(detected);
  let anchor = 0;
  return complexes.map((complex, index) => {
    if (inRuns.has(complex)) return { logOdds: EVIDENCE.inRun, noisiness: 0 };
    const { time, height, slope, background, noise, fit } = complex;
    while (anchor < anchors.length - 1 && anchors[anchor].time < time) anchor++;
    const level = levels[anchor];
    const leftOver = fit.correlation > 0 ? Math.min(1, 1 - 2 * fit.gain + (fit.gain / fit.correlation) ** 2) : 1;
    const logOdds =
      EVIDENCE.constant +
      weights.smallness * Math.log(Math.min(1, height / level)) +
      weights.prominence * Math.log(Math.min(plainRatio, height / background)) +
      weights.quietness * Math.log(clamp(level / noise, 1, plainRatio)) -
      weights.likeness * Math.log(EVIDENCE.leastLeftOver + leftOver) +
      weights.afterSteeper * Math.log(slope / findGreatestNear(complexes, index, -EVIDENCE.tWaveSeconds, "slope")) +
      weights.beforeTaller * Math.log(height / findGreatestNear(complexes, index, EVIDENCE.pWaveSeconds, "height")) +
      (wasDetected.has(complex) ? weights.detected : 0);
    return {
      logOdds,
      noisiness: clamp(Math.log((cleanRatio * noise) / level) / Math.log(cleanRatio / noisyRatio), 0, 1),
    };
  });
}
