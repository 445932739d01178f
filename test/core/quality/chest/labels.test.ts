import { describe, expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { CHEST_TASKS } from "../../../../shared/simulate/chest/tasks.ts";
import { codesOf, editChannels, filled, noisy } from "../../../support/signals/chest-editing.ts";
import { accuracyOf, cleanShare, withTruth } from "../../../support/signals/chest-scoring.ts";

const simulate = (options) => simulateChest({ seed: 11, durationSeconds: 60, ...options });
const still = simulate().recording;

describe("the adaptive detector", () => {
  it.each([{}, { pulse: 38 }, { pulse: 150 }, { rhythm: "irregular" }, { accelerationRateHz: 25 }, { axes: 1 }])(
    "keeps the beats of a still patient: %o",
    (options) => {
      const result = analyzeChest(simulate(options).recording);
      expect(result.verdict).toBe("reliable");
      expect(cleanShare(result.beats)).toBeGreaterThan(0.96);
    },
  );

  describe.each([
    ["acceleration", { microphones: 0 }],
    ["sound", { axes: 0 }],
  ])("from the %s", (signal, sensors) => {
    it.each(CHEST_TASKS)("finds %s, though it spoils most beats", (task) => {
      const { recording, truth } = simulate({ task, taskShare: 0.6, ...sensors });
      const result = analyzeChest(recording);
      expect(accuracyOf(withTruth(result.beats, truth.tasks)).balanced).toBeGreaterThan(0.9);
      expect(result.chest.judgedBy).toEqual(["ecg", signal]);
      expect(result.verdict).toBe("unreliable");
      expect(codesOf(result)[0]).toBe(signal === "sound" ? "sound-noise" : "motion");
    });
  });

  it.each(["g", "raw"])("keeps no beat of a recording in %s that is shaken throughout", (unit) => {
    const result = analyzeChest(editChannels(still, "accel", (channel) => ({ ...noisy(0.1)(channel), unit })));
    expect(cleanShare(result.beats)).toBe(0);
    expect(codesOf(result)).toEqual(["motion"]);
    expect(result.measurements.rToS1Ms).toBeUndefined();
  });

  it("takes a calibrated sensor too coarse for the heartbeat to be at rest", () => {
    expect(cleanShare(analyzeChest(editChannels(still, "accel", noisy(0.004, 0))).beats)).toBeGreaterThan(0.96);
  });

  it("gives the same labels in any unit", () => {
    const { recording } = simulate({ task: "protocol" });
    const counts = editChannels(recording, "accel", ({ samples }) => ({
      unit: "raw",
      samples: samples.map((sample) => 2048 + 16384 * sample),
    }));
    expect(analyzeChest(counts).beats).toEqual(analyzeChest(recording).beats);
  });

  it("puts every moved beat inside an artifact span", () => {
    const { beats, artifacts } = analyzeChest(simulate({ task: "protocol" }).recording);
    const spans = artifacts.filter(({ detector }) => detector === "motion");
    expect(spans.length).toBeGreaterThanOrEqual(4);
    for (const { time, detectors } of beats) {
      expect(spans.some(({ start, end }) => time >= start && time <= end)).toBe(detectors.includes("motion"));
    }
  });

  it.each([
    ["accel", Number.NaN, "acceleration-gap"],
    ["accel", 0.5, "acceleration-gap"],
    ["pcg", Number.NaN, "sound-gap"],
    ["pcg", 0, "sound-gap"],
  ])("marks the beats where %s holds %d", (type, value, detector) => {
    const { beats, verdict } = analyzeChest(editChannels(still, type, filled(value, 20, 30)));
    const inside = beats.filter(({ time }) => time > 20 && time < 29);
    expect(inside.length).toBeGreaterThan(7);
    for (const { detectors } of inside) expect(detectors).toContain(detector);
    expect(cleanShare(beats.filter(({ time }) => time < 17 || time > 33))).toBeGreaterThan(0.95);
    expect(verdict).toBe("reliable");
  });
});

it.each(["adaptive", "template-correlation", "template-rmse"])(
  "%s leaves ectopic beats out of the intervals, and does not call them motion",
  (detector) => {
    const { recording, truth } = simulate({ ectopicEvery: 5 });
    const { beats, chest, measurements } = analyzeChest(recording, { detector });
    const ectopic = beats.filter((beat) => beat.ectopic);
    expect(ectopic.length).toBeGreaterThanOrEqual(truth.beats.filter((beat) => beat.ectopic).length - 1);
    expect(cleanShare(ectopic)).toBe(1);
    expect(ectopic.every(({ s1 }) => s1 !== undefined)).toBe(true);
    expect(chest.intervals.rToS1.before.beats).toBeLessThanOrEqual(beats.length - ectopic.length);
    expect(chest.intervals.rToMitral.after.sdMs).toBeLessThan(3);
    expect(Math.abs(measurements.pulse - truth.pulse)).toBeLessThan(1.5);
  },
);
