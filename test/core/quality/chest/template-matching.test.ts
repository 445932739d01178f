import { expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { sweepPercentiles } from "../../../../shared/core/quality/chest/motion/roc.ts";
import { scoreAgainstTemplate } from "../../../../shared/core/quality/chest/motion/template-matching.ts";
import { cutIntoCycles } from "../../../../shared/core/quality/chest/preprocess/cycles.ts";
import { hilbertEnvelope } from "../../../../shared/core/signal/envelope.ts";
import { highPass } from "../../../../shared/core/signal/filter.ts";
import { correlation, mean } from "../../../../shared/core/signal/statistics.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { codesOf } from "../../../support/signals/chest-editing.ts";
import { cleanShare } from "../../../support/signals/chest-scoring.ts";

const simulate = (options) => simulateChest({ seed: 41, durationSeconds: 60, ...options });

it("scores as the paper's steps do when they are taken one by one", () => {
  const { recording, truth } = simulate({ durationSeconds: 12, task: "head-rotation" });
  const axes = recording.channels.slice(2).map((channel) => ({ ...channel, start: 0, end: 12, gaps: [] }));
  const cycles = cutIntoCycles(truth.beats.filter(({ time }) => time > 1 && time < 10));
  const [x, y, z] = axes.map(({ samples }) => highPass(samples, 1000, 2));
  const envelope = hilbertEnvelope(x.map((_, at) => Math.hypot(x[at], y[at], z[at])));
  const length = Math.round(1000 * cycles.usualSeconds);
  const firsts = cycles.all.map(({ time }) => Math.round(1000 * time));
  const template = Array.from({ length }, (_, at) => mean(firsts.map((first) => envelope[first + at])));
  const reach = Math.floor(length / 2);

  const errors = scoreAgainstTemplate(axes, cycles, "template-rmse");
  const correlations = scoreAgainstTemplate(axes, cycles, "template-correlation");
  expect(firsts.length).toBeGreaterThan(7);
  for (const [beat, first] of firsts.entries()) {
    expect(errors[beat]).toBeCloseTo(
      Math.sqrt(mean(template.map((value, at) => (envelope[first + at] - value) ** 2))),
      9,
    );
    const slid = Array.from({ length: 2 * reach + 1 }, (_, at) =>
      correlation(envelope.subarray(first - reach + at), template),
    );
    expect(correlations[beat]).toBeCloseTo(Math.max(...slid), 6);
  }
});

it.each([
  ["template-correlation", undefined, 0.75],
  ["template-correlation", 10, 0.9],
  ["template-correlation", 0, 1],
  ["template-rmse", 60, 0.6],
])("%s at percentile %s keeps %d of even a clean recording", (detector, percentile, kept) => {
  const result = analyzeChest(simulate().recording, { detector, percentile });
  expect(result.chest).toMatchObject({ detector, threshold: { percentile: percentile ?? 25 } });
  expect(Math.abs(cleanShare(result.beats) - kept)).toBeLessThan(0.03);
});

it("gives way to the adaptive detector with no accelerometer, and says so", () => {
  const result = analyzeChest(simulate({ axes: 0 }).recording, { detector: "template-rmse" });
  expect(result.chest.detector).toBe("adaptive");
  expect(codesOf(result)).toEqual(["template-needs-accelerometer"]);
});

it("sweeps to the percentile that parts the labels, each recording on its own scale", () => {
  const recordingAt = (scale) =>
    Array.from({ length: 101 }, (_, rank) => ({
      artifact: rank > 70,
      scores: { "template-rmse": scale * rank, "template-correlation": 1 - rank / 100 / scale },
    }));
  const recordings = [recordingAt(1), recordingAt(64)];
  const { best, curve } = sweepPercentiles(recordings, "template-rmse");
  expect(best).toEqual({ percentile: 70, sensitivity: 1, specificity: 1, balancedAccuracy: 1 });
  expect(curve).toHaveLength(101);
  expect(curve[100]).toMatchObject({ sensitivity: 0, specificity: 1 });
  expect(sweepPercentiles(recordings, "template-correlation").best).toMatchObject({
    percentile: 30,
    balancedAccuracy: 1,
  });
});
