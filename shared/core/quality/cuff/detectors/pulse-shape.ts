import { blockMeans } from "../../../signal/decimate.ts";
import { runningSum, subtract } from "../../../signal/series.ts";
import { movingMean } from "../../../signal/smooth.ts";
import type { Span } from "../../../signal/spans.ts";
import { clamp, quantile } from "../../../signal/statistics.ts";
import { RATE_HZ, toSamples } from "../preprocess/trace.ts";
import type { Oscillations } from "../pulses/oscillations.ts";
import type { Pulse } from "../pulses/pulses.ts";
import type { Upstrokes } from "../pulses/upstrokes.ts";
import { subtractTemplates, type TemplateResidual } from "./template-residual.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  blockSeconds: 0.1,
  /** Misfit is measured over this many blocks on either side. */
  reachBlocks: 2,
  /** The quietest part of a recording shows its own noise, even when most of it is disturbed. */
  quietShare: 0.3,
  /**
   * The residual in three bands: under 2 Hz, up to 6 Hz, and above. `floorMmHg` is the least noise assumed, and
   * `share` bounds the part of a pulse's height by which an honest beat differs from its neighbours.
   */
  bands: {
    slow: { floorMmHg: 0.03, share: [0.015, 0.035] },
    fast: { floorMmHg: 0.02, share: [0.008, 0.025] },
    ripple: { floorMmHg: 0.015, share: [0.012, 0.06] },
  },
  /** Moving means that reach this far either way part the bands. What is slower still is the ramp's. */
  smoothSeconds: 0.1,
  driftSeconds: 0.5,
  /** Pulses in an unsteady rhythm are cut short and filled unevenly, so they may differ this many times more. */
  unsteadyTimes: 2.5,
  /** Misfit, in multiples of what is usual: under this a beat can serve as a template. */
  trustedMisfit: 2.4,
  /** Above this, it is evidence of movement. */
  disturbedMisfit: 2,
  /** A span must gather this much evidence, in seconds times the logarithm of the misfit's excess. */
  leastEvidence: 0.3,
  /** A quiet second counts no more than this against a span, so the pauses within one movement are bridged. */
  mostDoubt: 0.25,
  /** Within this long of a span's edge, misfit under this share of the worst is leakage. */
  leak: { seconds: 1.2, share: 0.4 },
};

export interface ShapeFindings {
  /** As indexes into the oscillations. */
  spans: Span[];
  /** The pressure that neither pulses nor ramp explain, and its usual level. */
  residualMmHg: Float64Array;
  noiseMmHg: number;
  /** The usual level above the pulse band. */
  rippleMmHg: number;
}

const BLOCK = toSamples(PARAMETERS.blockSeconds);

/** The root mean square around each block. */
function blockLevels(signal: Float64Array): Float64Array {
  const powers = new Float64Array(Math.floor(signal.length / BLOCK));
  for (let block = 0, index = 0; block < powers.length; block++) {
    let sum = 0;
    for (const end = index + BLOCK; index < end; index++) sum += signal[index] * signal[index];
    powers[block] = sum / BLOCK;
  }
  const levels = movingMean(powers, PARAMETERS.reachBlocks);
  for (let block = 0; block < levels.length; block++) levels[block] = Math.sqrt(Math.max(0, levels[block]));
  return levels;
}

function splitBands({ residual }: TemplateResidual) {
  const whole = runningSum(residual);
  const drift = movingMean(whole, toSamples(PARAMETERS.driftSeconds));
  const smooth = movingMean(whole, toSamples(PARAMETERS.smoothSeconds));
  const band = new Float64Array(whole.length);
  const fast = blockLevels(subtract(whole, smooth, band));
  const slow = blockLevels(subtract(smooth, drift, band));
  return { residualMmHg: subtract(whole, drift, band), slow, fast };
}

/** The greatest value within each beat, leaving out the block that it shares with the beat before. */
function worstOfEachBeat(blocks: Float64Array, bounds: number[]): number[] {
  return bounds.slice(1).map((end, beat) => {
    let worst = 0;
    const last = Math.min(blocks.length, Math.floor(end / BLOCK));
    for (let block = Math.floor(bounds[beat] / BLOCK) + 1; block < last; block++)
      worst = Math.max(worst, blocks[block]);
    return worst;
  });
}

