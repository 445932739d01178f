import { clamp, differences, quantile, robustDeviation } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { Oscillations } from "./oscillations.ts";
import type { Pulse } from "./pulses.ts";
import type { Upstrokes } from "./upstrokes.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  /** The ramp is read this long before each upstroke's steepest point, and no more often than this. */
  footSeconds: 0.14,
  spacingSeconds: 0.55,
  /** A stretch this long has no pulses in it. */
  silentSeconds: 2.2,
  /**
   * A foot lies off the ramp by a share of the pulse before it. The share is greater when a beat comes before the
   * last has run off, and when a valve step cuts a pulse short.
   */
  doubtShare: { steady: 0.02, unsteady: 0.3, stepped: 0.5 },
  /** Up to this change from one interval to the next, as a logarithm, is breathing. */
  breathingChange: 0.15,
  /** Deep breaths move the feet as they move the intervals: by this much for the intervals' spread beyond the usual. */
  deepBreathing: { usualSpread: 0.06, mmHgPerSpread: 6, mostMmHg: 0.7 },
};

export interface RampPoint {
  /** An index into the oscillations. */
  at: number;
  mmHg: number;
  /** How far the pulses, breathing and rounding alone could have moved it. */
  doubtMmHg: number;
}

/** From the intervals between the taller pulses, which are timed well. */
function measureBreathingDoubt(pulses: Pulse[]): number {
  const { usualSpread, mmHgPerSpread, mostMmHg } = PARAMETERS.deepBreathing;
  const tall = quantile(
    pulses.map(({ amplitudeMmHg }) => amplitudeMmHg),
    0.3,
  );
  const intervals = differences(pulses.map(({ at }) => at)).filter((_, beat) => pulses[beat].amplitudeMmHg >= tall);
  return clamp(mmHgPerSpread * (robustDeviation(intervals.map(Math.log)) - usualSpread) || 0, 0, mostMmHg);
}

/** The ramp is the line through the pulses' feet. Where there are no pulses it is the wave itself. */
export function traceRamp(
  { wave, stepped, leastNoiseMmHg }: Oscillations,
  pulses: Pulse[],
  { period, steady }: Upstrokes,
): RampPoint[] {
  const { doubtShare, breathingChange } = PARAMETERS;
  const leastShare = stepped ? doubtShare.stepped : steady ? doubtShare.steady : doubtShare.unsteady;
  const intervalTo = (beat: number): number =>
    pulses[beat] && pulses[beat - 1] ? pulses[beat].at - pulses[beat - 1].at : period;
  const leastMmHg = Math.hypot(leastNoiseMmHg.fast, steady && !stepped ? measureBreathingDoubt(pulses) : 0);
  const points: RampPoint[] = [];
  const add = (at: number, doubtMmHg: number): void => {
    const last = points.at(-1);
    if (!last || at - last.at >= toSamples(PARAMETERS.spacingSeconds))
      points.push({ at, mmHg: wave[at], doubtMmHg: Math.hypot(doubtMmHg, leastMmHg) });
  };
  const fill = (from: number, to: number, doubtMmHg: number): void => {
    for (let at = from + period; at < to - 0.8 * period; at += period) add(Math.round(at), doubtMmHg);
  };
  let [last, doubtMmHg] = [-period, 0];
  for (const [beat, { at, amplitudeMmHg }] of pulses.entries()) {
    const foot = Math.round(at) - toSamples(PARAMETERS.footSeconds);
    if (foot - last > toSamples(PARAMETERS.silentSeconds)) fill(last, foot, doubtMmHg);
    const change = Math.max(...[-1, 1].map((side) => Math.abs(Math.log(intervalTo(beat + side) / intervalTo(beat)))));
    const height = Math.max(amplitudeMmHg, pulses[beat - 1]?.amplitudeMmHg ?? 0);
    doubtMmHg = height * Math.max(leastShare, clamp(change - breathingChange, 0, doubtShare.unsteady));
    add(foot, doubtMmHg);
    last = foot;
  }
  fill(last, wave.length - 1, doubtMmHg);
  return points;
}
