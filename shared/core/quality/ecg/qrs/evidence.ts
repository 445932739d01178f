import { movingMedian } from "../../../signal/smooth.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { QrsCandidate } from "./candidates.ts";
import MODEL from "./evidence-model.json" with { type: "json" };
import type { QrsComplex } from "./templates.ts";

/** What is known of a complex, rhythm aside. All but the last are logarithms of ratios. */
export interface QrsFeatures {
  /** Its height under that of the sure beats nearby. */
  smallness: number;
  /** Its height over the background. */
  prominence: number;
  /** The sure beats' height over the noise: on a quiet trace, anything large is a beat. */
  quietness: number;
  /** How little is left of it once its template is taken away. */
  likeness: number;
  /** Its slope under that of a complex just before, as with a T wave. */
  afterSteeper: number;
  /** Its height under that of a complex just after, as with a P wave. */
  beforeTaller: number;
  /** 1 if Pan and Tompkins's rules took it for a beat. */
  detected: number;
}

/** Set by hand on `mitdb` and `nstdb`. The weights are a logistic regression, which `npm run train -- ecg` rebuilds. */
export const EVIDENCE = {
  /** The log-odds of a beat in a ventricular run, whatever else is known of it. */
  inRun: 8,
  /** What a pacemaker's spike adds to the log-odds of the complex that it captured. */
  paced: 6,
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

/** Measures each complex against the beats that Pan and Tompkins's rules detected, of which there must be one. */
export function measureQrsFeatures(complexes: readonly QrsComplex[], detected: readonly QrsComplex[]): QrsFeatures[] {
  const { plainRatio } = EVIDENCE;
  const sure = detected.filter(matchesTemplate);
  const anchors = sure.length > 0 ? sure : detected;
  const levels = movingMedian(
    anchors.map(({ height }) => height),
    EVIDENCE.levelBeats,
  );
  let anchor = 0;
  let nextDetected = 0;
  return complexes.map((complex, index) => {
    const { time, height, slope, background, noise, fit } = complex;
    while (anchor < anchors.length - 1 && anchors[anchor].time < time) anchor++;
    while (nextDetected < detected.length - 1 && detected[nextDetected].time < time) nextDetected++;
    const level = levels[anchor];
    const leftOver = fit.correlation > 0 ? Math.min(1, 1 - 2 * fit.gain + (fit.gain / fit.correlation) ** 2) : 1;
    return {
      smallness: Math.log(Math.min(1, height / level)),
      prominence: Math.log(Math.min(plainRatio, height / background)),
      quietness: Math.log(clamp(level / noise, 1, plainRatio)),
      likeness: -Math.log(EVIDENCE.leastLeftOver + leftOver),
      afterSteeper: Math.log(slope / findGreatestNear(complexes, index, -EVIDENCE.tWaveSeconds, "slope")),
      beforeTaller: Math.log(height / findGreatestNear(complexes, index, EVIDENCE.pWaveSeconds, "height")),
      detected: detected[nextDetected] === complex ? 1 : 0,
    };
  });
}

function sumWeighted(features: QrsFeatures): number {
  const { bias, weights } = MODEL;
  return (
    bias +
    weights.smallness * features.smallness +
    weights.prominence * features.prominence +
    weights.quietness * features.quietness +
    weights.likeness * features.likeness +
    weights.afterSteeper * features.afterSteeper +
    weights.beforeTaller * features.beforeTaller +
    weights.detected * features.detected
  );
}

/** Weighs the evidence that each complex is a beat. */
export function weighEvidence(
  complexes: readonly QrsComplex[],
  detected: readonly QrsComplex[],
  { inRuns, paced }: Record<"inRuns" | "paced", ReadonlySet<QrsCandidate>>,
): QrsEvidence[] {
  const [noisy, clean] = [EVIDENCE.noisyRatio, EVIDENCE.cleanRatio].map(Math.log);
  return measureQrsFeatures(complexes, detected).map((features, index) => {
    if (inRuns.has(complexes[index])) return { logOdds: EVIDENCE.inRun, noisiness: 0 };
    return {
      logOdds: sumWeighted(features) + (paced.has(complexes[index]) ? EVIDENCE.paced : 0),
      noisiness: clamp((clean - features.quietness) / (clean - noisy), 0, 1),
    };
  });
}
