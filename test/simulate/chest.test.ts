import { expect, it } from "vitest";
import { hilbertEnvelope, indexOfLargest } from "../../shared/core/signal/envelope.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { CHEST_TASKS } from "../../shared/simulate/chest/tasks.ts";

const simulate = (options) => simulateChest({ seed: 1, durationSeconds: 10, ...options });

it("gives one recording for a seed, and another for another", () => {
  const sound = (options) => simulate(options).recording.channels[1].samples.subarray(0, 1000);
  expect(sound()).toEqual(sound());
  expect(sound({ seed: 2 })).not.toEqual(sound());
});

it("schedules the five tasks in turn over the share asked for", () => {
  const { tasks } = simulate({ task: "protocol", taskShare: 0.4 }).truth;
  expect(tasks.map(({ task }) => task)).toEqual(CHEST_TASKS);
  expect(tasks.reduce((sum, { start, end }) => sum + end - start, 0)).toBeCloseTo(4);
});

it("makes each valve's sound peak at its stated time", () => {
  const { recording, truth } = simulate({ soundNoise: 0, s1SplitMs: 45, s2SplitMs: 50 });
  const envelope = hilbertEnvelope(recording.channels[1].samples);
  for (const valve of ["mitral", "tricuspid", "aortic", "pulmonary"]) {
    const stated = Math.round(1000 * truth.beats[3][valve]);
    expect(Math.abs(indexOfLargest(envelope, stated - 12, stated + 12) - stated)).toBeLessThanOrEqual(1);
  }
});
