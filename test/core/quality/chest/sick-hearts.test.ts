import { describe, expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { codesOf, editChannels } from "../../../support/signals/chest-editing.ts";
import { cleanShare } from "../../../support/signals/chest-scoring.ts";
import { beatTimes, ecgTrace } from "../../../support/signals/ecg-traces.ts";

const bump = (seconds, centre, width) => Math.exp(-0.5 * ((seconds - centre) / width) ** 2);
const tone = (seconds, centre, width, hertz) =>
  bump(seconds, centre, width) * Math.cos(2 * Math.PI * hertz * (seconds - centre));
const analyze = (...channels) => analyzeChest({ kind: "cardiac", channels });

/** The sum of `wave(secondsFromR, beat)` over the beats near a time. */
const train = (times, wave) => (seconds) =>
  times.reduce((sum, time, beat) => (Math.abs(seconds - time) < 0.7 ? sum + wave(seconds - time, beat) : sum), 0);

/** S1 at 50 ms and S2 at 370 ms, with whatever `extra` adds. */
function microphone(times, extra = () => 0) {
  const random = createRandom(5);
  const sound = train(times, (at) => tone(at, 0.05, 0.008, 55) + 0.8 * tone(at, 0.37, 0.012, 70) + extra(at, random));
  const samples = Float64Array.from({ length: 40_000 }, (_, index) => sound(index / 1000) + random.normal(0, 0.02));
  return { type: "pcg", unit: "raw", rateHz: 1000, samples };
}

describe("a dangerous pulse", () => {
  function tachycardia(pulse, start, end) {
    const times = Array.from(
      { length: Math.floor(((end - start) * pulse) / 60) },
      (_, at) => start + (at * 60) / pulse,
    );
    const wide = train(
      times,
      (at) => 1.4 * bump(at, 0, 0.032) - 0.5 * bump(at, 0.07, 0.03) - 0.55 * bump(at, 0.19, 0.05),
    );
    const rPeaksSeconds = beatTimes().filter((time) => time < start - 0.4 || time > end + 0.4);
    return ecgTrace({ rPeaksSeconds, change: (sample, seconds) => sample + wide(seconds) });
  }

  it.each([
    [180, 0, 40],
    [250, 0, 40],
    [145, 15, 27],
    [170, 10, 25],
    [210, 20, 28],
  ])("is given for ventricular tachycardia at %d from %d to %d s", (pulse, start, end) => {
    const result = analyze(tachycardia(pulse, start, end));
    expect(result.measurements.pulse).toBeCloseTo(pulse, -0.5);
    expect([result.verdict, ...codesOf(result)]).toEqual(["unreliable", "fast-rhythm"]);
    expect(result.chest.fastRhythms).toMatchObject([
      { start: expect.closeTo(start, -0.6), end: expect.closeTo(end, -0.6) },
    ]);
  });

  it.each([25, 180])("of %d is reliable where its beats are the usual ones", (pulse) => {
    const result = analyze(ecgTrace({ rPeaksSeconds: beatTimes(() => 60 / pulse) }));
    expect(result).toMatchObject({ verdict: "reliable", measurements: { pulse: expect.closeTo(pulse, 0) } });
  });

  it.each([
    [35, 0.33],
    [160, 0.33],
  ])("of %d is given though the ECG is too noisy to trust", (pulse, noiseMv) => {
    const result = analyze(ecgTrace({ rPeaksSeconds: beatTimes(() => 60 / pulse), noiseMv }));
    expect(result.verdict).toBe("unreliable");
    expect(result.measurements).toEqual({ pulse: expect.closeTo(pulse, -0.5) });
  });

  it.each([7, 16.7])("is not made of interference at %d Hz", (hertz) => {
    const change = (sample, seconds) => sample + 3 * Math.sin(2 * Math.PI * hertz * seconds);
    expect(codesOf(analyze(ecgTrace({ change })))).not.toContain("fast-rhythm");
  });
});

it("notes a pause, but not one that missing samples could explain", () => {
  const rPeaksSeconds = beatTimes((beat) => (beat === 20 ? 4.5 : 0.8));
  const change = (sample, seconds) => (seconds > 17 && seconds < 20.5 ? Number.NaN : sample);
  expect(codesOf(analyze(ecgTrace({ rPeaksSeconds })))).toEqual(["long-pause"]);
  expect(codesOf(analyze(ecgTrace({ rPeaksSeconds, change })))).toEqual([]);
});

it.each([
  ["a loud fourth sound", (at) => 1.3 * tone(at, -0.04, 0.012, 35)],
  ["a loud systolic murmur", (at, random) => bump(at, 0.21, 0.05) * random.normal(0, 0.9)],
])("does not take %s for S1", (_, extra) => {
  const ecg = ecgTrace();
  expect(analyze(ecg, microphone(ecg.truth, extra)).measurements.rToS1Ms).toBeCloseTo(50, -0.7);
});

it("times the usual beats of bigeminy, whose diastole the next beat cuts off", () => {
  const rPeaksSeconds = beatTimes((beat) => (beat % 2 ? 1.22 : 0.46));
  const ectopicBeats = [...rPeaksSeconds.keys()].filter((beat) => beat % 2);
  const splitS2 = (at) => 0.6 * tone(at, 0.43, 0.008, 70);
  const result = analyze(ecgTrace({ rPeaksSeconds, ectopicBeats }), microphone(rPeaksSeconds, splitS2));
  expect(result.verdict).toBe("reliable");
  expect(result.measurements.rToAorticMs).toBeCloseTo(370, -0.6);
});

it("gives the middle of the QRS, from which an interval holds when R leaps to S", () => {
  const [small, deep] = [-1.15, -1.6].map((sWaveMv) => {
    const ecg = ecgTrace({ sWaveMv });
    const { measurements } = analyze(ecg, microphone(ecg.truth));
    return { fromR: measurements.rToS1Ms, fromMiddle: measurements.rToS1Ms - measurements.rToQrsMiddleMs };
  });
  expect(small.fromR - deep.fromR).toBeGreaterThan(20);
  expect(Math.abs(small.fromMiddle - deep.fromMiddle)).toBeLessThan(5);
});

it("keeps the beats of a patient who breathes deeply and fast", () => {
  const { recording } = simulateChest({ seed: 11, durationSeconds: 60, pulse: 50, microphones: 0 });
  const breathing = editChannels(recording, "accel", ({ samples, rateHz }) => ({
    samples: samples.map((sample, at) => sample + 0.05 * Math.sin((2.5 * at) / rateHz) * Math.sin((0.1 * at) / rateHz)),
  }));
  expect(cleanShare(analyzeChest(breathing).beats)).toBeGreaterThan(0.95);
});
