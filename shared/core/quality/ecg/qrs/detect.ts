import { createSpanFinder, joinSpans } from "../../../signal/spans.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import { rejectBlockedPWaves } from "./blocked-p-waves.ts";
import { findCandidates, type QrsCandidate } from "./candidates.ts";
import { rejectDoubleCounting } from "./double-counting.ts";
import { weighEvidence } from "./evidence.ts";
import { findPAndTTemplates } from "./p-t-rejection.ts";
import { findPacedComplexes } from "./pacing.ts";
import { applyPanTompkins } from "./pan-tompkins.ts";
import { findRunBeats } from "./runs.ts";
import { searchBackForTemplate } from "./search-back.ts";
import { chooseSequence } from "./sequence.ts";
import { clusterIntoTemplates, fitBestTemplate, learnTemplates, type QrsComplex } from "./templates.ts";

/** What the review weighs: the candidates fitted to templates, and those that Pan and Tompkins's rules take for beats. */
export function fitCandidates(trace: EcgTrace, bands: readonly QrsBand[]) {
  const isFaulty = createSpanFinder(joinSpans(trace.faults));
  const candidates = findCandidates(bands).filter(({ time }) => !isFaulty(time));
  const firstGuess = applyPanTompkins(candidates);
  const paced = findPacedComplexes(trace.spikes, candidates, firstGuess);
  if (firstGuess.length === 0) return { firstGuess, paced, complexes: [], detected: [] };
  const templates = learnTemplates(bands, firstGuess);
  templates.push(...searchBackForTemplate(bands, candidates, firstGuess, templates[0]));
  if (paced.size > 0) templates.push(clusterIntoTemplates(bands, [...paced])[0]);
  const fitted = candidates.map((candidate) =>
    Object.assign(candidate, { fit: fitBestTemplate(bands, candidate, templates) }),
  );
  const pAndTWaves = findPAndTTemplates(fitted, templates);
  const complexes = fitted.filter(({ fit }) => !pAndTWaves.includes(fit.template));
  return { firstGuess, paced, complexes, detected: applyPanTompkins(complexes) };
}

/**
 * Finds the QRS complexes: Pan and Tompkins's rules first, then a review by the shapes and the rhythm that they found.
 * `firstGuess` holds the times that the rules alone gave.
 */
export function detectComplexes(
  trace: EcgTrace,
  bands: readonly QrsBand[],
): { complexes: QrsComplex[]; paced: ReadonlySet<QrsCandidate>; firstGuess: number[] } {
  const { firstGuess, complexes, detected, paced } = fitCandidates(trace, bands);
  if (detected.length === 0) return { complexes: [], paced: new Set(), firstGuess: [] };
  const inRuns = findRunBeats(trace.samples, bands, complexes);
  const evidence = weighEvidence(complexes, detected, { inRuns, paced });
  const sequence = chooseSequence(complexes, evidence, detected);
  return {
    complexes: rejectDoubleCounting(trace.samples, rejectBlockedPWaves(trace.samples, bands, sequence)),
    paced,
    firstGuess: firstGuess.map(({ time }) => time),
  };
}
