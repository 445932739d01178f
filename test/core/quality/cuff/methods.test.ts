import { describe, expect, it } from "vitest";
import {
  detectHeartRate,
  detectIntervalDeviation,
  findDeltaPeaks,
  findPeaksWithoutR,
} from "../../../../shared/core/quality/cuff/detectors/havlik.ts";
import { detectTamura } from "../../../../shared/core/quality/cuff/detectors/tamura.ts";
import { STANDARD_GRAVITY_MS2 } from "../../../../shared/core/recording/units.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { TAMURA_TASKS } from "../../../../shared/simulate/cuff/tasks.ts";
import { detectorsOf, editChannel, editSpan } from "../../../support/signals/cuff-edits.ts";
import { codesOf, countSamples, EVERY_SENSOR, judge, poolSamples } from "../../../support/signals/cuff-scoring.ts";

const still = simulateCuff({ seed: 1, sensors: EVERY_SENSOR });
const changeAxes = (recording, change) => ({
  ...recording,
  channels: recording.channels.map((channel) =>
    channel.type.startsWith("accel") ? { ...channel, ...change(channel) } : channel,
  ),
});

describe("Tamura", () => {
  function detect(rateHz, bursts) {
    const magnitude = Float64Array.from({ length: 60 * rateHz }, (_, index) => {
      const time = index / rateHz;
      const [, , size = 0] = bursts.find(([start, end]) => time >= start && time < end) ?? [];
      return 1 + size * Math.sin(10 * Math.PI * time);
    });
    return detectTamura({ startSeconds: 0, rateHz, magnitude }, { start: 10, end: 50 }).map(({ start, end }) => [
      Math.round(start),
      Math.round(end),
    ]);
  }

  it.each([50, 1000])(
    "at %d Hz marks over 0.05 g, joins gaps under 1 s, and keeps to the measuring phase",
    (rateHz) => {
      const bursts = [
        [2, 4, 0.3],
        [12, 14, 0.045],
        [20, 22, 0.06],
        [22.6, 24, 0.2],
        [26, 27, 0.2],
        [48, 55, 0.2],
      ];
      expect(detect(rateHz, bursts)).toEqual([
        [20, 24],
        [26, 27],
        [48, 50],
      ]);
    },
  );

  it("reads m/s², and leaves out axes in raw counts or on another clock", () => {
    const { recording } = simulateCuff({ seed: 1, task: "adjust-cuff", sensors: ["accelerometer"] });
    const by = (change) => judge(changeAxes(recording, change), { method: "tamura" });
    expect(detectorsOf(by(() => ({})))).toEqual(["tamura"]);
    expect(
      by(({ samples }) => ({ unit: "m/s2", samples: samples.map((g) => g * STANDARD_GRAVITY_MS2) })).artifacts,
    ).toEqual(by(() => ({})).artifacts);
    expect(codesOf(by(() => ({ unit: "raw" })))).toContain("method-unavailable");
    expect(codesOf(by(() => ({ clock: "watch" })))).toContain("method-unavailable");
  });

  it("counts in the fused verdict even where the cuff shows nothing", () => {
    const shaken = ["x", "y", "z"].reduce(
      (recording, axis) =>
        editSpan(recording, `accel-${axis}`, [20, 31], (g, time) => g * (1 + 0.2 * Math.sin(19 * time))),
      still.recording,
    );
    expect(judge(shaken)).toMatchObject({
      reasons: [{ code: "motion" }],
      artifacts: [{ detector: "tamura" }],
      cuff: { corrected: false },
    });
  });

  it.each(TAMURA_TASKS.slice(1))("is beaten by the fused detector on %s", (task) => {
    const cuffs = [1, 2, 3, 4].map((seed) => simulateCuff({ seed, task, sensors: EVERY_SENSOR }));
    const [fused, tamura] = ["fused", "tamura"].map((method) =>
      poolSamples(
        cuffs.map(({ recording, truth }) => ({
          counts: countSamples(judge(recording, { method }).artifacts, truth.movements, truth.measuring, 0.5),
        })),
      ),
    );
    expect(fused.sensitivity).toBeGreaterThanOrEqual(tamura.sensitivity);
    expect(fused.specificity).toBeGreaterThan(0.95);
  });
});

describe("Havlík", () => {
  it("takes Δ from the third greatest extremes, so that two spikes hide no pulse", () => {
    const heights = [1, 1, 30, 1, 0.2, 1, 30, 1, 1];
    const signal = Float64Array.from([0.5, ...heights.flatMap((height) => [0, height]), 0, 0.1]);
    expect(findDeltaPeaks(signal).map((index) => signal[index])).toEqual(heights.filter((height) => height > 0.25));
  });

  it("marks intervals outside 50 to 120 a minute", () => {
    expect(detectHeartRate([0, 1.15, 2.4, 2.95, 3.4, 4.4])).toEqual([
      { start: 1.15, end: 2.4 },
      { start: 2.95, end: 3.4 },
    ]);
  });

  it("marks each window of five peaks whose intervals vary", () => {
    expect(detectIntervalDeviation([0, 1, 2, 3, 4, 5, 5.5, 6.5, 7.5, 8.5, 9.5, 10.5])).toEqual([
      { start: 2, end: 8.5 },
    ]);
  });

  it("lets one R peak vouch for one pulse", () => {
    expect(findPeaksWithoutR([0.3, 1.3, 1.5, 2.9, 3.3], [0, 1, 2, 3])).toEqual([1.5, 2.9]);
  });

  it.each(["havlik-heart-rate", "havlik-sd", "havlik-ecg"])(
    "%s keeps a still patient, and is named where it fires",
    (method) => {
      expect(judge(still.recording, { method })).toMatchObject({
        verdict: "reliable",
        artifacts: [],
        cuff: { method },
      });
      expect(
        detectorsOf(judge(simulateCuff({ seed: 1, task: "tap-cuff", sensors: ["ecg"] }).recording, { method })),
      ).toEqual([method]);
    },
  );

  it("is not believed by the fused verdict when the ECG is dead", () => {
    expect(judge(editChannel(still.recording, "ecg", () => 0))).toMatchObject({ verdict: "reliable", artifacts: [] });
  });
});

describe("Murthy", () => {
  it.each(["fused", "murthy"])("is heard by %s", (method) => {
    const on = (task) => judge(simulateCuff({ seed: 1, task, sensors: ["tablet"] }).recording, { method });
    expect(on("still")).toMatchObject({ verdict: "reliable", cuff: { posture: { arm: { state: "still" } } } });
    expect(on("slide-both")).toMatchObject({ verdict: "unreliable", cuff: { posture: { arm: { state: "moving" } } } });
  });
});

it.each(["tamura", "havlik-ecg", "koo", "murthy"])(
  "never calls a reading reliable by %s without its channel",
  (method) => {
    const { recording } = simulateCuff({ seed: 1 });
    expect(judge(recording, { method })).toMatchObject({
      verdict: "unreliable",
      reasons: [{ code: "method-unavailable" }],
    });
    expect(judge({ ...recording, reported: { systolic: 122, diastolic: 78 } }, { method }).verdict).toBe("unverified");
  },
);
