import { differences, median } from "../../../signal/statistics.ts";
import type { RPeak } from "../beats/r-peaks.ts";
import { measurePeakToPeak } from "../preprocess/range.ts";
import { toSamples } from "../preprocess/trace.ts";
import { measureSharpness } from "../qrs/templates.ts";

/**
 * From the timing of ectopic beats. Checked against the ventricular beats of `mitdb`, and against the odd peaks in the
 * normal recordings of `cinc2017`, which are nearly all artifacts.
 */
export const MOVEMENT_SPIKES = {
  /** The cycle is the median of this many intervals between usual beats, to either side. */
  neighbours: 6,
  /** An ectopic beat comes before the first share of a cycle, or as an escape after the second. */
  prematureCycles: 0.92,
  escapeCycles: 1.2,
  /** No ventricle beats again this soon. */
  refractorySeconds: 0.25,
  /** A ventricular beat has under this share of the usual sharpness. */
  broadShare: 0.4,
  /** A peak is interpolated when its neighbours lie within this share of one cycle apart. */
  interpolatedChange: 0.2,
  /** The rhythm is steady where this share of the cycles lie within the second of their median. */
  steadyShare: 0.7,
  steadyChange: 0.12,
  /** After a beat the trace returns to its level within these times. After a step it stays this share of its swing away. */
  returnSeconds: [0.08, 0.34],
  stepShare: 0.65,
} as const;

/** The peaks that are steps in the baseline, as when a loose lead makes and breaks contact. They can be very regular. */
export function findBaselineSteps(samples: Float64Array, peaks: readonly RPeak[]): RPeak[] {
  const [soonest, latest] = MOVEMENT_SPIKES.returnSeconds.map(toSamples);
  return peaks.filter(({ complex }) => {
    const centre = toSamples(complex.time);
    if (centre < soonest || centre + latest >= samples.length) return false;
    const swing = measurePeakToPeak(samples.subarray(centre - soonest, centre + soonest));
    const level = samples[centre - soonest];
    const way = Math.sign(samples[centre + soonest] - level);
    for (let at = centre + soonest; at <= centre + latest; at++) {
      if (way * (samples[at] - level) <= MOVEMENT_SPIKES.stepShare * swing) return false;
    }
    return true;
  });
}

/**
 * The peaks that a tug on an electrode or a twitch made, or buried a beat in, though they pass for ectopic beats.
 * An ectopic beat disturbs the rhythm, or has a broad shape that recurs. The usual beats march on through a spike.
 */
export function findMovementSpikes(peaks: readonly RPeak[]): RPeak[] {
  const rules = MOVEMENT_SPIKES;
  const usual = peaks.find((peak) => peak.usual)?.fit?.template;
  if (!usual) return [];
  const intervals = differences(peaks.map(({ time }) => time));
  const cycleEnds = [...peaks.keys()].filter((index) => peaks[index].usual && peaks[index - 1]?.usual);
  const cycles = cycleEnds.map((index) => intervals[index - 1]);
  let nearest = 0;
  return peaks.filter((peak, index) => {
    while (cycleEnds[nearest] < index) nearest++;
    const { fit } = peak;
    const [before, after] = [intervals[index - 1], intervals[index]];
    // One of the usual shape is doubted only where it alone splits a cycle in two.
    const around = Math.min(intervals[index - 2], intervals[index + 1]);
    if (peak.usual && !(before + after < (1 + rules.interpolatedChange) * around)) return false;
    if (fit && !peak.usual && measureSharpness(fit.template) < rules.broadShare * measureSharpness(usual)) return false;
    const nearby = cycles.slice(Math.max(0, nearest - rules.neighbours), nearest + rules.neighbours);
    const cycle = median(nearby);
    const steady = nearby.filter((seconds) => Math.abs(seconds / cycle - 1) < rules.steadyChange);
    const isSteady = steady.length >= rules.steadyShare * nearby.length;
    if (isSteady && Math.abs((before + after) / cycle - 1) < rules.interpolatedChange) return true;
    if (peak.usual) return false;
    if (Math.min(before, after) < Math.min(rules.refractorySeconds, cycle / 2)) return true;
    if (before === undefined) return !fit;
    if (fit) return false;
    return isSteady && before > rules.prematureCycles * cycle && before < rules.escapeCycles * cycle;
  });
}
