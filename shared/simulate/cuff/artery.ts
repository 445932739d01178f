import type { Random } from "../../core/signal/random.ts";
import { median } from "../../core/signal/statistics.ts";
import type { Breathing, SimulatedBeats } from "./heart.ts";

const UPSTROKE_SECONDS = 0.12;

/**
 * Arterial pressure in mmHg. Each beat rises from where the last ran off to, so a beat that comes early starts higher
 * and, with less time to fill, is smaller. The median normal beat runs from `diastolic` to `systolic`.
 */
export function simulateArtery(
  { systolic, diastolic }: { systolic: number; diastolic: number },
  { beats, strokes }: SimulatedBeats,
  breathing: Breathing,
  { length, rateHz }: { length: number; rateHz: number },
  random: Random,
): Float64Array {
  const usual = (beats[beats.length - 1] - beats[0]) / (beats.length - 1);
  const [runOffSeconds, notch] = [usual * random.uniform(0.35, 0.55), random.uniform(0.04, 0.14)];
  const notchSeconds = 0.36 * Math.sqrt(usual);
  const runOff = (since: number): number => Math.exp(-(since - UPSTROKE_SECONDS) / runOffSeconds);
  const [feet, peaks] = [[0], [1]];
  for (let beat = 1; beat < beats.length; beat++) {
    const interval = beats[beat] - beats[beat - 1];
    feet[beat] = peaks[beat - 1] * runOff(interval);
    peaks[beat] = feet[beat] + strokes[beat] * Math.min(1.25, (interval / usual) ** 0.6) * random.normal(1, 0.015);
  }
  const ofNormalBeats = (levels: number[]): number => median(levels.filter((_, beat) => strokes[beat] === 1));
  const foot = ofNormalBeats(feet);
  const scale = (systolic - diastolic) / (ofNormalBeats(peaks) - foot);
  const breathPhase = random.uniform(0, 2 * Math.PI);
  let beat = 0;
  return Float64Array.from({ length }, (_, index) => {
    const time = index / rateHz;
    while (beats[beat + 1] <= time) beat++;
    const since = time - beats[beat];
    const rise = peaks[beat] - feet[beat];
    const level =
      since < UPSTROKE_SECONDS
        ? feet[beat] + rise * Math.sin((Math.PI * since) / (2 * UPSTROKE_SECONDS)) ** 2
        : peaks[beat] * runOff(since) + notch * rise * Math.exp(-(((since - notchSeconds) / 0.06) ** 2));
    return (
      diastolic +
      scale * (level - foot) +
      breathing.arterialMmHg * Math.sin(2 * Math.PI * breathing.rateHz * time + breathPhase)
    );
  });
}

/** The artery's volume against the pressure across its wall. A `stiffness` of 2 needs twice the pressure to stretch. */
type ArteryWall = (transmuralMmHg: number) => number;

/** The envelope and the changing shape of the cuff's pulses follow from these, and from no chosen ratio. */
export const ARTERY_WALLS = {
  /** It collapses along one exponential and stiffens along another. */
  exponential(random: Random, stiffness: number): ArteryWall {
    const [collapse, stiffening] = [random.uniform(0.06, 0.085), random.uniform(0.03, 0.042) / stiffness];
    return (mmHg) =>
      mmHg < 0 ? Math.exp(collapse * mmHg) : 1 + (collapse / stiffening) * (1 - Math.exp(-stiffening * mmHg));
  },
  /** It buckles along a sigmoid and stretches along a logarithm, which gives a flatter envelope. */
  sigmoid(random: Random, stiffness: number): ArteryWall {
    const [buckling, stretching] = [random.uniform(0.09, 0.15), random.uniform(0.02, 0.035) / stiffness];
    return (mmHg) => Math.log(Math.E + 2 * stretching * Math.max(0, mmHg)) / (1 + Math.exp(-buckling * (mmHg - 2)));
  },
};
