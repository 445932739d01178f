import { describe, expect, it } from "vitest";
import { findRPeaks } from "../../../../shared/core/quality/ecg/beats/r-peaks.ts";
import { beatTimes, during, ecgTrace } from "../../../support/signals/ecg-traces.ts";

function expectPeaks({ samples, rateHz }, truth, toleranceMs = 1) {
  const found = findRPeaks(samples, rateHz);
  expect(found).toHaveLength(truth.length);
  expect(1000 * Math.max(...found.map((time, beat) => Math.abs(time - truth[beat])))).toBeLessThan(toleranceMs);
}

const atPulse = (pulse) => ({ rPeaksSeconds: beatTimes((_, random) => (60 / pulse) * random.normal(1, 0.01)) });

describe("findRPeaks", () => {
  it.each([100, 128, 250, 360, 512.5, 1000, 8000])("is within a millisecond at %d Hz", (rateHz) => {
    const trace = ecgTrace({ rateHz });
    expectPeaks(trace, trace.truth);
  });

  it.each([
    ["an inverted lead", { inverted: true }],
    ["a T wave as tall as R", { tWaveMv: 1 }],
    ["a T wave four times as tall", { tWaveMv: 4 }],
    ["a tall T wave at 130 a minute", { tWaveMv: 2.5, ...atPulse(130) }],
    ["a tall P wave", { pWaveMv: 1 }],
    ["an S wave deeper than R is tall", { sWaveMv: -1.2 }],
    ["the same, inverted", { sWaveMv: -1.2, inverted: true }],
    ["paced beats", { paced: true, rateHz: 1000 }],
    ["50 Hz hum five times the R wave", { humMv: 5 }],
    ["60 Hz hum", { humMv: 1, humHz: 60 }],
    ["hum in step with the beats", { humMv: 0.5, rPeaksSeconds: beatTimes(() => 1) }],
    ["a wandering baseline", { wanderMv: 3 }],
    ["an amplifier that starts from zero", { change: (sample, seconds) => (seconds < 0.008 ? 0 : sample + 300) }],
    ["a slow start-up transient", { change: (sample, seconds) => sample + 50 * Math.exp(-seconds / 0.3) }],
    ["clipped R waves", { change: (sample) => Math.min(sample, 0.5) }],
    ["raw counts", { change: (sample) => Math.round(200 * sample + 2 ** 23) }],
    ["volts", { change: (sample) => sample / 1000 }],
    ["a collapse to 15% for five seconds", { change: during(20, 25, (sample) => 0.15 * sample) }],
    ["an infinite sample", { change: during(20, 20.001, () => Number.POSITIVE_INFINITY) }],
    ["25 a minute", atPulse(25)],
    ["240 a minute", atPulse(240)],
    ["fast atrial fibrillation", { pWaveMv: 0, rPeaksSeconds: beatTimes((_, random) => random.uniform(0.28, 0.55)) }],
    ["pauses of five seconds", { rPeaksSeconds: beatTimes((beat) => (beat % 10 === 9 ? 5 : 0.9)) }],
  ])("finds every peak, and no other, with %s", (_, options) => {
    const trace = ecgTrace(options);
    expectPeaks(trace, trace.truth);
  });

  it("does not count the P waves of complete heart block", () => {
    const pWave = (seconds) => 0.15 * Math.exp(-0.5 * (((seconds % 0.73) - 0.365) / 0.02) ** 2);
    const trace = ecgTrace({ ...atPulse(35), pWaveMv: 0, change: (sample, seconds) => sample + pWave(seconds) });
    expectPeaks(trace, trace.truth);
  });

  it("finds the peaks either side of a gap, and none in it", () => {
    const trace = ecgTrace({ rPeaksSeconds: beatTimes(() => 1), change: during(5, 30, () => Number.NaN) });
    expectPeaks(
      trace,
      trace.truth.filter((time) => time < 5 || time > 30),
    );
  });

  it("leaves its input as it was", () => {
    const { samples } = ecgTrace({ rateHz: 250, change: during(0, 0.008, () => 50) });
    const before = samples.slice();
    findRPeaks(samples, 250);
    expect(samples).toEqual(before);
  });
});
