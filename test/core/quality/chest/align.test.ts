import { expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { clockErrorsMs } from "../../../evaluate/chest.evaluate.ts";
import { codesOf, editChannels, noisy, without } from "../../../support/signals/chest-editing.ts";
import { accuracyOf, withTruth } from "../../../support/signals/chest-scoring.ts";

const simulate = (options) =>
  simulateChest({ seed: 31, durationSeconds: 60, task: "protocol", clockOffsetSeconds: -4.3217, ...options });
const { recording, truth } = simulate();

it.each([1000, 416, 200])("recovers offsets of up to 5 s to 2 ms at %d Hz", (accelerationRateHz) => {
  const errors = clockErrorsMs(3, { task: "protocol", durationSeconds: 60, accelerationRateHz });
  expect(Math.max(...errors)).toBeLessThan(2);
});

it("blames the beats that moved, on the ECG's clock", () => {
  const moved = analyzeChest(recording).beats.map(({ time, detectors }) => ({
    time,
    label: detectors.includes("motion") ? "artifact" : "clean",
  }));
  expect(accuracyOf(withTruth(moved, truth.tasks)).balanced).toBeGreaterThan(0.93);
});

it.each([
  ["turned over", ({ samples }) => ({ samples: samples.map((value) => -value) }), -4.3217],
  [
    "a quarter-cycle out of phase",
    ({ samples }) => ({ samples: samples.map((_, at) => samples[at + 1] - samples[at - 1]) }),
    -4.3217,
  ],
  ["with a start of its own", () => ({ offsetSeconds: 1.5 }), -5.8217],
])("aligns an accelerometer %s", (_, edit, offsetSeconds) => {
  const { alignment } = analyzeChest(editChannels(recording, "accel", edit)).chest;
  expect(alignment.status).toBe("aligned");
  expect(Math.abs(alignment.offsetSeconds - offsetSeconds)).toBeLessThan(0.002);
});

it.each([
  ["doubtful", "noise", () => editChannels(recording, "accel", noisy(0.01, 0))],
  [
    "doubtful",
    "another patient",
    () => ({
      ...recording,
      channels: [...without(recording, "accel").channels, ...simulate({ seed: 32 }).recording.channels.slice(2)],
    }),
  ],
  ["rate-too-low", "100 Hz", () => simulate({ accelerationRateHz: 100 }).recording],
  ["no-sound", "no microphone", () => without(recording, "pcg")],
])("says %s of %s, and labels without the accelerometer", (status, _, make) => {
  const result = analyzeChest(make());
  expect(result.chest.alignment.status).toBe(status);
  expect(codesOf(result)).toContain(`alignment-${status}`);
  expect(result.chest.judgedBy).not.toContain("acceleration");
});
