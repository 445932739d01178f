import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { CUFF_REASON_CODES } from "../../../../shared/core/quality/cuff/verdict/reasons.ts";
import { MMHG_PER_KPA } from "../../../../shared/core/recording/units.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { detectorsOf, editChannel, editSpan } from "../../../support/signals/cuff-edits.ts";
import { codesOf, distance, judge } from "../../../support/signals/cuff-scoring.ts";

/** 122/78. The cuff passes systolic at 18 s and diastolic at 32.5 s. */
const still = simulateCuff({ seed: 1, rateHz: 250 });
const untouched = judge(still.recording);
const editCuff = (span, change) => judge(editSpan(still.recording, "cuff", span, change));

describe("a still patient", () => {
  it.each([
    ["at the usual pressures", {}],
    ["in shock", { systolic: 70, diastolic: 40, pulse: 125, pulseMmHg: 0.6 }],
    ["at 196/124", { systolic: 196, diastolic: 124 }],
    ["at 260/150", { systolic: 260, diastolic: 150 }],
    ["at 40 a minute", { pulse: 40 }],
    ["at 150 a minute", { pulse: 150 }],
    ["in atrial fibrillation", { fibrillating: true }],
    ["with stepped deflation", { profile: "stepped-deflation" }],
    ["with steps that hide one beat in two or three", { profile: "stepped-deflation", mmHgPerSecond: 4.5, pulse: 90 }],
    ["while inflating", { profile: "inflation", mmHgPerSecond: 5 }],
    ["at 25 Hz", { rateHz: 25 }],
    ["at 1 kHz with 50 Hz hum", { rateHz: 1000, humMmHg: 3 }],
    ["with 60 Hz hum", { rateHz: 250, humMmHg: 3, humHz: 60 }],
  ])("is measured %s, and the monitor's true numbers are accepted", (_, simulation) => {
    for (const seed of [1, 2, 3]) {
      const { recording, truth } = simulateCuff({ seed, ...simulation });
      const { systolic, diastolic, pulse } = truth;
      const result = judge({ ...recording, reported: { systolic, diastolic, pulse } });
      expect(result).toMatchObject({
        verdict: "reliable",
        reasons: [],
        rhythm: simulation.fibrillating ? "irregular" : "regular",
      });
      expect(result.cuff.phase.kind).toBe(simulation.profile ?? "deflation");
      expect(distance(result.measurements, truth)).toBeLessThanOrEqual(Math.max(7, 0.17 * (systolic - diastolic)));
      expect(Math.abs(result.measurements.pulse / pulse - 1)).toBeLessThan(simulation.fibrillating ? 0.12 : 0.03);
    }
  });

  it("has each decisive pulse found once, just after its foot, within the measuring phase", () => {
    const decisive = (time) => time > 18 && time < 32;
    const feet = still.truth.beatsSeconds.filter(decisive);
    const beats = untouched.beats.filter(({ time }) => decisive(time - 0.12));
    expect(beats.map(({ time }) => time - 0.13)).toEqual(feet.map((time) => expect.closeTo(time, 1)));
    expect(beats.every(({ label }) => label === "clean")).toBe(true);
    expect(Math.abs(untouched.cuff.phase.start - still.truth.measuring.start)).toBeLessThan(0.6);
    expect(Math.abs(untouched.cuff.phase.end - still.truth.measuring.end)).toBeLessThan(0.6);
  });

  it("gets the same reading in kPa, and times that follow the channel's offset", () => {
    const [cuff] = editChannel(still.recording, "cuff", (mmHg) => mmHg / MMHG_PER_KPA).channels;
    const result = judge({ ...still.recording, channels: [{ ...cuff, unit: "kPa", offsetSeconds: 7 }] });
    expect(result.measurements).toEqual(untouched.measurements);
    expect(result.beats[5].time).toBeCloseTo(untouched.beats[5].time + 7, 2);
  });

  it.each([1, 2, 3])("gets the same reading from samples in whole mmHg, on seed %i", (seed) => {
    const [exact, rounded] = [undefined, 1].map((resolutionMmHg) =>
      judge(simulateCuff({ seed, rateHz: 200, mmHgPerSecond: 5, pulseMmHg: 2.5, resolutionMmHg }).recording),
    );
    expect(rounded).toMatchObject({ verdict: "reliable", reasons: [], artifacts: [] });
    expect(distance(rounded.measurements, exact.measurements)).toBeLessThanOrEqual(6);
  });

  it.each([1, 2, 3])("is measured while inflating at 12 mmHg a second, on seed %i", (seed) => {
    const { recording, truth } = simulateCuff({ seed, profile: "inflation", mmHgPerSecond: 12, bottomMmHg: 20 });
    const result = judge(recording);
    expect(result).toMatchObject({ verdict: "reliable", cuff: { phase: { kind: "inflation" } } });
    expect(distance(result.measurements, truth)).toBeLessThanOrEqual(8);
  });

  it.each([1, 2, 3])("with sinus arrhythmia has a regular rhythm, on seed %i", (seed) => {
    expect(judge(simulateCuff({ seed, breathing: "deep" }).recording)).toMatchObject({
      verdict: "reliable",
      rhythm: "regular",
    });
  });

  it("has an abrupt final dump taken for the end, and not for a glitch", () => {
    const { recording, truth } = simulateCuff({ seed: 1, bottomMmHg: 66, dumpStepShare: 0.4 });
    const [cuff] = recording.channels;
    const samples = cuff.samples.slice(0, 100 * (truth.measuring.end + 1.5));
    const result = judge({ ...recording, channels: [{ ...cuff, samples }] });
    expect(result).toMatchObject({ verdict: "reliable", artifacts: [] });
    expect(result.cuff.glitchesMended).toBeUndefined();
  });

  it.each(["exponential", "sigmoid"])("at 190/70 on a stiff %s artery reads past 180, or may be", (artery) => {
    for (const seed of [1, 2, 3]) {
      const { measurements } = judge(
        simulateCuff({ seed, systolic: 190, diastolic: 70, stiffness: 1.8, artery }).recording,
      );
      expect(Math.abs(measurements.systolic - 190)).toBeLessThan(Math.min(13, measurements.systolicUncertainty));
    }
  });

  it("is judged by the last of two measurements", () => {
    const [first, second] = [simulateCuff({ seed: 2, systolic: 170, diastolic: 100, rateHz: 250 }), still].map(
      ({ recording }) => recording.channels[0],
    );
    const samples = Float64Array.from([...first.samples, ...second.samples]);
    expect(
      distance(judge({ ...still.recording, channels: [{ ...first, samples }] }).measurements, untouched.measurements),
    ).toBeLessThanOrEqual(1);
  });
});

