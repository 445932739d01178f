import * as fc from "fast-check";
import { expect, it } from "vitest";
import { cuffMethodSchema } from "../../../../shared/core/quality/cuff/schema.ts";
import { resultSchema } from "../../../../shared/core/quality/result.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { EVERY_SENSOR, judge } from "../../../support/signals/cuff-scoring.ts";

const RUNS = Number(process.env.STEADYBEAT_FUZZ_RUNS ?? 250);

function expectWellFormed(result) {
  expect(resultSchema.parse(result)).toEqual(result);
  expect(result.verdict === "reliable" || result.reasons.length > 0).toBe(true);
  expect(result.artifacts.every(({ start, end }) => end >= start)).toBe(true);
}

const DAMAGE = {
  none: (sample) => sample,
  missing: () => Number.NaN,
  constant: () => 100,
  zero: () => 0,
  vast: (sample) => sample * 1e305,
  negated: (sample) => -sample,
  noise: (sample, random) => sample + random.normal(0, 30),
  holes: (sample, random) => (random.uniform() < 0.6 ? Number.NaN : sample),
};

const share = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);
const harm = fc.record({
  damage: fc.constantFrom(...Object.keys(DAMAGE)),
  damaged: fc.oneof(fc.constant([0, 1]), fc.tuple(share, share)),
  kept: fc.oneof(fc.constant([0, 1]), fc.tuple(share, share)),
  rateTimes: fc.constantFrom(1, 1, 1, 1, 0.001, 0.11, 0.5, 3, 1000),
  offsetSeconds: fc.constantFrom(0, 0, -20, 3.3, 5000),
  raw: fc.constantFrom(false, false, false, false, true),
});

function applyHarm(channel, { damage, damaged, kept, rateTimes, offsetSeconds, raw }) {
  const random = createRandom(1);
  const [[from, to], [first, last]] = [damaged, kept].map((shares) =>
    shares.map((at) => Math.round(at * channel.samples.length)).sort((a, b) => a - b),
  );
  const samples = channel.samples.map((sample, index) =>
    index >= from && index < to ? DAMAGE[damage](sample, random) : sample,
  );
  return {
    ...channel,
    samples: samples.slice(first, last),
    rateHz: channel.rateHz * rateTimes,
    offsetSeconds,
    ...(raw && { unit: "raw" }),
  };
}

it("gives a well-formed result however the channels are damaged", () => {
  const bases = [
    {},
    { task: "vehicle" },
    { profile: "stepped-deflation", task: "tap-cuff" },
    { profile: "inflation", fibrillating: true },
  ].map((simulation) => simulateCuff({ seed: 1, sensors: EVERY_SENSOR, ...simulation }).recording);
  const harms = fc.array(fc.option(harm, { freq: 2 }), { minLength: 6, maxLength: 6 });
  const method = fc.constantFrom("fused", "fused", ...cuffMethodSchema.options);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: bases.length - 1 }), harms, method, (base, each, name) => {
      const channels = bases[base].channels.map((channel, at) => (each[at] ? applyHarm(channel, each[at]) : channel));
      expectWellFormed(judge({ kind: "blood-pressure", channels }, { method: name }));
    }),
    { numRuns: RUNS, seed: 1 },
  );
});

const cuffOf = (rateHz, seconds, at) => ({
  kind: "blood-pressure",
  channels: [
    {
      type: "cuff",
      unit: "mmHg",
      rateHz,
      samples: Float64Array.from({ length: rateHz * seconds }, (_, index) => at(index / rateHz)),
    },
  ],
});

it.each([0, 0.01, 0.02, 0.05, 1, 3])("discards %d s of signal", (seconds) => {
  const result = judge(cuffOf(100, seconds, (time) => 180 - 40 * time));
  expectWellFormed(result);
  expect(result.verdict).toBe("unreliable");
});

it("calls no pulseless sweep reliable, gives it no pulse, and seldom a pressure", () => {
  let withPressure = 0;
  for (let seed = 0; seed < RUNS; seed++) {
    const random = createRandom(seed);
    const [size, memory, bell] = [10 ** random.uniform(-2.5, 0.7), random.uniform(0, 0.98), seed % 2];
    let noise = 0;
    const result = judge(
      cuffOf(50, 40, (time) => {
        noise = memory * noise + random.normal(0, size) * (bell ? Math.exp(-(((time - 22) / 9) ** 2)) : 1);
        return 170 - 3 * time + noise;
      }),
    );
    expectWellFormed(result);
    expect([seed, result.verdict, result.measurements.pulse]).toEqual([seed, "unreliable", undefined]);
    if (result.measurements.systolic) withPressure++;
  }
  expect(withPressure / RUNS).toBeLessThan(0.02);
});

it("finds one measurement in an hour of recording", () => {
  const { samples } = simulateCuff({ seed: 1 }).recording.channels[0];
  const result = judge(cuffOf(100, 3600, (time) => samples[Math.round((time - 1800) * 100)] ?? 0));
  expect(result.verdict).toBe("reliable");
  expect(result.cuff.phase.start).toBeCloseTo(1806.5, 0);
});

it("does not take an hour's slow leak for a measurement", () => {
  expect(judge(cuffOf(100, 3600, (time) => 180 - time / 30 + Math.sin(7 * time))).reasons[0].code).toBe("no-deflation");
});
