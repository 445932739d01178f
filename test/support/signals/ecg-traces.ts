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

/**
 * An ECG channel of one rhythm after another, each `{seconds, pulse, scatter, pWaveMv}`. `isEarly(beat, random)` picks its
 * premature beats, which may be `ventricular`.
 */
export function simulateParts(parts, firstSeconds = 0.5, options = {}) {
  const random = createRandom(5);
  const durationSeconds = parts.reduce((sum, { seconds }) => sum + seconds, 0);
  const whole = { seed: 1, rateHz: 125, durationSeconds, rPeaksSeconds: [] };
  const samples = simulateEcg({ ...whole, ...options });
  const truth = [];
  let [due, end] = [firstSeconds, 0];
  for (const { seconds, pulse = 70, scatter = 0.02, pWaveMv, isEarly, ventricular } of parts) {
    const [rPeaksSeconds, ectopicBeats] = [[], []];
    for (end += seconds; due < Math.min(end, durationSeconds - 0.3); ) {
      const early = isEarly?.(rPeaksSeconds.length, random);
      if (early && ventricular) ectopicBeats.push(rPeaksSeconds.length);
      rPeaksSeconds.push(early ? due - 20 / pulse : due);
      due += (60 / pulse) * random.uniform(1 - scatter, 1 + scatter);
    }
    const beats = simulateEcg({ ...whole, rPeaksSeconds, ectopicBeats, pWaveMv, noiseMv: 0, wanderMv: 0 });
    for (let at = 0; at < samples.length; at++) samples[at] += beats[at];
    truth.push(...rPeaksSeconds);
  }
  return { type: "ecg", unit: "mV", rateHz: whole.rateHz, samples, truth };
}
