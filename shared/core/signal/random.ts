export interface Random {
  /** From 0 up to 1, or between the given bounds. */
  uniform(lowest?: number, highest?: number): number;
  normal(mean?: number, standardDeviation?: number): number;
}

/** A seeded generator (mulberry32): one seed gives the same numbers on every machine. */
export function createRandom(seed: number): Random {
  let state = Math.imul(seed ^ (seed >>> 16), 0x45d9f3b) >>> 0;
  const uniform = (lowest = 0, highest = 1): number => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return lowest + ((highest - lowest) * ((mixed ^ (mixed >>> 14)) >>> 0)) / 2 ** 32;
  };
  const normal = (mean = 0, standardDeviation = 1): number =>
    mean + standardDeviation * Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
