import { addShifted } from "../../../signal/ensemble-average.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { median } from "../../../signal/statistics.ts";
import { type EcgTrace, TRACE } from "../preprocess/trace.ts";
import { locateEnergyCentre, type QrsComplex, type QrsTemplate, type TemplateFit } from "./templates.ts";

/** The durations are physiology's and the mains'. The shares were set by hand on `ecg-scg` and `cinc2016`. */
export const PLACEMENT = {
  /** The mean beat is drawn at this rate from the trace as recorded, from at most this many beats. */
  rateHz: 1000,
  mostBeats: 48,
  /** The R wave lies within this of the complex's centre. The flanks beyond give the baseline and the hum. */
  reachSeconds: 0.08,
  /** Whole cycles of both mains frequencies. */
  flankSeconds: 0.1,
  mainsHz: [50, 60],
  /** A pacemaker's spike is over in less than this, and no wave of the heart's is. */
  spikeSeconds: 0.008,
  /**
   * R is the largest wave, up or down, unless that is an S wave: one that follows an opposite wave of this share of its
   * size. The sign plays no part, so swapped electrodes change nothing.
   */
  firstWaveShare: 0.75,
  /** A largest wave that is also followed by an opposite one of this share lies between Q and S. */
  thirdWaveShare: 0.35,
  /** The peak is the middle of the wave's top above this share of its height, which holds for a clipped one too. */
  topShare: 0.96,
} as const;

/** The mean of the trace around some times, reaching over the complex and its flanks. */
function averageBeats(samples: Float64Array, fromHz: number, times: readonly number[], toHz: number): Float64Array {
  const half = Math.round((PLACEMENT.reachSeconds + PLACEMENT.flankSeconds) * toHz);
  const beat = new Float64Array(2 * half + 1);
  const step = fromHz / toHz;
  const share = 1 / times.length;
  for (const time of times) {
    const start = time * fromHz - half * step;
    if (step === 1) addShifted(beat, 0, beat.length, samples, start, share);
    else for (let at = 0; at < beat.length; at++) beat[at] += share * interpolateAt(samples, start + at * step);
  }
  return beat;
}

/** A sine and a cosine of each mains frequency, as long as a mean beat. */
const MAINS_TONES = PLACEMENT.mainsHz.flatMap((mainsHz) => {
  const length = 2 * Math.round((PLACEMENT.reachSeconds + PLACEMENT.flankSeconds) * PLACEMENT.rateHz) + 1;
  const turn = (2 * Math.PI * mainsHz) / PLACEMENT.rateHz;
  return [Math.sin, Math.cos].map((wave) => Float64Array.from({ length }, (_, at) => wave(turn * at)));
});

/** Averaging leaves the hum where the beats keep step with it. It is measured on the flanks, and taken from the whole. */
function subtractHum(beat: Float64Array): void {
  const flank = Math.round(PLACEMENT.flankSeconds * PLACEMENT.rateHz);
  for (const tone of MAINS_TONES) {
    let size = 0;
    for (const start of [0, beat.length - 1 - flank]) {
      const drift = (beat[start + flank] - beat[start]) / flank;
      for (let at = start; at < start + flank; at++) size += (beat[at] - beat[start] - drift * (at - start)) * tone[at];
    }
    for (let at = 0; at < beat.length; at++) beat[at] -= (size / flank) * tone[at];
  }
}

/** The index of the R wave's top among the heights of a complex, or undefined where it has no wave. */
function chooseWave(heights: readonly number[]): number | undefined {
  // The slope of a neighbouring P or T wave may reach into the window, but is no wave of the complex.
  const tops = [...heights.keys()].filter(
    (at) => (heights[at] - heights[at - 1]) * heights[at] > 0 && (heights[at] - heights[at + 1]) * heights[at] >= 0,
  );
  if (tops.length === 0) return undefined;
  const largest = tops.reduce((best, at) => (Math.abs(heights[at]) > Math.abs(heights[best]) ? at : best));
  const opposed = (at: number): number => -heights[at] / heights[largest];
  const [before] = tops.filter((at) => at < largest).sort((a, b) => opposed(b) - opposed(a));
  const isBetweenTwo = tops.some((at) => at > largest && opposed(at) >= PLACEMENT.thirdWaveShare);
  if (before === undefined || isBetweenTwo) return largest;
  return opposed(before) >= PLACEMENT.firstWaveShare ? before : largest;
}

