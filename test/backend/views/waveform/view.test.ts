import * as fc from "fast-check";
import { expect, it } from "vitest";
import { pickPeakIndices } from "../../../../shared/backend/views/waveform/downsample.ts";
import { viewWaveform } from "../../../../shared/backend/views/waveform/view.ts";

const channel = (type, rateHz, seconds, at, more) => ({
  type,
  unit: "raw",
  rateHz,
  samples: Float64Array.from({ length: rateHz * seconds }, (_, index) => at(index / rateHz)),
  ...more,
});

it("keeps the extremes, in order and within the budget", async () => {
  const sample = fc.oneof({ weight: 5, arbitrary: fc.integer() }, { weight: 1, arbitrary: fc.constant(Number.NaN) });
  await fc.assert(
    fc.property(fc.array(sample, { size: "large" }), fc.integer({ min: 2, max: 60 }), (values, points) => {
      const picked = pickPeakIndices(Float64Array.from(values), 0, values.length, points);
      const [kept, all] = [picked.map((index) => values[index]), values].map((some) => some.filter(Number.isFinite));
      expect(picked.length).toBeLessThanOrEqual(points);
      expect(picked).toEqual([...new Set(picked)].sort((a, b) => a - b));
      expect([Math.min(...kept), Math.max(...kept)]).toEqual([Math.min(...all), Math.max(...all)]);
    }),
  );
});

it("keeps every one-sample spike at its own time, and shows a gap", () => {
  const ecg = channel("ecg", 1000, 60, (time) => (time > 20.1 && time < 20.9 ? Number.NaN : Number(time % 1 === 0)), {
    offsetSeconds: 0.25,
  });
  const [{ times, values, downsampled }] = viewWaveform({ channels: [ecg] }, undefined, { points: 400 }).traces;
  expect(times.filter((_, at) => values[at] === 1)).toEqual(Array.from({ length: 60 }, (_, at) => at + 0.25));
  expect([downsampled, values.includes(null)]).toEqual([true, true]);
});

it("gives the samples themselves in a narrow window, and none outside the recording", () => {
  const recording = { channels: [channel("ecg", 100, 60, (time) => time)] };
  expect(viewWaveform(recording, undefined, { start: 10.005, end: 10.025 })).toMatchObject({
    extent: { start: 0, end: 60 },
    traces: [{ downsampled: false, times: [10, 10.01, 10.02, 10.03], values: [10, 10.01, 10.02, 10.03] }],
  });
  for (const window of [{ start: 70 }, { end: -5 }])
    expect(viewWaveform(recording, undefined, window).traces[0].times).toEqual([]);
  expect(viewWaveform({ channels: [] }).traces).toEqual([]);
});

it.each([25, 250])("gives a cuff's pulses without the ramp or the release, at %i Hz", (rateHz) => {
  const pulse = (time) => Math.sin(2 * Math.PI * 1.25 * time);
  const cuff = channel("cuff", rateHz, 44, (time) => (time <= 40 ? 180 - 3 * time + pulse(time) : 0));
  const { type, times, values } = viewWaveform({ channels: [cuff] }, { cuff: { phase: { start: 2, end: 40 } } })
    .traces[1];
  expect([type, Math.round(times[0]), Math.round(times.at(-1))]).toEqual(["cuff-pulses", 2, 40]);
  const errors = times.map((time, at) => Math.abs(values[at] - pulse(time)));
  expect(Math.max(...errors.filter((_, at) => times[at] > 5 && times[at] < 37))).toBeLessThan(0.05);
  expect(Math.max(...errors)).toBeLessThan(0.7);
});

it("stays under 6 MB with 64 microphones, the longest numbers and the most points", () => {
  const sound = channel("pcg", 3001, 10, (time) => -1.2345678e-6 * (2 + Math.sin(9000 * time)), {
    offsetSeconds: 1_700_000_000,
    name: "n".repeat(1e6),
  });
  const view = viewWaveform({ channels: Array(64).fill(sound) }, undefined, { points: 120_000 });
  expect(view.traces[63].times.length).toBeGreaterThan(1800);
  expect(JSON.stringify(view).length).toBeLessThan(6e6);
});

it("gives the beats of a narrow window, only where the recording is too long to be shown with them", () => {
  const recording = { kind: "cardiac", channels: [channel("ecg", 1, 9000, Math.sin)] };
  const beatsOver = (length) => Array.from({ length }, (_, time) => ({ time, label: "clean", detectors: [] }));
  const window = { start: 99.5, end: 102.5 };
  expect(viewWaveform(recording, { beats: beatsOver(9000) }, window).beats).toEqual(beatsOver(103).slice(100));
  expect(viewWaveform(recording, { beats: beatsOver(9000) }).beats).toBeUndefined();
  expect(viewWaveform(recording, { beats: beatsOver(7000) }, window).beats).toBeUndefined();
});
