import { scoreFeatures } from "../../signal/logistic.ts";
import { createSpanFinder, findSpans, joinSpans, type Span } from "../../signal/spans.ts";
import { clamp, mean, median } from "../../signal/statistics.ts";
import type { LabelledBeat } from "./beats/labels.ts";
import EVENT_MODELS from "./events/models.json" with { type: "json" };
import { selectWithin } from "./events/waves.ts";

/** The shortest episode is the clinical one. The rest were chosen on the tuning parts of `cinc2017` and `mitdb`. */
export const IRREGULAR = {
  /** Each step is judged by the window around it. */
  stepSeconds: 5,
  windowSeconds: 30,
  fewestCycles: 7,
  /** No one beat's log odds count for more than this. */
  mostLogOdds: 6,
  /** Cycles that are this much more like an earlier one than like the last follow a pattern, as in trigeminy. */
  patternShare: 0.25,
  /** A span needs one window that the model believes, and then takes in those beside it down to these log odds. */
  edgeLogOdds: -1,
  /** It goes on through a lull this short, and through this much that cannot be read. */
  lullSeconds: 15,
  unreadSeconds: 120,
  /** It lasts this long, or this share of a shorter recording. */
  shortestSeconds: 30,
  shortestShare: 0.6,
} as const;

/** How much a cycle typically differs from the last, from the last but one, and from the last but two. */
function measureChanges(beats: readonly LabelledBeat[]): number[] {
  const cycles = beats.map(({ sureSeconds }) => Math.log(sureSeconds));
  return [1, 2, 3].map((lag) =>
    median(
      cycles
        .slice(lag)
        .map((cycle, at) => Math.abs(cycle - cycles[at]))
        .filter(Number.isFinite),
    ),
  );
}

/** What tells fibrillation in some beats. Undefined where too few of their cycles are sure. */
export function measureIrregularity(beats: readonly LabelledBeat[]) {
  const sure = beats.filter(({ sureSeconds }) => sureSeconds > 0);
  if (sure.length < IRREGULAR.fewestCycles) return undefined;
  return {
    /** The network sees the P waves, and a few seconds of rhythm. */
    network: mean(sure.map(({ fibrillation }) => clamp(fibrillation, -IRREGULAR.mostLogOdds, IRREGULAR.mostLogOdds))),
    /** Ectopic beats leave most cycles like an earlier one. Fibrillation does not. */
    scatter: Math.log(0.01 + Math.min(0.25, ...measureChanges(beats).filter(Number.isFinite))),
  };
}

/** The log odds that some beats are those of atrial fibrillation. NaN where that cannot be judged. */
function weighFibrillation(beats: readonly LabelledBeat[]): number {
  const features = measureIrregularity(beats);
  if (!features) return Number.NaN;
  const logOdds = scoreFeatures(features, EVENT_MODELS.atrialFibrillation);
  if (logOdds < -IRREGULAR.mostLogOdds) return logOdds;
  const [last, ...earlier] = measureChanges(beats);
  return earlier.some((change) => change < IRREGULAR.patternShare * last) ? -IRREGULAR.mostLogOdds : logOdds;
}

/** The stretches of atrial fibrillation in a trace that lasts `seconds`. Undefined where none of it can be judged. */
export function findIrregularSpans(beats: readonly LabelledBeat[], seconds: number): Span[] | undefined {
  const { stepSeconds, windowSeconds } = IRREGULAR;
  const logOdds = Array.from({ length: Math.ceil(seconds / stepSeconds) }, (_, step) => {
    const start = Math.max(0, Math.min((step + 0.5) * stepSeconds - windowSeconds / 2, seconds - windowSeconds));
    return weighFibrillation(selectWithin(beats, { start, end: start + windowSeconds }));
  });
  if (logOdds.every(Number.isNaN)) return undefined;
  const where = (holds: (value: number) => boolean): Span[] =>
    findSpans(logOdds.length, 1 / stepSeconds, (step) => holds(logOdds[step]));
  const isBelieved = createSpanFinder(where((value) => value > 0));
  const likely = where((value) => value > IRREGULAR.edgeLogOdds).filter(({ start, end }) => isBelieved(start, end));
  const isLikely = createSpanFinder(likely);
  const bridges = where(Number.isNaN).filter(
    ({ start, end }) => end - start <= IRREGULAR.unreadSeconds && isLikely(start) && isLikely(end),
  );
  return joinSpans([...likely, ...bridges], IRREGULAR.lullSeconds)
    .map(({ start, end }) => ({ start, end: Math.min(end, seconds) }))
    .filter(({ start, end }) => end - start >= Math.min(IRREGULAR.shortestSeconds, IRREGULAR.shortestShare * seconds));
}
