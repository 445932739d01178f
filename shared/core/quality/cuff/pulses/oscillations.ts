import { lowPass } from "../../../signal/filter.ts";
import { newLows, runningSum, subtract, sumAbove } from "../../../signal/series.ts";
import { findSpans, joinSpans, type Span } from "../../../signal/spans.ts";
import { chooseCutoffHz, omitTremorLines, removeTremor, type Tremor } from "../motion-correction/tremor.ts";
import type { Phase } from "../preprocess/phase.ts";
import { type CuffTrace, RATE_HZ, toSamples } from "../preprocess/trace.ts";

/** The band comes from physiology. The rest was set by hand on simulated stepped deflation. */
const PARAMETERS = {
  /** Keeps a pulse's upstroke, and loses valve hiss. */
  pulseBandHz: 6,
  /** Rounding turns the ramp into a staircase of a few steps a second, which a narrower band smooths. */
  rounded: { leastMmHg: 0.7, bandHz: 3.5 },
  /** What each band keeps of a rounding step, and of a tremor that has been filtered. Set by hand on real cuffs. */
  noiseShares: {
    slow: { rounding: 0.08, tremor: 0.02 },
    fast: { rounding: 0.15, tremor: 0.02 },
    ripple: { rounding: 0.2, tremor: 0.08 },
  },
  step: {
    bandHz: 12,
    /** A step reaches new low pressures far faster than the deflation's mean rate. A pulse's fall does not. */
    mmHgPerSecond: 10,
    timesMeanRate: 2.5,
    leastMmHg: 1.5,
    /** Deflation is stepped when steps make this share of it. */
    share: 0.6,
    beforeSeconds: 0.08,
    afterSeconds: 0.12,
  },
} as const;

/** The measuring phase, as the detectors see it. Every array is at `RATE_HZ`. */
export interface Oscillations {
  startSeconds: number;
  /** The cuff's pressure in the pulse band. */
  pressure: Float64Array;
  /** The same with any valve steps taken out. */
  wave: Float64Array;
  /** What lies above the pulse band. */
  ripple: Float64Array;
  /** 1 where a valve step hides the pulses. */
  hidden: Uint8Array;
  stepped: boolean;
  /** The one that was filtered out. */
  tremor?: Tremor;
  resolutionMmHg: number;
  /** Where the pulse band ends, if rounding or a tremor made it narrower than usual. */
  narrowedToHz?: number;
  /** The noise that rounding or a tremor is known to leave in each band. */
  leastNoiseMmHg: { slow: number; fast: number; ripple: number };
}

/** The valve's steps, as indexes, or none where deflation is continuous. */
function findSteps(pressure: Float64Array, phase: Phase, resolutionMmHg: number): Span[] {
  const { mmHgPerSecond, timesMeanRate, leastMmHg, share, beforeSeconds, afterSeconds } = PARAMETERS.step;
  const fast = Math.max(mmHgPerSecond, timesMeanRate * phase.mmHgPerSecond) / RATE_HZ;
  const falls = newLows(pressure);
  const leastInSteps = share * (phase.highestMmHg - phase.lowestMmHg);
  if (sumAbove(falls, fast) < leastInSteps) return [];
  const fall = ({ start, end }: Span): number => sumAbove(falls.subarray(start + 1, end + 1), 0);
  const steps = findSpans(falls.length - 1, 1, (index) => falls[index + 1] > fast).filter(
    (step) => fall(step) >= leastMmHg + resolutionMmHg,
  );
  const inSteps = steps.reduce((sum, step) => sum + fall(step), 0);
  if (steps.length < 3 || inSteps < leastInSteps) return [];
  const falling = (index: number, times: number): boolean => pressure[index] - pressure[index + 1] > times * fast;
  return joinSpans(
    steps.map(({ start, end }) => {
      while (falling(start - 1, 1)) start--;
      for (const limit = end + toSamples(0.25); end < limit && falling(end, 0.3); ) end++;
      return {
        start: Math.max(0, start - toSamples(beforeSeconds)),
        end: Math.min(pressure.length, end + toSamples(afterSeconds)),
      };
    }),
  );
}

export function extractOscillations(trace: CuffTrace, phase: Phase, tremor?: Tremor): Oscillations {
  const measured = trace.pressure.subarray(phase.from, phase.to);
  const raw = tremor ? removeTremor(measured, RATE_HZ, tremor) : measured;
  const bandHz =
    trace.resolutionMmHg >= PARAMETERS.rounded.leastMmHg ? PARAMETERS.rounded.bandHz : PARAMETERS.pulseBandHz;
  const pressure = lowPass(raw, RATE_HZ, bandHz, 4);
  const steps =
    phase.direction === "deflation"
      ? findSteps(lowPass(raw, RATE_HZ, PARAMETERS.step.bandHz), phase, trace.resolutionMmHg)
      : [];
  const hidden = new Uint8Array(raw.length);
  for (const { start, end } of steps) hidden.fill(1, start, end);
  const stepped = steps.length > 0;
  const level = stepped
    ? runningSum(raw.map((mmHg, index) => (hidden[index] ? 0 : mmHg - raw[index - 1]))).map((mmHg) => mmHg + raw[0])
    : raw;
  const wave = stepped ? lowPass(level, RATE_HZ, bandHz, 4) : pressure;
  const above = new Float64Array(raw.length);
  const ripple = tremor ? omitTremorLines(subtract(measured, raw, above), tremor) : subtract(level, wave, above);
  for (const { start, end } of steps) ripple.fill(0, start, end);
  const startSeconds = trace.startSeconds + phase.from / RATE_HZ;
  const noiseIn = (band: keyof typeof PARAMETERS.noiseShares): number => {
    const shares = PARAMETERS.noiseShares[band];
    return Math.hypot(shares.rounding * trace.resolutionMmHg, shares.tremor * (tremor?.amplitudeMmHg ?? 0));
  };
  const leastNoiseMmHg = { slow: noiseIn("slow"), fast: noiseIn("fast"), ripple: noiseIn("ripple") };
  const keptHz = Math.min(bandHz, tremor ? chooseCutoffHz(tremor) : bandHz);
  const narrowedToHz = keptHz < PARAMETERS.pulseBandHz ? keptHz : undefined;
  return {
    startSeconds,
    pressure,
    wave,
    ripple,
    hidden,
    stepped,
    tremor,
    narrowedToHz,
    resolutionMmHg: trace.resolutionMmHg,
    leastNoiseMmHg,
  };
}

export const secondsAt = ({ startSeconds }: Oscillations, index: number): number => startSeconds + index / RATE_HZ;
