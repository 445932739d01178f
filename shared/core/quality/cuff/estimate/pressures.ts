import { indexOfLargest } from "../../../signal/envelope.ts";
import { clamp, quantile } from "../../../signal/statistics.ts";
import { type Envelope, type EnvelopePoint, fitEnvelope, heightAt } from "./envelope.ts";

/** Set by hand on the real cuffs that have references, within the published range of ratios. */
const PARAMETERS = {
  /** Shares of the envelope's peak. Ratios of 0.44 to 0.74 and of 0.51 to 0.85 are workable (PubMed 32897911). */
  systolicRatio: 0.5,
  diastolicRatio: 0.75,
  /** Mean pressure is the centre of the envelope's crown, which starts at this share of the peak. */
  crownRatio: 0.85,
  fewestPulses: 5,
  highestMmHg: 400,
  /** The uncertainty covers this share of the envelopes that the pulses allow. */
  coverage: 0.9,
  /** For each mmHg of a hole's width, the envelope within it could be taller by this share. */
  hiddenRisePerMmHg: 0.008,
};

export interface EstimatePoint extends EnvelopePoint {
  /** Pulses were left out between this one and the one before it. */
  afterHole?: boolean;
}

export interface Pressures {
  systolic: number;
  diastolic: number;
}

export interface PressureEstimate extends Pressures {
  mean: number;
  /** The height of the envelope's peak, and the cuff's pressure there. */
  peakMmHg: number;
  peakAtMmHg: number;
  /** How far off each could be, given the scatter of the pulses and the holes among them. */
  uncertaintyMmHg: Pressures;
  /** The pressures of the outermost pulses. An estimate outside them is extrapolated. */
  highestMmHg: number;
  lowestMmHg: number;
  envelope: Envelope;
}

/**
 * Where a curve falls through a level, going one way from its peak. Of several crossings it takes the one with the
 * most area over the level inside it, so that a brief dip does not end the envelope.
 */
function findCrossing(heights: Float64Array, top: number, step: 1 | -1, level: number, last: number): number {
  let area = 0,
    best = 0,
    inside = top;
  for (let row = top + step; step * (last - row) >= 0; row += step) {
    area += heights[row] - level;
    if (area <= best) continue;
    best = area;
    inside = row;
  }
  while (heights[inside + step] > level) inside += step;
  const outside = heights[inside + step];
  return outside === undefined ? inside : inside + (step * (heights[inside] - level)) / (heights[inside] - outside);
}

function readCurve(heights: Float64Array, first: number, last: number, timesTaller = 1) {
  const top = indexOfLargest(heights, first, last + 1);
  const level = (ratio: number): number => heights[top] * Math.min(0.99, ratio * Math.max(1, timesTaller));
  return {
    top,
    peak: heights[top],
    systolic: findCrossing(heights, top, 1, level(PARAMETERS.systolicRatio), last),
    diastolic: findCrossing(heights, top, -1, level(PARAMETERS.diastolicRatio), first),
  };
}

/** The tallest pulse that could have been lost. A smooth curve through a hole at the crown is always too low. */
function hiddenPeak(envelope: Envelope, points: EstimatePoint[]): number {
  const heights = points.slice(1).map(({ pressureMmHg, afterHole }, index) => {
    if (!afterHole) return 0;
    const before = points[index].pressureMmHg;
    const widthMmHg = Math.abs(pressureMmHg - before);
    return heightAt(envelope, (pressureMmHg + before) / 2) * (1 + PARAMETERS.hiddenRisePerMmHg * widthMmHg);
  });
  return quantile(heights, 1);
}

/** The maximum-amplitude method, on a fitted envelope. Give it clean pulses only, in time order. */
export function estimatePressures(all: EstimatePoint[]): PressureEstimate | undefined {
  const points = all.filter(({ pressureMmHg }) => pressureMmHg > 0 && pressureMmHg < PARAMETERS.highestMmHg);
  if (points.length < PARAMETERS.fewestPulses) return undefined;
  const envelope = fitEnvelope(points);
  const { heights, stepMmHg } = envelope;
  const pressures = points.map(({ pressureMmHg }) => pressureMmHg);
  const [lowestMmHg, highestMmHg] = [quantile(pressures, 0), quantile(pressures, 1)];
  const [first, last] = [lowestMmHg, highestMmHg].map((mmHg) => Math.round((mmHg - envelope.lowestMmHg) / stepMmHg));
  const best = readCurve(heights, first, last);
  if (!(best.peak > 0)) return undefined;
  const others = envelope.alternatives.map((curve) => readCurve(curve, first, last));
  const taller = readCurve(heights, first, last, hiddenPeak(envelope, points) / best.peak);
  const spread = (which: "systolic" | "diastolic"): number => {
    const scatter = quantile(
      others.map((other) => Math.abs(other[which] - best[which])),
      PARAMETERS.coverage,
    );
    return stepMmHg * Math.hypot(scatter, taller[which] - best[which]);
  };

  let [moment, mass] = [0, 0];
  for (let row = Math.max(first, Math.ceil(best.diastolic)); row <= Math.min(last, best.systolic); row++) {
    const crown = Math.max(0, heights[row] - PARAMETERS.crownRatio * best.peak);
    [moment, mass] = [moment + crown * row, mass + crown];
  }
  const toMmHg = (row: number): number => envelope.lowestMmHg + stepMmHg * row;
  return {
    systolic: toMmHg(best.systolic),
    diastolic: toMmHg(best.diastolic),
    mean: toMmHg(clamp(moment / mass, best.diastolic, best.systolic)),
    peakMmHg: best.peak,
    peakAtMmHg: toMmHg(best.top),
    uncertaintyMmHg: { systolic: spread("systolic"), diastolic: spread("diastolic") },
    highestMmHg,
    lowestMmHg,
    envelope,
  };
}
