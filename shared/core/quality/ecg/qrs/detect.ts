import { joinSpans } from "../../../signal/spans.ts";
import type { Band } from "../preprocess/bands.ts";
import { createSpanFinder } from "../preprocess/faults.ts";
import type { Trace } from "../preprocess/trace.ts";
import { findCandidates } from "./candidates.ts";
import { weighEvidence } from "./evidence.ts";
import { findCompanionShapes } from "./p-t-rejection.ts";
import { applyPanTompkins } from "./pan-tompkins.ts";
import { findRunBeats } from "./runs.ts";
import { findOverlookedShapes } from "./search-back.ts";
import { chooseSequence } from "./sequence.ts";
import { bestFit, type Complex, learnShapes } from "./templates.ts";

/** Finds the QRS complexes: Pan and Tompkins's rules first, then a review by the shapes and the rhythm that they found. */
export function detectComplexes(trace: Trace, bands: readonly Band[]): Complex[] {
  const isFaulty = createSpanFinder(joinSpans(trace.faults));
  const candidates = findCandidates(bands).filter(({ time }) => !isFaulty(time));
  const firstGuess = applyPanTompkins(candidates);
  if (firstGuess.length === 0) return [];
  const shapes = learnShapes(bands, firstGuess);
  shapes.push(...findOverlookedShapes(bands, candidates, firstGuess, shapes[0]));
  const fitted = candidates.map((candidate) => Object.assign(candidate, { fit: bestFit(bands, candidate, shapes) }));
  const companions = findCompanionShapes(fitted, shapes);
  const complexes = fitted.filter(({ fit }) => !companions.includes(fit.shape));
  const detected = applyPanTompkins(complexes);
  if (detected.length === 0) return [];
  const evidence = weighEvidence(complexes, detected, findRunBeats(trace.samples, bands, complexes));
  return chooseSequence(complexes, evidence, detected);
}