describe("movement", () => {
  const tremor = (mmHg, time) => mmHg + 3 * Math.sin(17 * time) * Math.sin(5 * time);

  it("does not spoil a reading from far outside the decisive pulses", () => {
    const result = editCuff([36.5, 39.5], (mmHg, time) => 2 * tremor(mmHg, time) - mmHg);
    expect(result.verdict).toBe("reliable");
    expect(detectorsOf(result)).toContain("pulse-shape");
    expect(distance(result.measurements, untouched.measurements)).toBeLessThanOrEqual(1);
  });

  it("is left out of the estimate when it is brief", () => {
    const result = editCuff([22, 23.2], tremor);
    expect(result.verdict).toBe("reliable");
    expect(result.score).toBeLessThan(untouched.score);
    expect(result.beats.filter(({ label }) => label === "artifact").length).toBeGreaterThan(0);
    expect(distance(result.measurements, untouched.measurements)).toBeLessThanOrEqual(2);
  });

  it.each([
    ["pulse-shape", tremor],
    ["ramp", (mmHg, time) => mmHg + 8 * Math.sin((Math.PI * time) / 9) ** 2],
    ["amplitude", (mmHg, time) => mmHg + 9 * Math.exp(-((((time % 0.88) - 0.3) / 0.08) ** 2))],
  ])("over the crown is named by %s, and discards the reading but not its numbers", (detector, change) => {
    const result = editCuff([22, 31], change);
    expect(codesOf(result)[0]).toBe("motion");
    expect(result.beats.find(({ time }) => time > 26).detectors).toContain(detector);
    expect(result.measurements.systolic).toBeGreaterThan(100);
    expect(result.score).toBeLessThan(0.5);
  });

  it.each([
    [0.7, "reliable"],
    [1.7, "unreliable"],
  ])("for %d s in every 3 leaves the reading %s, however well the rest fix it", (seconds, verdict) => {
    const { recording } = simulateCuff({ seed: 1, mmHgPerSecond: 1, pulse: 100, sensors: ["accelerometer"] });
    const shake = (g, time) => (time % 3 < seconds ? g * (1 + 0.2 * Math.sin(31 * time)) : g);
    const result = judge(
      ["x", "y", "z"].reduce((edited, axis) => editChannel(edited, `accel-${axis}`, shake), recording),
    );
    expect(Math.max(...Object.values(result.cuff.uncertaintyMmHg))).toBeLessThan(5);
    expect(result.verdict).toBe(verdict);
  });

  it("marks the calm middle of a held squeeze", () => {
    const { beats } = editCuff([22, 28], (mmHg) => mmHg + 3);
    expect(new Set(beats.filter(({ time }) => time > 22.3 && time < 28).map(({ label }) => label))).toEqual(
      new Set(["artifact"]),
    );
  });

  it("that never stops is not taken for the recording's own noise, or for fibrillation", () => {
    const result = judge({ ...simulateCuff({ seed: 1, task: "vehicle" }).recording });
    expect(result).toMatchObject({ verdict: "unreliable", rhythm: "unknown", reasons: [{ code: "motion" }] });
    expect(detectorsOf(result)).toContain("shaking");
  });

  it("is still caught in atrial fibrillation", () => {
    expect(codesOf(judge(simulateCuff({ seed: 4, fibrillating: true, task: "move-arm" }).recording))[0]).toBe("motion");
  });
});

