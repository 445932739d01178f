import { describe, expect, it } from "vitest";
import { standardDeviation } from "../../shared/core/signal/statistics.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";

const simulate = (options) =>
  simulateEcg({ seed: 1, rPeaksSeconds: [0.7], durationSeconds: 2, rateHz: 1000, ...options });

describe("simulateEcg", () => {
  it("gives one trace for one seed", () => {
    expect(simulate()).toEqual(simulate());
    expect(simulate({ seed: 2 })).not.toEqual(simulate());
  });

  it.each([
    [{}, 1],
    [{ inverted: true }, -1],
    [{ ectopicBeats: [0] }, 1],
  ])("peaks at the given time with %o", (options, sign) => {
    const upright = simulate({ noiseMv: 0, wanderMv: 0, ...options }).map((sample) => sign * sample);
    expect(upright.indexOf(Math.max(...upright))).toBe(700);
  });

  it("adds motion of the given size, and only where asked", () => {
    const quiet = { rPeaksSeconds: [], durationSeconds: 30, noiseMv: 0, wanderMv: 0 };
    const samples = simulate({ ...quiet, motion: [{ start: 10, end: 30 }], motionMv: 2 });
    expect(standardDeviation(samples.subarray(0, 10_000))).toBe(0);
    expect(standardDeviation(samples.subarray(10_000))).toBeCloseTo(2, 0);
  });
});