/** For each block, its worst band's residual over what this recording's noise and pulse height account for. */
function measureMisfit(
  prediction: TemplateResidual,
  ripple: Float64Array,
  steady: boolean,
  { leastNoiseMmHg }: Oscillations,
) {
  const { residualMmHg, slow, fast } = splitBands(prediction);
  const heights = blockLevels(prediction.expectedMmHg);
  const beatHeights = prediction.bounds.slice(0, -1).map((start) => prediction.expectedMmHg[start] + 1e-6);
  const tall = quantile(beatHeights, 0.5);
  const misfit = new Float64Array(heights.length);
  const { bands, quietShare, unsteadyTimes } = PARAMETERS;
  const scoreBand = (level: Float64Array, band: keyof typeof bands): number => {
    const { floorMmHg, share } = bands[band];
    const noise = quantile(blockMeans(level, 3), quietShare);
    const floor = Math.max(floorMmHg, leastNoiseMmHg[band], noise);
    const shares = worstOfEachBeat(level, prediction.bounds)
      .map((worst, beat) => Math.sqrt(Math.max(0, worst ** 2 - noise ** 2)) / beatHeights[beat])
      .filter((_, beat) => beatHeights[beat] >= tall);
    const usual = clamp(quantile(shares, steady ? quietShare : 0.5), share[0], share[1] * (steady ? 1 : unsteadyTimes));
    for (let block = 0; block < level.length; block++) {
      const allowed = usual * heights[block];
      misfit[block] = Math.max(misfit[block], level[block] / Math.sqrt(floor * floor + allowed * allowed));
    }
    return noise;
  };
  const rippleMmHg = scoreBand(ripple, "ripple");
  return { misfit, residualMmHg, rippleMmHg, noiseMmHg: Math.hypot(scoreBand(slow, "slow"), scoreBand(fast, "fast")) };
}

/** A large disturbance leaks into the quiet blocks beside it, through the filters and through its beat's fit. */
function trimLeak(misfit: Float64Array, { start, end }: Span): Span {
  const { share, seconds } = PARAMETERS.leak;
  const reach = Math.min(end - start, Math.round(seconds / PARAMETERS.blockSeconds));
  const [first, last] = [misfit.subarray(start, start + reach), misfit.subarray(end - reach, end)];
  const [least, leastAtEnd] = [first, last].map((edge) => share * Math.max(...edge));
  return {
    start: start + first.findIndex((value) => value >= least),
    end: end - reach + 1 + last.findLastIndex((value) => value >= leastAtEnd),
  };
}

/** The spans that best separate disturbed blocks from quiet ones, when opening a span has a price. */
function gatherSpans(misfit: Float64Array): Span[] {
  const { disturbedMisfit, leastEvidence, mostDoubt, reachBlocks } = PARAMETERS;
  const spans: Span[] = [];
  let start = 0,
    end = 0,
    sum = 0,
    best = 0;
  for (let block = 0; block <= misfit.length; block++) {
    const evidence =
      block < misfit.length ? Math.max(-mostDoubt, Math.log(misfit[block] / disturbedMisfit)) : -Infinity;
    sum += (evidence * BLOCK) / RATE_HZ;
    if (sum > best) [best, end] = [sum, block + 1];
    if (sum > 0 && best - sum < leastEvidence) continue;
    if (best >= leastEvidence) spans.push(trimLeak(misfit, { start, end }));
    start = block + 1;
    sum = 0;
    best = 0;
  }
  return spans
    .map(({ start, end }) => ({ start: (start + reachBlocks / 2) * BLOCK, end: (end - reachBlocks / 2) * BLOCK }))
    .filter(({ start, end }) => end > start);
}

/**
 * Finds what the neighbouring pulses do not explain. A second round predicts only from the beats that fitted in the
 * first, which clears the good beats next to a disturbance. `usable` says which beats may serve as templates at all.
 */
export function detectPulseShape(
  oscillations: Oscillations,
  pulses: Pulse[],
  usable: boolean[],
  { period, steady }: Upstrokes,
): ShapeFindings {
  const ripple = blockLevels(oscillations.ripple);
  const prediction = subtractTemplates(oscillations, pulses, usable, period);
  const { misfit, ...levels } = measureMisfit(prediction, ripple, steady, oscillations);
  const trusted = worstOfEachBeat(misfit, prediction.bounds).map(
    (worst, beat) => usable[beat] && worst < PARAMETERS.trustedMisfit,
  );
  if (trusted.includes(false)) {
    const second = measureMisfit(
      subtractTemplates(oscillations, pulses, trusted, period),
      ripple,
      steady,
      oscillations,
    ).misfit;
    for (let block = 0; block < misfit.length; block++) misfit[block] = Math.min(misfit[block], second[block]);
  }
  return { spans: gatherSpans(misfit), ...levels };
}
