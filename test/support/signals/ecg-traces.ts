import { createRandom } from "../../../shared/core/signal/random.ts";
import { simulateEcg } from "../../../shared/simulate/ecg.ts";

const DURATION_SECONDS = 40;

/** R-peak times whose intervals come from `interval(beatBefore, random)`. */
export function beatTimes(interval = (_, random) => random.normal(0.8, 0.01)) {
  const random = createRandom(7);
  const times = [];
  for (let time = 0.5; time < DURATION_SECONDS - 0.3; time += interval(times.length - 1, random)) times.push(time);
  return times;
}

/** A simulated ECG channel with its true R peaks. `change(sample, seconds)` spoils it. */
export function ecgTrace({ change = (sample) => sample, ...options } = {}) {
  const all = { seed: 1, rateHz: 500, durationSeconds: DURATION_SECONDS, rPeaksSeconds: beatTimes(), ...options };
  const samples = simulateEcg(all).map((sample, index) => change(sample, index / all.rateHz));
  return { type: "ecg", unit: "mV", rateHz: all.rateHz, samples, truth: all.rPeaksSeconds };
}

/** A `change` that replaces the samples from `start` to `end`. */
export const during = (start, end, replace) => (sample, seconds) =>
  seconds >= start && seconds < end ? replace(sample) : sample;
