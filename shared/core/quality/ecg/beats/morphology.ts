import { clamp, median } from "../../../signal/statistics.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import {
  clusterIntoTemplates,
  fitBestTemplate,
  fitTemplate,
  measureSharpness,
  type QrsComplex,
  type QrsTemplate,
  TEMPLATES,
  type TemplateFit,
} from "./templates.ts";

/** Set by hand against the cardiologists' beat labels in `mitdb`. */
export const MORPHOLOGY = {
  /** A beat belongs to a shape when it correlates this well. */
  memberCorrelation: 0.8,
  /** Noise lowers every correlation, so the usual shape allows this many times its median misfit, down to the second. */
  misfitRatio: 4,
  leastCorrelation: 0.65,
  /** A beat this many times the usual size is no usual one, whatever its shape. */
  tooTall: 3,
  /** A wide complex has two bursts of energy, and may have been found by either: a poor fit is also tried this far off. */
  retryUnder: 0.9,
  retrySeconds: [-0.056, 0.056],
  /** In bigeminy ventricular beats may be the most. The usual shape is the sharpest with this share of the commonest's. */
  contenderShare: 0.5,
  /** Odd beats may form shapes of their own if the network is this sure of them. */
  leastConfidence: 0.8,
} as const;

export interface Morphology {
  usual: QrsTemplate;
  /** For each beat, its fit to the usual shape if good, or else to another. Undefined for a beat like no other. */
  fits: (TemplateFit | undefined)[];
}

function chooseDominantTemplate(complexes: readonly QrsComplex[]): QrsTemplate {
  // Paced beats are as broad as ventricular ones. Where they are the most, theirs is the usual shape all the same.
  const pacedBeats = complexes.filter(({ paced }) => paced);
  const isMostlyPaced = pacedBeats.length > complexes.length / 2;
  const counts = new Map<QrsTemplate, number>();
  for (const { fit } of isMostlyPaced ? pacedBeats : complexes) {
    counts.set(
      fit.template,
      (counts.get(fit.template) ?? 0) + (fit.correlation >= MORPHOLOGY.memberCorrelation ? 1 : 0),
    );
  }
  const least = (isMostlyPaced ? 1 : MORPHOLOGY.contenderShare) * Math.max(...counts.values());
  return [...counts]
    .flatMap(([template, count]) => (count >= least ? [template] : []))
    .reduce((sharpest, template) => (measureSharpness(template) > measureSharpness(sharpest) ? template : sharpest));
}

function fitWithRetries(bands: readonly QrsBand[], complex: QrsComplex, template: QrsTemplate): TemplateFit {
  let best = complex.fit.template === template ? complex.fit : fitTemplate(bands, complex, template);
  for (const seconds of MORPHOLOGY.retrySeconds) {
    if (best.correlation >= MORPHOLOGY.retryUnder) break;
    const retried = fitTemplate(bands, { time: complex.time + seconds, frame: complex.frame }, template);
    if (retried.correlation > best.correlation) best = retried;
  }
  return best;
}

/** Sorts one or more beats by shape. */
export function classifyMorphology(bands: readonly QrsBand[], complexes: readonly QrsComplex[]): Morphology {
  const { memberCorrelation } = MORPHOLOGY;
  const usual = chooseDominantTemplate(complexes);
  const toUsual = complexes.map((complex) => fitWithRetries(bands, complex, usual));
  const misfits = toUsual.flatMap(({ correlation }) => (correlation >= memberCorrelation ? [1 - correlation] : []));
  const least = clamp(
    1 - MORPHOLOGY.misfitRatio * (median(misfits) || 0),
    MORPHOLOGY.leastCorrelation,
    memberCorrelation,
  );
  const fits = complexes.map(({ fit, height, level }, index) => {
    const { correlation, gain } = toUsual[index];
    if (Math.max(gain, height / Math.max(1, level)) > MORPHOLOGY.tooTall) return undefined;
    if (correlation >= memberCorrelation) return toUsual[index];
    if (fit.correlation >= memberCorrelation) return fit;
    return correlation >= least ? toUsual[index] : undefined;
  });
  // Templates are learnt only from the clearest beats, which wide and small ones seldom are.
  const isLeftOver = ({ confidence }: QrsComplex, index: number): boolean =>
    !fits[index] && confidence >= MORPHOLOGY.leastConfidence;
  const others = clusterIntoTemplates(bands, complexes.filter(isLeftOver)).filter(
    ({ members }) => members >= TEMPLATES.fewestMembers,
  );
  for (const [index, complex] of complexes.entries()) {
    const fit = others.length > 0 && isLeftOver(complex, index) ? fitBestTemplate(bands, complex, others) : undefined;
    if (fit && fit.correlation >= memberCorrelation) fits[index] = fit;
  }
  return { usual, fits };
}
