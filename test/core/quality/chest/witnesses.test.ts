import { describe, expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { codesOf, editChannels, filled, noisy, without } from "../../../support/signals/chest-editing.ts";

const simulate = (options) =>
  simulateChest({ seed: 8, durationSeconds: 50, pulse: 70, rateHz: 500, ...options }).recording;
const kindsIn = (recording) =>
  analyzeChest(recording).events.map(({ kind, doubtedBy }) => (doubtedBy ? { kind, doubtedBy } : kind));
const episode = (kind, end = 30) => ({ episodes: [{ kind, start: 20, end }] });

/** A recording with the ECG of another. */
const withEcgOf = (other, recording) => editChannels(recording, "ecg", () => other.channels[0]);

describe.each([
  ["sound", { axes: 0 }],
  ["acceleration", { microphones: 0 }],
])("with the %s as witness", (doubtedBy, sensors) => {
  it.each(["pause", "slow", "fast", "ventricular-run", "fibrillation"])(
    "%s stands if true, and is doubted if the heart beat on",
    (kind) => {
      const sick = simulate({ ...sensors, ...episode(kind) });
      expect(kindsIn(sick)).toEqual([kind]);
      expect(kindsIn(withEcgOf(sick, simulate(sensors)))).toEqual([{ kind, doubtedBy }]);
    },
  );

  it("a dead line is a pause only if the heart fell silent with it", () => {
    const flatten = (recording) => editChannels(recording, "ecg", filled(0, 20, 30));
    expect(kindsIn(flatten(simulate({ ...sensors, ...episode("pause") })))).toEqual(["pause"]);
    expect(kindsIn(flatten(simulate(sensors)))).toEqual([]);
    expect(kindsIn(editChannels(simulate(sensors), "", filled(0, 20, 30)))).toEqual([]);
  });

  it("a run that fills the recording stands, though its own beats are heard", () => {
    const episodes = [{ kind: "ventricular-run", start: 0, end: 50, pulse: 150 }];
    expect(kindsIn(simulate({ ...sensors, episodes }))).toEqual(["ventricular-run"]);
  });
});

it.each(["pause", "fibrillation"])("does not doubt %s for noise and movement in the witnesses", (kind) => {
  const random = createRandom(4);
  const thrash = ({ samples, rateHz }) => ({
    samples: samples.map((sample, at) => sample + (at > 20 * rateHz && at < 30 * rateHz ? random.normal(0, 0.5) : 0)),
  });
  expect(kindsIn(editChannels(editChannels(simulate(episode(kind)), "pcg", thrash), "accel", thrash))).toEqual([kind]);
});

it("doubts waves that the body's own shaking keeps time with, and still lists them", () => {
  const waves = simulate({ microphones: 0, accelerationRateHz: 50, ...episode("fibrillation") });
  const ecg = waves.channels[0];
  const shaken = editChannels(waves, "accel-x", ({ samples, rateHz }) => ({
    samples: samples.map(
      (sample, at) => sample + (at > 20 * rateHz && at < 30 * rateHz ? ecg.samples[(at * ecg.rateHz) / rateHz] : 0),
    ),
  }));
  expect([kindsIn(waves), kindsIn(shaken)]).toEqual([
    ["fibrillation"],
    [{ kind: "fibrillation", doubtedBy: "acceleration" }],
  ]);
});

describe("the pulse from sound alone", () => {
  const listen = (options) => analyzeChest(without(simulate({ axes: 0, ...options }), "ecg"));

  it.each([30, 70, 115, 170])("is trusted at %d", (pulse) => {
    expect(listen({ pulse })).toMatchObject({
      verdict: "reliable",
      trust: { pulse: "reliable" },
      measurements: { pulse: expect.closeTo(pulse, -0.8) },
      chest: { pulseFrom: "sound" },
      events: [],
    });
  });

  it.each([{ rhythm: "irregular" }, { ectopicEvery: 2 }])("counts every beat of %o", (options) => {
    const { beats } = simulateChest({ seed: 8, durationSeconds: 50, pulse: 70, ...options }).truth;
    expect(listen(options).measurements.pulse).toBeCloseTo((60 * beats.length) / 50, -0.8);
  });

  it("comes with a pause that the sounds show", () => {
    expect(listen(episode("pause", 26)).events).toMatchObject([{ kind: "pause" }]);
  });

  it.each([
    ["knocks at random", (random) => () => random.uniform() < 1 / 400],
    ["one sound at 140 a minute, which could be two at 70", () => (at) => at % 429 === 0],
  ])("is not trusted for %s", (_, createTiming) => {
    const random = createRandom(2);
    const strikes = createTiming(random);
    let size = 0;
    const samples = new Float64Array(30_000).map((_, at) => {
      size = strikes(at) ? 15 : 0.97 * size;
      return random.normal(0, 1 + size);
    });
    const result = analyzeChest({ kind: "cardiac", channels: [{ type: "pcg", unit: "raw", rateHz: 1000, samples }] });
    expect([result.verdict, result.trust.pulse, codesOf(result)[0]]).toEqual(["unreliable", "unreliable", "no-ecg"]);
  });
});

describe("trust", () => {
  it.each([
    [70, 35, 35],
    [140, 70, 140],
  ])("is withheld from an ECG pulse of %d that the sounds put at %d, and %d is given", (seen, heard, given) => {
    const result = analyzeChest(withEcgOf(simulate({ pulse: seen }), simulate({ pulse: heard })));
    expect(result.trust).toEqual({ pulse: "unreliable", rhythm: "unreliable", intervals: "unreliable" });
    expect(codesOf(result)[0]).toBe("pulse-contradicted");
    expect(result.measurements.pulse).toBeCloseTo(given, -0.8);
  });

  it("stays with a clean ECG beside a poor microphone", () => {
    const { verdict, trust } = analyzeChest(editChannels(simulate(), "pcg", noisy(1, 0)));
    expect([verdict, trust]).toEqual([
      "unreliable",
      { pulse: "reliable", rhythm: "reliable", intervals: "unreliable" },
    ]);
  });

  it("is given for each measure of a good recording, and for no other", () => {
    expect(analyzeChest(simulate()).trust).toEqual({ pulse: "reliable", rhythm: "reliable", intervals: "reliable" });
    expect(analyzeChest(simulate({ microphones: 0 })).trust).toEqual({ pulse: "reliable", rhythm: "reliable" });
  });

  it.each([
    ["pause", 45],
    ["fibrillation", 27],
  ])("is withheld from the pulse around a long %s", (kind, end) => {
    const result = analyzeChest(simulate(episode(kind, end)));
    expect(result).toMatchObject({ verdict: "unreliable", trust: { pulse: "unreliable" }, rhythm: "unknown" });
    expect(codesOf(result)[0]).toBe("dangerous-rhythm");
  });

  it("stays with the pulse around a short run, whose rhythm is not called regular", () => {
    const result = analyzeChest(simulate(episode("ventricular-run", 22)));
    expect(result.trust.pulse).toBe("reliable");
    expect(result.rhythm).not.toBe("regular");
  });
});
