import type { Random } from "../../core/signal/random.ts";
import { median } from "../../core/signal/statistics.ts";

const UPSTROKE_SECONDS = 0.12;
const BREATH_HZ = 0.24;

/** When each pulse reaches the arm. `intervalsSeconds` repeat if they run out. */
export function planBeats(
  {
    pulse,
    fibrillating,
    intervalsSeconds,
  }: { pulse: number; fibrillating: boolean; intervalsSeconds?: readonly number[] },
  durationSeconds: number,
  random: Random,
): number[] {
  const beats: number[] = [];
  for (let time = random.uniform(-3, -2); time < durationSeconds; ) {
    beats.push(time);
    const breathing = 1 + 0.03 * Math.sin(2 * Math.PI * BREATH_HZ * time);
    const variation = fibrillating ? Math.exp(random.normal(-0.03, 0.24)) : breathing + random.normal(0, 0.012);
    time += Math.max(
      0.25,
      intervalsSeconds?.[(beats.length - 1) % intervalsSeconds.length] ?? (60 / pulse) * variation,
    );
  }
  return beats;
}

/**
 * Arterial pressure in mmHg. Each beat rises from where the last ran off to, so a beat that comes early starts higher
 * and, with less time to fill, is smaller. The median beat runs from `diastolic` to `systolic`.
 */
export function simulateArtery(
  { systolic, diastolic }: { systolic: number; diastolic: number },
  beats: number[],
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
    peaks[beat] = feet[beat] + Math.min(1.25, (interval / usual) ** 0.6) * random.normal(1, 0.015);
  }
  const [foot, scale] = [median(feet), (systolic - diastolic) / (median(peaks) - median(feet))];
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
    return diastolic + scale * (level - foot) + 1.5 * Math.sin(2 * Math.PI * BREATH_HZ * time + breathPhase);
  });
}

/**
 * The artery's volume against the pressure across its wall: it collapses along one exponential and stiffens along
 * another. The envelope and the changing shape of the cuff's pulses follow from this, and from no chosen ratio.
 */
export function createArteryWall(random: Random): (transmuralMmHg: number) => number {
  const [collapse, stiffening] = [random.uniform(0.06, 0.085), random.uniform(0.03, 0.042)];
  return (mmHg) =>
    mmHg < 0 ? Math.exp(collapse * mmHg) : 1 + (collapse / stiffening) * (1 - Math.exp(-stiffening * mmHg));
}