/** Seconds from the middle of a beat to the peak of its R wave. */
function findPeak(beat: Float64Array, rateHz: number): number {
  const middle = beat.length >> 1;
  const reach = Math.round(PLACEMENT.reachSeconds * rateHz);
  const baseline = median(beat);
  const spike = Math.floor(PLACEMENT.spikeSeconds * rateHz) >> 1;
  // A wave's height counts only as far as it lasts, which a spike does not.
  const heights = Array.from({ length: 2 * reach + 1 }, (_, at) => {
    const before = beat[middle - reach + at - spike] - baseline;
    const after = beat[middle - reach + at + spike] - baseline;
    return before * after > 0 ? Math.sign(before) * Math.min(Math.abs(before), Math.abs(after)) : 0;
  });
  let top = chooseWave(heights);
  if (top === undefined) return 0;
  const sign = Math.sign(heights[top]);
  const heightAt = (at: number): number => sign * (beat[middle - reach + at] - baseline);
  while (heightAt(top + 1) > heightAt(top)) top++;
  while (heightAt(top - 1) > heightAt(top)) top--;
  if (spike === 0) {
    top +=
      (0.5 * (heightAt(top + 1) - heightAt(top - 1))) / (2 * heightAt(top) - heightAt(top - 1) - heightAt(top + 1)) ||
      0;
    return (top - reach) / rateHz;
  }
  const peak = top;
  const cut = PLACEMENT.topShare * heightAt(top);
  const [left, right] = [-1, 1].map((step) => {
    let at = peak;
    while (heightAt(at + step) > cut) at += step;
    return at + ((step * (heightAt(at) - cut)) / (heightAt(at) - heightAt(at + step)) || 0);
  });
  return ((left + right) / 2 - reach) / rateHz;
}

function locateTemplatePeak({ recorded, recordedRateHz }: EcgTrace, fits: readonly TemplateFit[]): number {
  const best = fits.toSorted((a, b) => b.correlation - a.correlation).slice(0, PLACEMENT.mostBeats);
  const beat = averageBeats(
    recorded,
    recordedRateHz,
    best.map(({ time }) => time),
    PLACEMENT.rateHz,
  );
  subtractHum(beat);
  return findPeak(movingMean(beat, 1), PLACEMENT.rateHz);
}

/**
 * The time of each R peak. Beats of one shape are aligned by their whole complex, and the peak is found once, on their
 * mean: so it is the same wave in every beat, unfiltered, and noise on one sample cannot move it.
 */
export function placePeaks(
  trace: EcgTrace,
  complexes: readonly QrsComplex[],
  fits: readonly (TemplateFit | undefined)[],
): number[] {
  const peaks = new Map<QrsTemplate, number>();
  const lastSeconds = (trace.recorded.length - 1) / trace.recordedRateHz;
  const peakOf = ({ time }: QrsComplex, fit: TemplateFit | undefined): number => {
    if (!fit) return time + findPeak(averageBeats(trace.samples, TRACE.rateHz, [time], TRACE.rateHz), TRACE.rateHz);
    const peak =
      peaks.get(fit.template) ??
      locateTemplatePeak(
        trace,
        fits.filter((other): other is TemplateFit => other?.template === fit.template),
      );
    peaks.set(fit.template, peak);
    return fit.time + peak;
  };
  return complexes.map((complex, index) => Math.min(lastSeconds, Math.max(0, peakOf(complex, fits[index]))));
}

/** From the R peak to the middle of the usual complex. Its beats all have their peak at one place, so a few will do. */
export function measureQrsMiddle(peaks: readonly { time: number; fit?: TemplateFit; usual: boolean }[]): number {
  const few = peaks.filter(({ usual }) => usual).slice(0, 3);
  return median(few.flatMap(({ time, fit }) => (fit ? fit.time + locateEnergyCentre(fit.template) - time : [])));
}
