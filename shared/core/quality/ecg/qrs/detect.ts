import { joinSpans } from "../../../signal/spans.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import { createSpanFinder } from "../preprocess/faults.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { findCandidates } from "./candidates.ts";
import { weighEvidence } from "./evidence.ts";
import { findPAndTTemplates } from "./p-t-rejection.ts";
import { applyPanTompkins } from "./pan-tompkins.ts";
import { findRunBeats } from "./runs.ts";
import { searchBackForTemplate } from "./search-back.ts";
import { chooseSequence } from "./sequence.ts";
import { fitBestTemplate, learnTemplates, type QrsComplex } from "./templates.ts";

/** Finds the QRS complexes: Pan and Tompkins's rules first, then a review by the shapes and the rhythm that they found. */
export function detectComplexes(trace: EcgTrace, bands: readonly QrsBand[]): QrsComplex[] {
  const isFaulty = createSpanFinder(joinSpans(trace.faults));
  const candidates = findCandidates(bands).filter(({ time }) => !isFaulty(time));
  const firstGuess = applyPanTompkins(candidates);
  if (firstGuess.length === 0) return [];
  const templates = learnTemplates(bands, firstGuess);
  templates.push(...searchBackForTemplate(bands, candidates, firstGuess, templates[0]));
  const fitted = candidates.map((candidate) =>
    Object.assign(candidate, { fit: fitBestTemplate(bands, candidate, templates) }),
  );
  const pAndTWaves = findPAndTTemplates(fitted, templates);
  const complexes = fitted.filter(({ fit }) => !pAndTWaves.includes(fit.template));
  const detected = applyPanTompkins(complexes);
  if (detected.length === 0) return [];
  const evidence = weighEvidence(complexes, detected, findRunBeats(trace.samples, bands, complexes));
  return chooseSequence(complexes, evidence, detected);
}
