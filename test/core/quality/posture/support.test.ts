import { describe, expect, it } from "vitest";
import { assessPosture } from "../../../../shared/core/quality/posture/analyze.ts";
import { simulatePosture } from "../../../../shared/simulate/posture/posture.ts";

const MEASURING = { start: 10, end: 30 };
const G = 9.80665;

/** 40 s of a tablet whose acceleration in m/s² at each time is given. */
const tablet = (at, fields = {}) =>
  ["tablet-x", "tablet-y", "tablet-z"].map((type, axis) => {
    const samples = Float64Array.from({ length: 2000 }, (_, index) => at(index / 50)[axis]);
    return { type, unit: "m/s2", rateHz: 50, samples, ...fields };
  });
const tilted = (degrees) => [0, G * Math.sin((degrees * Math.PI) / 180), G * Math.cos((degrees * Math.PI) / 180)];
const shaking = (start, end) => (time) => [time >= start && time < end ? Math.sin(25 * time) : 0, 0, G];
const tapped = (z) => (time) => [0, 0, z + (time % 5 < 0.06 ? 4 : 0)];
const assess = (channels, support?) => assessPosture({ channels }, MEASURING, { support });

describe("tilt and steadiness", () => {
  it.each([
    ["a level tablet", tablet(() => [0, 0, G]), "supported"],
    ["gravity with iOS's sign, in g", tablet(() => [0, 0, -1], { unit: "g" }), "supported"],
    ["the paper's tablet", tablet(() => [0.3, 0.3, 7.8]), "supported"],
    ["a slight slope", tablet(() => tilted(12)), "supported"],
    ["gravity removed", tablet(() => [0.01, 0, 0]), "supported"],
    ["taps", tablet(tapped(G)), "supported"],
    ["a knock", tablet(shaking(15, 16)), "supported"],
    ["being set down beforehand", tablet((time) => (time < 9 ? tilted(50) : tilted(0))), "supported"],
    ["shaking that an offset puts afterwards", tablet(shaking(26, 35), { offsetSeconds: 5 }), "supported"],
    ["raw counts", tablet(() => tilted(50), { unit: "raw" }), "unknown"],
    ["another clock", tablet(() => tilted(50), { clock: "tablet" }), "unknown"],
    ["two seconds of samples", tablet((time) => (time < 12 ? tilted(50) : [Number.NaN, 0, 0])), "unknown"],
    ["no samples", tablet(() => tilted(50), { samples: new Float64Array(0) }), "unknown"],
  ])("keeps a reading with %s", (_, channels, state) => {
    expect(assess(channels)).toMatchObject({ reasons: [], artifacts: [], details: { tablet: { state } } });
  });

  it.each([
    ["a stand", tablet(() => tilted(35)), { start: 10, end: 30, detector: "tablet-tilt" }],
    ["shaking", tablet(shaking(14, 20)), { start: 14, end: 20, detector: "tablet-steadiness" }],
    [
      "shaking on a lone axis",
      tablet(shaking(14, 20)).slice(0, 1),
      { start: 14, end: 20, detector: "tablet-steadiness" },
    ],
    ["tipping", tablet((time) => tilted(time < 24 ? 0 : 10)), { start: 24, end: 30, detector: "tablet-steadiness" }],
  ])("refuses %s", (_, channels, artifact) => {
    expect(assess(channels)).toMatchObject({ reasons: [{ code: "arm-unsupported" }], artifacts: [artifact] });
  });

  it("measures the tilt", () => {
    expect(assess(tablet(() => tilted(35))).details.tablet.tiltDegrees).toBe(35);
  });

  it.each([
    ["table", "supported"],
    ["propped", "unsupported"],
    ["hand-held", "unsupported"],
  ])("calls a simulated %s tablet %s", (support, state) => {
    expect(assess(simulatePosture({ seed: 1, support }).recording.channels).details.tablet.state).toBe(state);
  });
});

describe("the paper's limits", () => {
  it.each([
    [[0.9, -0.9, 7.2], "supported"],
    [[0, 0, 8.4], "supported"],
    [[1.1, 0, 7.8], "unsupported"],
    [[0, -1.1, 7.8], "unsupported"],
    [[0, 0, 7], "unsupported"],
    [[0, 0, G], "unsupported"],
    [[Number.NaN, Number.NaN, Number.NaN], "unknown"],
  ])("call %j m/s² %s", (acceleration, state) => {
    const { details, artifacts } = assess(
      tablet(() => acceleration),
      "murthy",
    );
    expect(details.tablet).toEqual({ state, method: "murthy" });
    expect(artifacts).toEqual(state === "unsupported" ? [{ ...MEASURING, detector: "murthy-support" }] : []);
  });

  it("let taps pass", () => {
    expect(assess(tablet(tapped(7.8)), "murthy").reasons).toEqual([]);
  });
});
