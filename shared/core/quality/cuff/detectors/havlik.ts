import { highPass } from "../../../signal/filter.ts";
import { joinSpans, type Span } from "../../../signal/spans.ts";
import { differences, standardDeviation } from "../../../signal/statistics.ts";
import { RATE_HZ } from "../preprocess/trace.ts";
import { type Oscillations, secondsAt } from "../pulses/oscillations.ts";

/** Havlík, Martinovská and Dvořák, "Detection of artifacts in oscillometric pulsations signals". */
export const HAVLIK = {
  deltaShare: 0.25,
  extremeRank: 3,
  perMinute: [50, 120],
  windowPeaks: 5,
  /** The paper gives no value for the rest. This SD is 15% of the interval at 75 a minute. */
  greatestDeviationSeconds: 0.12,
  highPassHz: 0.5,
  /** From an R peak to the pulse's peak in the upper arm. */
  transitSeconds: [0.05, 0.6],
  /** How much signal around a stray peak is marked. */
  strayPeakSeconds: 0.25,
} as const;

/** A quarter of the range between the third highest maximum and the third lowest minimum. */
function chooseDelta(signal: Float64Array): number {
  const [maxima, minima]: number[][] = [[], []];
  for (let index = 1; index < signal.length - 1; index++) {
    if (signal[index] > signal[index - 1] && signal[index] >= signal[index + 1]) maxima.push(signal[index]);
    if (signal[index] < signal[index - 1] && signal[index] <= signal[index + 1]) minima.push(signal[index]);
  }
  const rank = HAVLIK.extremeRank - 1;
  return HAVLIK.deltaShare * (maxima.sort((a, b) => b - a)[rank] - minima.sort((a, b) => a - b)[rank]);
}

/** Indexes of the maxima that stand more than Δ above the signal on both sides. */
export function findDeltaPeaks(signal: Float64Array): number[] {
  const delta = chooseDelta(signal);
  const peaks: number[] = [];
  let [extreme, climbing] = [0, false];
  for (let index = 1; index < signal.length; index++) {
    const onward = (signal[index] - signal[extreme]) * (climbing ? 1 : -1);
    if (onward > 0) extreme = index;
    else if (-onward > delta) {
      if (climbing) peaks.push(extreme);
      [extreme, climbing] = [index, !climbing];
    }
  }
  return peaks;
}

/** In seconds. Pulses under a quarter of the tallest are missed, so one large artifact can hide them all. */
export function findHavlikPeaks(oscillations: Oscillations): number[] {
  const pulsations = highPass(oscillations.wave, RATE_HZ, HAVLIK.highPassHz);
  return findDeltaPeaks(pulsations).map((index) => secondsAt(oscillations, index));
}

/** Intervals outside the limits. A true pulse under 50 or over 120 is marked too. */
export function detectHeartRate(peaks: number[]): Span[] {
  const [slowest, fastest] = HAVLIK.perMinute;
  const intervals = peaks.slice(1).map((end, index) => ({ start: peaks[index], end }));
  return joinSpans(intervals.filter(({ start, end }) => end - start > 60 / slowest || end - start < 60 / fastest));
}

/** Windows of five peaks whose intervals vary too much. Atrial fibrillation is marked too. */
export function detectIntervalDeviation(peaks: number[]): Span[] {
  const windows = peaks.slice(HAVLIK.windowPeaks - 1).map((_, index) => peaks.slice(index, index + HAVLIK.windowPeaks));
  return joinSpans(
    windows
      .filter((window) => standardDeviation(differences(window)) > HAVLIK.greatestDeviationSeconds)
      .map((window) => ({ start: window[0], end: window[window.length - 1] })),
  );
}

/** The peaks that no R peak of their own precedes. Both lists are in order. */
export function findPeaksWithoutR(peaks: number[], rPeaks: number[]): number[] {
  const [soonest, latest] = HAVLIK.transitSeconds;
  let next = 0;
  return peaks.filter((peak) => {
    while (rPeaks[next] < peak - latest) next++;
    const preceded = rPeaks[next] <= peak - soonest;
    if (preceded) next++;
    return !preceded;
  });
}

export function spansAroundPeaks(peaks: number[]): Span[] {
  return joinSpans(
    peaks.map((peak) => ({ start: peak - HAVLIK.strayPeakSeconds, end: peak + HAVLIK.strayPeakSeconds })),
  );
}
