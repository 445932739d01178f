import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyzeEcg } from "../../../../shared/core/quality/ecg/analyze.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { beatTimes, during, ecgTrace } from "../../../support/signals/ecg-traces.ts";

const indexesWhere = (items, holds) => items.flatMap((item, index) => (holds(item, index) ? index : []));
const cleanOf = (beats) => beats.filter(({ detectors }) => detectors.length === 0);
const noise = (draw) => {
  const random = createRandom(3);
  return ecgTrace({ change: () => draw(random) });
};

describe("analyzeEcg", () => {
  it("keeps every beat of a clean recording", () => {
    const trace = ecgTrace();
    expect(analyzeEcg(trace)).toEqual({
      beats: trace.truth.map((time) => ({ time: expect.closeTo(time, 3), ectopic: false, detectors: [] })),
      artifacts: [],
      events: [],
      fastRhythms: [],
      irregularSpans: [],
      qrsMiddleSeconds: expect.closeTo(0, 2),
      rhythm: "regular",
      pulse: expect.closeTo(75, 0),
      trust: { pulse: "reliable", rhythm: "reliable" },
      quality: expect.closeTo(1, 0),
    });
  });

  it("times beats and artifacts from the recording's start", () => {
    const { beats, artifacts } = analyzeEcg({
      ...ecgTrace({ change: during(10, 12, () => Number.NaN) }),
      offsetSeconds: 3,
    });
    expect(beats[0].time).toBeCloseTo(3.5, 3);
    expect(artifacts).toContainEqual({ start: 13, end: 15, detector: "ecg-gap" });
  });

  it.each([
    ["a tenth", 10, 14],
    ["most", 6, 35],
  ])("marks motion over %s of the recording, and keeps the rest", (_, start, end) => {
    const trace = ecgTrace({ motion: [{ start, end }] });
    const clean = cleanOf(analyzeEcg(trace).beats);
    const isFar = (time) => time < start - 0.6 || time > end + 0.6;
    expect(clean.filter(({ time }) => time > start && time < end)).toEqual([]);
    expect(clean.filter(({ time }) => isFar(time))).toHaveLength(trace.truth.filter(isFar).length);
  });

  it("keeps no beat of a recording spoiled throughout, but lists them", () => {
    const { beats, reason } = analyzeEcg(ecgTrace({ motion: [{ start: 0, end: 40 }], motionMv: 0.2 }));
    expect(beats.length).toBeGreaterThan(40);
    expect(cleanOf(beats)).toEqual([]);
    expect(reason.code).toBe("ecg-too-noisy");
  });

  it.each([
    ["ecg-gap", () => Number.NaN],
    ["ecg-saturation", () => 5],
    ["ecg-flat", () => 0],
    ["ecg-silent", (sample) => sample / 1000],
  ])("marks %s, and takes no interval across it", (detector, replace) => {
    const { artifacts, rhythm } = analyzeEcg(
      ecgTrace({ rPeaksSeconds: beatTimes(() => 1), change: during(15, 25, replace) }),
    );
    const span = artifacts.find((artifact) => artifact.detector === detector);
    expect(span).toMatchObject({ start: expect.closeTo(15, 0), end: expect.closeTo(25, 0) });
    expect(rhythm).toBe("regular");
  });

  it("does not take an electrode's pop for an ectopic beat", () => {
    const trace = ecgTrace({ rPeaksSeconds: beatTimes(() => 1), change: during(20, 20.03, () => 10) });
    const { beats, artifacts } = analyzeEcg(trace);
    expect(cleanOf(beats).filter(({ time }) => Math.abs(time - 20) < 0.2)).toEqual([]);
    expect(artifacts).toHaveLength(1);
  });
});

