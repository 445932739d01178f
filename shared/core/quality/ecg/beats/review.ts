import { scoreFeatures } from "../../../signal/logistic.ts";
import { createSpanFinder, joinSpans } from "../../../signal/spans.ts";
import { clamp, differences, median } from "../../../signal/statistics.ts";
import { BANDS, type QrsBand } from "../preprocess/bands.ts";
import { measureComplexes } from "./complexes.ts";
import { DETECTION, type Detection } from "./detect.ts";
import type { ReadTrace } from "./read-trace.ts";
import MODEL from "./review-model.json" with { type: "json" };
import {
  fitBestTemplate,
  fitTemplate,
  learnTemplates,
  type QrsComplex,
  type QrsTemplate,
  TEMPLATES,
} from "./templates.ts";

/** Chosen on the tuning part of `mitdb` under electrode motion. The faint share is from the simulator's heart block. */
const REVIEW = {
  /** From this confidence the network's word is final. Under the second, no bump is less likely than another. */
  finalConfidence: 0.97,
  leastConfidence: 0.05,
  /** So it is on any likely beat where the beats stand this many times over their background. */
  quietProminence: 5,
  /** Between two doubtful bumps this close, the usual shape is also sought, at this correlation and within this factor of its size. */
  searchSeconds: 3,
  leastCorrelation: 0.6,
  sizeFactor: 2,
  /** A wave under this share of the sure beats' height is faint. */
  faintShare: 0.35,
  /** It is still no P wave if it looks ventricular, or is this like the other beats. */
  sameCorrelation: 0.98,
  /** A cycle costs this times its squared log ratio to the median of some neighbours, up to a limit. A beat earns `reward`. */
  stiffness: 20,
  neighbours: 30,
  mostCost: 3,
  reward: 1.5,
} as const;

export const isFinal = ({ confidence, level, background }: QrsComplex): boolean =>
  confidence >= (level >= REVIEW.quietProminence * background ? DETECTION.likelyConfidence : REVIEW.finalConfidence);

/** The places among doubtful bumps that have the usual shape, though the network saw nothing there. */
function searchForShape(
  { trace, beats, rivals }: ReadTrace,
  bands: readonly QrsBand[],
  usual: QrsTemplate,
): Detection[] {
  const bumps = [...beats, ...rivals].map((bump) => ({ ...bump, start: bump.time, end: bump.time }));
  const isTaken = createSpanFinder(joinSpans(bumps));
  const isFaulty = createSpanFinder(joinSpans(trace.faults));
  const step = 2 * TEMPLATES.slideSeconds;
  const doubtful = bumps.filter(({ confidence }) => confidence < DETECTION.sureConfidence);
  return joinSpans(doubtful, REVIEW.searchSeconds).flatMap(({ start, end }) =>
    Array.from({ length: Math.floor((end - start) / step) }, (_, at) => start + at * step)
      .map((time) => fitTemplate(bands, { time, frame: Math.floor(time / BANDS.frameSeconds) }, usual))
      .filter(
        ({ time, correlation, gain }, at, fits) =>
          correlation > REVIEW.leastCorrelation &&
          Math.max(gain, 1 / gain) < REVIEW.sizeFactor &&
          fits.slice(Math.max(0, at - 2), at + 3).every((other) => other.correlation <= correlation) &&
          !isTaken(time - step, time + step) &&
          !isFaulty(time),
      )
      .map(({ time }) => ({ time, confidence: 0, ventricular: 0, fibrillation: 0 })),
  );
}

/** Whatever may be a beat, in order, fitted to the shapes that recur among the likely ones. */
export function listCandidates(read: ReadTrace, bands: readonly QrsBand[]): QrsComplex[] {
  if (read.beats.length === 0) return [];
  const likely = measureComplexes(read.trace, bands, read.beats);
  const templates = learnTemplates(bands, likely);
  const others = measureComplexes(read.trace, bands, [...read.rivals, ...searchForShape(read, bands, templates[0])]);
  return [...likely, ...others]
    .map((bump) => Object.assign(bump, { fit: fitBestTemplate(bands, bump, templates) }))
    .sort((a, b) => a.time - b.time);
}

export function measureDoubtful({ confidence, ventricular, fit }: QrsComplex) {
  const chance = Math.max(REVIEW.leastConfidence, confidence);
  return {
    network: Math.log(chance / (1 - chance)),
    /** Electrode motion looks most like a ventricular beat. */
    ventricular,
    correlation: clamp(fit.correlation, 0.3, 1),
    otherSize: Math.abs(Math.log(clamp(fit.gain, 0.2, 5))),
  };
}

/** The likeliest series, by dynamic programming. It holds every final beat, so in a clean trace there is nothing to choose. */
function chooseSeries(candidates: readonly QrsComplex[]): QrsComplex[] {
  const { neighbours, stiffness, mostCost } = REVIEW;
  const likely = candidates.filter(({ confidence }) => confidence >= DETECTION.likelyConfidence);
  const cycles = differences(likely.map(({ time }) => time));
  const [totals, previous]: number[][] = [[], []];
  let [passed, lastFinal] = [0, -1];
  for (const [at, candidate] of candidates.entries()) {
    while (likely[passed]?.time < candidate.time) passed++;
    if (isFinal(candidate) && lastFinal === at - 1) {
      [totals[at], previous[at], lastFinal] = [0, at - 1, at];
      continue;
    }
    const usual = median(cycles.slice(Math.max(0, passed - neighbours), passed + neighbours)) || 1;
    [totals[at], previous[at]] = [lastFinal < 0 ? 0 : Number.NEGATIVE_INFINITY, -1];
    for (let before = Math.max(0, lastFinal); before < at; before++) {
      const cycle = candidate.time - candidates[before].time;
      const total = totals[before] - Math.min(mostCost, stiffness * Math.log(cycle / usual) ** 2);
      if (cycle >= DETECTION.refractorySeconds && total > totals[at]) [totals[at], previous[at]] = [total, before];
    }
    if (isFinal(candidate)) lastFinal = at;
    else totals[at] += REVIEW.reward + scoreFeatures(measureDoubtful(candidate), MODEL);
  }
  const series: QrsComplex[] = [];
  const best = Math.max(...totals.slice(Math.max(0, lastFinal)));
  for (let at = totals.lastIndexOf(best); at >= 0; at = previous[at]) series.push(candidates[at]);
  return series.reverse();
}

/**
 * The network sees only a few seconds, so what it is unsure of is also set against the shapes and the pace of the whole
 * recording. A faint wave counts only if it is sure: that may be a P wave, which would hide a standstill of the ventricles.
 */
export function reviewCandidates(candidates: readonly QrsComplex[]): { beats: QrsComplex[]; rivals: QrsComplex[] } {
  const isSure = ({ confidence }: Detection): boolean => confidence >= DETECTION.sureConfidence;
  const height = median(candidates.flatMap((bump) => (isSure(bump) && bump.ventricular < 0.5 ? bump.height : [])));
  const mayBePWave = (bump: QrsComplex): boolean =>
    bump.height < REVIEW.faintShare * height && bump.ventricular < 0.5 && bump.fit.correlation < REVIEW.sameCorrelation;
  const beats = chooseSeries(candidates.filter((bump) => isSure(bump) || !mayBePWave(bump)));
  const chosen = new Set(beats);
  return { beats, rivals: candidates.filter((bump) => bump.confidence > 0 && !chosen.has(bump)) };
}
