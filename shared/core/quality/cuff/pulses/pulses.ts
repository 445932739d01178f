import { median } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import { type Oscillations, secondsAt } from "./oscillations.ts";
import type { Upstrokes } from "./upstrokes.ts";

/** From physiology: an upstroke lasts 0.1 to 0.2 s. */
const PARAMETERS = {
  /** How far before and after its steepest point an upstroke's foot and peak can lie. */
  footSeconds: 0.18,
  peakSeconds: 0.24,
  /** The ramp under a pulse is the median over this many beats on either side. */
  rampBeats: 3,
} as const;

export interface Pulse {
  /** Indexes into the oscillations: the steepest point (fractional), and the foot and peak around it. */
  at: number;
  foot: number;
  peak: number;
  /** Of the peak, in seconds from the recording's start. */
  time: number;
  /** The cuff's pressure at the foot. */
  pressureMmHg: number;
  amplitudeMmHg: number;
  /** The ramp's slope under the pulse, in mmHg a sample. */
  ramp: number;
  /** A valve step overlaps its upstroke, so it has a time but no true size. */
  hidden: boolean;
}

function rampsUnder({ wave, stepped }: Oscillations, feet: number[]): number[] {
  if (stepped || feet.length < 2) return feet.map(() => 0);
  const slopes = feet.slice(1).map((foot, index) => (wave[foot] - wave[feet[index]]) / (foot - feet[index]));
  const { rampBeats } = PARAMETERS;
  return feet.map((_, index) => median(slopes.slice(Math.max(0, index - rampBeats), index + rampBeats)));
}

/** Measures each upstroke from foot to peak, with the ramp taken out. */
export function measurePulses(oscillations: Oscillations, upstrokes: Upstrokes): Pulse[] {
  const { wave, pressure, hidden } = oscillations;
  const [before, after] = [toSamples(PARAMETERS.footSeconds), toSamples(PARAMETERS.peakSeconds)];
  const whole = upstrokes.at.filter((at) => at >= before && at + after / 2 < wave.length - 1);
  const ramps = rampsUnder(
    oscillations,
    whole.map((at) => Math.round(at) - before),
  );
  return whole.map((at, index) => {
    const ramp = ramps[index];
    const height = (sample: number): number => wave[sample] - ramp * sample;
    const centre = Math.round(at);
    const last = Math.min(wave.length - 1, centre + after, (whole[index + 1] ?? Number.POSITIVE_INFINITY) - before);
    let [foot, peak] = [centre, centre];
    for (let sample = centre - before; sample < centre; sample++) if (height(sample) < height(foot)) foot = sample;
    for (let sample = centre; sample <= last; sample++) if (height(sample) > height(peak)) peak = sample;
    return {
      at,
      foot,
      peak,
      time: secondsAt(oscillations, peak),
      pressureMmHg: pressure[foot],
      amplitudeMmHg: height(peak) - height(foot),
      ramp,
      hidden: hidden.subarray(Math.max(0, centre - before / 2), centre + after / 2).includes(1),
    };
  });
}