describe("ectopic beats", () => {
  const bigeminy = (coupling) => (beat) => (beat % 2 ? 1.6 - coupling : coupling);
  const every = (period) => (beat) => beat % period === period - 1;

  it.each([
    ["lone ventricular beats", (beat) => [0.5, 1.1][(beat + 2) % 12] ?? 0.8, every(12), true, "regular"],
    ["ventricular bigeminy", bigeminy(0.5), every(2), true, "irregular"],
    ["bigeminy as close as a T wave", bigeminy(0.36), every(2), true, "irregular"],
    [
      "a ventricular run",
      (beat) => (beat >= 14 && beat < 34 ? 0.4 : 0.8),
      (beat) => beat >= 15 && beat < 35,
      true,
      "irregular",
    ],
    ["atrial premature beats", (beat) => (beat % 10 === 8 ? 0.55 : 0.85), every(10), false, "regular"],
  ])("marks %s, and calls none noise", (_, interval, isEctopic, ventricular, rhythm) => {
    const rPeaksSeconds = beatTimes(interval);
    const ectopicBeats = indexesWhere(rPeaksSeconds, (__, beat) => isEctopic(beat));
    const result = analyzeEcg(ecgTrace({ rPeaksSeconds, ...(ventricular && { ectopicBeats }) }));
    expect(indexesWhere(result.beats, ({ ectopic }) => ectopic)).toEqual(ectopicBeats);
    expect(result).toMatchObject({ artifacts: [], rhythm });
  });

  it("finds small normal beats between ventricular ones six times their size", () => {
    const times = beatTimes(bigeminy(0.5));
    const large = times.filter((_, beat) => beat % 2);
    const ventricular = ecgTrace({ rPeaksSeconds: large, ectopicBeats: [...large.keys()], noiseMv: 0, wanderMv: 0 });
    const change = (sample, seconds) => sample + 5 * ventricular.samples[Math.round(seconds * 500)];
    const { beats } = analyzeEcg(ecgTrace({ rPeaksSeconds: times.filter((_, beat) => beat % 2 === 0), change }));
    expect(beats.map(({ ectopic }) => ectopic)).toEqual(times.map((_, beat) => beat % 2 === 1));
  });

  it("calls atrial fibrillation irregular, and its beats neither ectopic nor noise", () => {
    const rPeaksSeconds = beatTimes((_, random) => random.uniform(0.4, 1.1));
    const { beats, artifacts, rhythm } = analyzeEcg(ecgTrace({ rPeaksSeconds, pWaveMv: 0 }));
    expect([beats.filter(({ ectopic }) => ectopic), artifacts, rhythm]).toEqual([[], [], "irregular"]);
  });
});

describe("an unusable trace", () => {
  it.each([
    ["empty", "ecg-too-short", ecgTrace({ durationSeconds: 0 })],
    ["two seconds long", "ecg-too-short", ecgTrace({ durationSeconds: 2 })],
    ["sampled at 50 Hz", "ecg-rate-too-low", ecgTrace({ rateHz: 50 })],
    ["all missing", "ecg-missing", noise(() => Number.NaN)],
    ["flat", "ecg-flat", noise(() => 2048)],
    ["a flickering last bit", "ecg-flat", noise((random) => Math.round(random.normal(512, 0.17)))],
    ["white noise", "no-heartbeat", noise((random) => random.normal())],
    ["motion alone", "no-heartbeat", ecgTrace({ rPeaksSeconds: [], motion: [{ start: 0, end: 40 }] })],
    ["hum alone", "no-heartbeat", ecgTrace({ rPeaksSeconds: [], humMv: 1 })],
    ["a slow sine", "no-heartbeat", ecgTrace({ change: (_, seconds) => Math.sin(2 * Math.PI * 1.2 * seconds) })],
    ["a ramp", "no-heartbeat", ecgTrace({ change: (_, seconds) => seconds })],
  ])("that is %s gets the reason %s, and no clean beat", (_, code, trace) => {
    const { reason, beats, rhythm } = analyzeEcg(trace);
    expect([reason?.code, cleanOf(beats), rhythm]).toEqual([code, [], "unknown"]);
  });

  it("never crashes, and gives ordered times within the trace, however it is damaged", async () => {
    const damage = fc.tuple(
      fc.nat(120),
      fc.nat(60),
      fc.oneof(fc.double(), fc.integer({ min: -9, max: 9 })),
      fc.boolean(),
    );
    const property = fc.property(
      fc.integer({ min: 100, max: 1100 }),
      fc.integer({ min: 25, max: 120 }),
      fc.array(damage, { maxLength: 4 }),
      (rateHz, tenths, damages) => {
        const trace = ecgTrace({ rateHz, durationSeconds: tenths / 10 });
        for (const [start, length, value, scales] of damages) {
          const part = trace.samples.subarray((start * rateHz) / 10, ((start + length) * rateHz) / 10 + 1);
          part.set(part.map((sample) => (scales ? sample * value : value)));
        }
        const { beats, artifacts, reason, trust } = analyzeEcg(trace);
        const times = beats.map(({ time }) => time);
        const all = [...times, ...artifacts.flatMap(({ start, end }) => [start, end])];
        expect(all.filter((time) => !(time >= 0 && time <= trace.samples.length / rateHz))).toEqual([]);
        expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
        expect(artifacts.filter(({ start, end }) => start >= end)).toEqual([]);
        expect(cleanOf(beats).length === 0 && trust.pulse !== "reliable").toBe(reason !== undefined);
      },
    );
    await fc.assert(property, { numRuns: 300, seed: 1 });
  }, 60_000);
});
