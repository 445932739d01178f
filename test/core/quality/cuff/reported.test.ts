import { describe, expect, it } from "vitest";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { codesOf, judge } from "../../../support/signals/cuff-scoring.ts";

const { recording } = simulateCuff({ seed: 1 });
const nothing = { kind: "blood-pressure", channels: [] };
const reading = (systolic, diastolic, pulse) => ({ systolic, diastolic, pulse });

describe("a reading with no cuff signal", () => {
  it.each([
    [120, 80, 70],
    [260, 150, 180],
    [70, 40, 28],
    [55, 30],
  ])("of %d/%d is unverified", (...numbers) => {
    expect(judge({ ...nothing, reported: reading(...numbers) })).toMatchObject({
      verdict: "unverified",
      reasons: [{ code: "no-signal" }],
    });
  });

  it.each([
    [2047, 2047],
    [80, 120],
    [120, 120],
    [0, 0],
    [-1, -1],
    [255, 255],
  ])("of %d/%d is impossible", (...numbers) => {
    const result = judge({ ...nothing, reported: reading(...numbers) });
    expect([result.verdict, codesOf(result)[0]]).toEqual(["unreliable", "impossible-reading"]);
  });

  it.each([
    ["still", "accel", "unverified", "no-signal"],
    ["adjust-cuff", "accel", "unreliable", "motion"],
    ["still", "touch", "unverified", "no-signal"],
    ["slide-both", "touch", "unreliable", "arm-moved"],
  ])("is judged by the other sensors: %s, by %s", (task, sensor, verdict, code) => {
    const { channels, touch } = simulateCuff({ seed: 1, task, sensors: ["accelerometer", "tablet"] }).recording;
    const sensed =
      sensor === "touch" ? { touch } : { channels: channels.filter(({ type }) => type.startsWith(sensor)) };
    const result = judge({ ...nothing, ...sensed, reported: reading(150, 95) });
    expect([result.verdict, codesOf(result)[0]]).toEqual([verdict, code]);
  });

  it("is unreliable with no numbers either", () => {
    expect(judge(nothing)).toMatchObject({ verdict: "unreliable", reasons: [{ code: "no-reading" }] });
  });

  it.each([
    ["uncalibrated", { unit: "raw" }],
    ["low-rate", { rateHz: 2 }],
  ])("is as good as one whose signal is %s", (code, changes) => {
    const channels = [{ ...recording.channels[0], ...changes }];
    expect(judge({ ...nothing, channels, reported: reading(196, 124) })).toMatchObject({
      verdict: "unverified",
      reasons: [{ code }],
    });
    expect(judge({ ...nothing, channels })).toMatchObject({ verdict: "unreliable", reasons: [{ code }] });
  });
});

it.each([
  [reading(134, 90, 74), []],
  [reading(108, 66), []],
  [reading(165, 78, 68), ["reading-mismatch"]],
  [reading(122, 45, 68), ["reading-mismatch"]],
  [reading(122, 78, 136), ["pulse-mismatch"]],
  [reading(85, 50, 34), ["reading-mismatch", "pulse-mismatch"]],
  [reading(2047, 78), ["impossible-reading"]],
])("checks %o against a waveform of 122/78 at 68", (reported, codes) => {
  const result = judge({ ...recording, reported });
  expect(codesOf(result)).toEqual(codes);
  expect(result.verdict).toBe(codes.length > 0 ? "unreliable" : "reliable");
  expect(result.measurements).toEqual(judge(recording).measurements);
});

it.each([0, 255, 2047])("keeps the pressures beside a pulse code of %i, and says so", (pulse) => {
  const reported = reading(122, 78, pulse);
  expect(judge({ ...recording, reported })).toMatchObject({
    verdict: "reliable",
    reasons: [{ code: "impossible-pulse" }],
  });
  expect(judge({ ...nothing, reported }).verdict).toBe("unverified");
});

it("lets an error code spoil only its own measure", () => {
  const trustOf = (...numbers) => judge({ ...nothing, reported: reading(...numbers) }).trust;
  expect(trustOf(205, 2047, 70)).toMatchObject({ pressure: "unreliable", pulse: "unverified" });
  expect(trustOf(205, 110, 255)).toMatchObject({ pressure: "unverified", pulse: "unreliable" });
});
