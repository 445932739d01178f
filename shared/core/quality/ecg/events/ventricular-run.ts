import { type Span, widenSpan } from "../../../signal/spans.ts";
import { clamp, mean, meanSquare, median, standardDeviation } from "../../../signal/statistics.ts";
import { TRACE } from "../preprocess/trace.ts";
import { type EcgEvent, type EventWindow, type FastRhythm, joinStretches, selectEvents } from "./event.ts";
import EVENT_MODELS from "./models.json" with { type: "json" };
import { type NormalRhythm, weighMatch } from "./normal-beat.ts";
import { compareCycles, findWaveTrains, TRAINS, type TrainBeat } from "./wave-trains.ts";
import { type EcgWaves, measureSwing, selectWithin, sliceSpan } from "./waves.ts";

/** The rates are clinical. The rest was set by hand on the tuning parts of `cinc2015` and `cudb`. */
const RUN = {
  /** A run is over 100 a minute. Crests are placed less exactly than R peaks, so a little less is let through. */
  leastPulse: 96,
  /** A run whose cycle is shorter than the normal one by this logarithm is plainly another rhythm. */
  prematureLogRatio: 0.15,
  /** Fingers settle on the electrodes for about this long. */
  settlingSeconds: 1.5,
  /** A narrow complex has over this share of its power above the smooth band. */
  narrowSharpness: 0.1,
  contextSeconds: 8,
  nearbySeconds: 2,
  /** Whatever the model says, noise does not repeat one wave this exactly, this fast, for this many beats. */
  sustained: { beats: 12, concordance: 0.88, pulse: 130, mostNormal: 0.5 },
} as const;

function describeBeats(beats: readonly TrainBeat[]): FastRhythm {
  const first = beats[0].index / TRACE.rateHz;
  const last = beats[beats.length - 1].index / TRACE.rateHz;
  const cycle = (last - first) / (beats.length - 1);
  return { start: first - cycle / 3, end: last + cycle / 2, pulse: 60 / cycle };
}

const measureRunSharpness = ({ sharp, wave }: EcgWaves, span: Span): number =>
  meanSquare(sliceSpan(sharp, span)) / meanSquare(sliceSpan(wave, span));

function measureRun(waves: EcgWaves, normal: NormalRhythm, beats: readonly TrainBeat[], span: FastRhythm) {
  const { wave, sharp, trace, peaks } = waves;
  const links = beats.slice(1);
  const cycleSeconds = 60 / span.pulse;
  const power = meanSquare(sliceSpan(wave, span));
  const sharpness = meanSquare(sliceSpan(sharp, span)) / power;
  const swing = measureSwing(wave, span);
  const inside = selectWithin(normal.matches, span);
  const around = selectWithin(normal.matches, widenSpan(span, RUN.contextSeconds)).filter(
    ({ time }) => time < span.start || time > span.end,
  );
  return {
    /** How exactly each beat repeats the last, in whole and in its fine detail. */
    repetition: mean(links.map(({ concordance }) => -Math.log(1.01 - concordance))),
    detailRepetition: mean(links.map(({ index }, at) => compareCycles(sharp, beats[at].index, index))),
    logCycle: Math.log(cycleSeconds),
    prematurity: clamp(Math.log((normal.beat?.cycleSeconds ?? 1) / cycleSeconds) / RUN.prematureLogRatio, 0, 1),
    atStart: Number(span.start < RUN.settlingSeconds),
    sharpness: Math.sqrt(sharpness),
    narrowness: Math.max(0, Math.log(sharpness / RUN.narrowSharpness)),
    crestFactor: Math.log(swing / Math.sqrt(power)),
    /** Movement shifts the baseline, during the waves and around them. */
    wander: Math.log(standardDeviation(sliceSpan(trace.samples, span)) ** 2 / power),
    nearbySwing: Math.log(measureSwing(trace.samples, widenSpan(span, RUN.nearbySeconds)) / swing),
    /** Normal complexes go on through an artifact, and stop for a run. */
    normalWithin: mean(inside.map(({ whole }) => Math.max(0, whole))) || 0,
    normalDetailWithin: mean(inside.map((match) => weighMatch(match.sharp))) || 0,
    normalAround: mean(around.map(({ whole }) => weighMatch(whole))) || 0,
    ventricularShare: Math.min(
      1,
      selectWithin(peaks, span).reduce((sum, peak) => sum + peak.ventricular, 0) / beats.length,
    ),
    detectedShare: Math.min(1, selectWithin(peaks, span).filter(({ fit }) => fit).length / beats.length),
  };
}

export type RunFeature = keyof ReturnType<typeof measureRun>;

function slideAlong(train: readonly TrainBeat[], beats: number): TrainBeat[][] {
  return train.slice(beats - 1).map((_, first) => train.slice(first, first + beats));
}

/** Every few successive beats of every train, measured. */
export function listRunWindows(
  waves: EcgWaves,
  normal: NormalRhythm,
  trains = findWaveTrains(waves, normal),
): EventWindow<RunFeature>[] {
  return trains
    .flatMap((train) => slideAlong(train, TRAINS.fewestBeats))
    .flatMap((beats) => {
      const span = describeBeats(beats);
      return span.pulse >= RUN.leastPulse ? { ...span, features: measureRun(waves, normal, beats, span) } : [];
    });
}

function findSustained(trains: readonly TrainBeat[][], { matches }: NormalRhythm): FastRhythm[] {
  const { sustained } = RUN;
  return trains
    .flatMap((train) => slideAlong(train, sustained.beats))
    .filter((beats) => median(beats.slice(1).map(({ concordance }) => concordance)) >= sustained.concordance)
    .map(describeBeats)
    .filter((span) => {
      const normality = mean(selectWithin(matches, span).map(({ sharp }) => weighMatch(sharp))) || 0;
      return span.pulse >= sustained.pulse && normality < sustained.mostNormal;
    });
}

export interface Runs {
  events: EcgEvent[];
  /** Sustained trains of one wave. Narrow ones are no events here, but the QRS detector may have undercounted them. */
  wide: FastRhythm[];
  narrow: FastRhythm[];
}

/** Runs of four or more ventricular beats. */
export function findVentricularRuns(waves: EcgWaves, normal: NormalRhythm): Runs {
  const trains = findWaveTrains(waves, normal);
  const sustained = joinStretches(findSustained(trains, normal));
  const narrow = sustained.filter((span) => measureRunSharpness(waves, span) > RUN.narrowSharpness);
  const wide = sustained.filter((span) => !narrow.includes(span));
  const windows = listRunWindows(waves, normal, trains);
  return { events: selectEvents("ventricular-run", windows, EVENT_MODELS.run, wide), wide, narrow };
}
