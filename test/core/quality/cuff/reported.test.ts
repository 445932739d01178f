import { describe, expect, it } from "vitest";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { editSpan } from "../../../support/signals/cuff-edits.ts";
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
  expect(result.verdict).toBe(codes.some((code) => code !== "pulse-mismatch") ? "unreliable" : "reliable");
  expect(result.trust.pulse).toBe(codes.includes("pulse-mismatch") ? "unreliable" : "reliable");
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

describe("an undisturbed signal that cannot check all of the reading", () => {
  const check = (simulation, ...numbers) =>
    judge({ ...simulateCuff({ seed: 1, ...simulation }).recording, reported: reading(...numbers) });
  const underInflated = { systolic: 200, diastolic: 110, topMmHg: 160 };

  it.each([
    ["incomplete-deflation", { bottomMmHg: 92 }, [122, 78]],
    ["incomplete-deflation", { systolic: 85, diastolic: 50, bottomMmHg: 58 }, [85, 50]],
    ["under-inflation", underInflated, [200, 110]],
    ["weak-pulses", { pulseMmHg: 0.1 }, [122, 78]],
    ["weak-pulses", { pulseMmHg: 0.5, noiseMmHg: 0.4 }, [122, 78]],
    ["weak-pulses", { pulseMmHg: 0.3, resolutionMmHg: 1 }, [122, 78]],
    ["fast-deflation", { mmHgPerSecond: 14 }, [122, 78]],
  ])("leaves a true one unverified, for %s", (code, simulation, numbers) => {
    const result = check(simulation, ...numbers, 68);
    expect([result.verdict, codesOf(result)]).toEqual(["unverified", [code]]);
    expect(result.trust.pulse).not.toBe("unreliable");
  });

  it.each([
    ["systolic far too high, with an early stop", { bottomMmHg: 85 }, [175, 78]],
    ["diastolic far too high, with an early stop", { systolic: 160, bottomMmHg: 85 }, [160, 125]],
    ["a systolic at which the artery was still open", underInflated, [148, 108]],
  ])("still contradicts %s", (_, simulation, numbers) => {
    const result = check(simulation, ...numbers);
    expect([result.verdict, codesOf(result)[0]]).toEqual(["unreliable", "reading-mismatch"]);
  });

  const [cuff] = recording.channels;
  const withSamples = (samples) =>
    judge({ ...nothing, channels: [{ ...cuff, samples }], reported: reading(122, 78, 68) });

  it.each([4, 8, 14, 24])("leaves it unverified when the upload ends after %i s", (seconds) => {
    expect(withSamples(cuff.samples.slice(0, 100 * seconds)).verdict).toBe("unverified");
  });

  it("leaves it unverified when samples are lost", () => {
    expect(withSamples(cuff.samples.slice().fill(Number.NaN, 2100, 3100))).toMatchObject({
      verdict: "unverified",
      reasons: [{ code: "gaps" }],
    });
  });

  it.each([
    ["stayed empty", () => 0],
    ["held its pressure", () => 150],
    ["was pumped and dumped", (_, index) => Math.max(0, Math.min(0.3 * index, 150 - (index - 500)))],
  ])("discards it when the cuff %s", (_, pressureAt) => {
    expect(withSamples(cuff.samples.map(pressureAt))).toMatchObject({
      trust: { pressure: "unreliable", pulse: "unreliable" },
      reasons: [{ code: "no-deflation" }],
    });
  });

  it("discards it when the cuff swept nowhere near it", () => {
    expect(codesOf(check({ topMmHg: 230, bottomMmHg: 170 }, 122, 78))[0]).toBe("reading-mismatch");
  });
});

describe("after a squeeze among the decisive pulses", () => {
  const squeezed = editSpan(recording, "cuff", [23, 25], (mmHg, time) => mmHg + 6 * Math.sin((Math.PI * time) / 2));
  const { systolic, diastolic } = judge(recording).measurements;
  const usualOffset = { mmHg: { systolic: -7, diastolic: -4 }, readings: 10 };
  const check = (signal, above, options) =>
    judge({ ...signal, reported: reading(systolic - 7 + above[0], diastolic - 4 + above[1]) }, options);

  it("a monitor at its usual offset is believed", () => {
    expect(check(squeezed, [2, -1], { usualOffset })).toMatchObject({
      verdict: "reliable",
      cuff: { disturbed: true, usualOffset },
    });
  });

  it("a monitor 15/9 above its usual offset is not, though it would be if undisturbed or unknown", () => {
    expect(check(squeezed, [15, 9], { usualOffset })).toMatchObject({
      verdict: "unreliable",
      reasons: [{ code: "disturbed-mismatch" }],
    });
    expect(check(recording, [15, 9], { usualOffset })).toMatchObject({
      verdict: "reliable",
      cuff: { disturbed: false },
    });
    expect(check(squeezed, [15, 9]).verdict).toBe("reliable");
  });

  it("an unknown monitor is still held closer than an undisturbed one", () => {
    expect([squeezed, recording].map((signal) => check(signal, [25, 13]).verdict)).toEqual(["unreliable", "reliable"]);
  });
});

it("does not let a usual offset excuse a monitor that is always far off", () => {
  const usualOffset = { mmHg: { systolic: 40, diastolic: 0 }, readings: 20 };
  expect(codesOf(judge({ ...recording, reported: reading(160, 78) }, { usualOffset }))).toEqual(["reading-mismatch"]);
});