describe("a faulty measurement", () => {
  const simulated = (simulation) => () => judge(simulateCuff({ seed: 1, ...simulation }).recording);
  const random = createRandom(1);

  it.each([
    ["under-inflation", simulated({ topMmHg: 112 })],
    ["incomplete-deflation", simulated({ bottomMmHg: 92 })],
    ["late-start", simulated({ profile: "inflation", bottomMmHg: 92 })],
    ["fast-deflation", simulated({ mmHgPerSecond: 14 })],
    ["fast-inflation", simulated({ profile: "inflation", mmHgPerSecond: 16 })],
    ["weak-pulses", simulated({ pulseMmHg: 0 })],
    [
      "unclear-envelope",
      () =>
        judge(
          editChannel(
            simulateCuff({ seed: 1, pulseMmHg: 0 }).recording,
            "cuff",
            (mmHg, time) => mmHg + Math.sin(7 * time),
          ),
        ),
    ],
    ["no-deflation", () => editCuff([0, 99], () => random.normal(150, 0.1))],
    ["clipping", () => editCuff([0, 99], (mmHg) => Math.min(mmHg, 112))],
    ["clipping", () => editCuff([0, 99], (mmHg) => Math.max(mmHg, 90))],
    ["gaps", () => editCuff([21, 31], () => Number.NaN)],
    ["gaps", () => editCuff([0, 99], () => Number.NaN)],
  ])("gets %s as its main cause", (code, make) => {
    const result = make();
    expect(result.verdict).toBe("unreliable");
    expect(codesOf(result)[0]).toBe(code);
  });

  it.each([
    ["clipping above systolic", [0, 99], (mmHg) => Math.min(mmHg, 145)],
    ["a short gap", [24, 25], () => Number.NaN],
    ["one sample in twenty missing", [0, 99], (mmHg) => (random.uniform() < 0.05 ? Number.NaN : mmHg)],
    ["converter glitches", [10, 40], (mmHg, time) => (Math.round(time * 250) % 700 < 2 ? mmHg + 300 : mmHg)],
    ["a dropout to zero", [24, 24.6], () => 0],
    ["a converter of half-mmHg steps", [0, 99], (mmHg) => Math.round(2 * mmHg) / 2],
  ])("is measured correctly despite %s", (_, span, change) => {
    const result = editCuff(span, change);
    expect(result.verdict).toBe("reliable");
    expect(distance(result.measurements, untouched.measurements)).toBeLessThanOrEqual(2);
  });

  it.each([150, 170, 185])("does not understate a systolic of 220 to below a cuff pumped to %d", (topMmHg) => {
    const result = judge(simulateCuff({ seed: 1, systolic: 220, diastolic: 120, topMmHg }).recording);
    expect(codesOf(result)[0]).toBe("under-inflation");
    expect(result.cuff.systolicAboveMmHg).toBeGreaterThan(topMmHg - 6);
    expect(result.measurements.systolic).toBeGreaterThan(Math.max(180, topMmHg));
  });

  it("gives no numbers for a cuff with no pulse in it", () => {
    expect(simulated({ pulseMmHg: 0, noiseMmHg: 0.3 })().measurements).toEqual({});
  });
});

it("documents every reason code", () => {
  const manual = readFileSync(new URL("../../../../docs/reference/cuff-results.md", import.meta.url), "utf8");
  expect(CUFF_REASON_CODES.filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});
