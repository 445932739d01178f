import type { Random } from "../../core/signal/random.ts";

/**
 * What a resting tremor adds to the cuff at each time, in mmHg. It waxes and wanes about `amplitudeMmHg`, wanders in
 * frequency, and has a second harmonic. Those sizes are assumptions.
 */
export function createTremor(amplitudeMmHg: number, rateHz: number, random: Random): (seconds: number) => number {
  const drawWave = (lowestHz: number, highestHz: number) => {
    const [perSecond, phase] = [2 * Math.PI * random.uniform(lowestHz, highestHz), random.uniform(0, 2 * Math.PI)];
    return { perSecond, at: (seconds: number): number => Math.sin(perSecond * seconds + phase) };
  };
  const [waxing, flutter, wander] = [drawWave(0.04, 0.15), drawWave(0.15, 0.4), drawWave(0.05, 0.2)];
  const [depth, wanderHz, harmonic] = [random.uniform(0.1, 0.5), random.uniform(0.05, 0.25), random.uniform(0, 0.3)];
  return (seconds) => {
    const angle = 2 * Math.PI * (rateHz * seconds + (wanderHz / wander.perSecond) * wander.at(seconds));
    const size = amplitudeMmHg * (1 + depth * waxing.at(seconds) + 0.1 * flutter.at(seconds));
    return size * (Math.sin(angle) + harmonic * Math.sin(2 * angle + 1));
  };
}
