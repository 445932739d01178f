import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, it } from "vitest";
import { analyzeRecording } from "../../../../shared/core/quality/analyze.ts";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { chestDetectorSchema } from "../../../../shared/core/quality/chest/schema.ts";
import { CHEST_REASON_CODES } from "../../../../shared/core/quality/chest/verdict/reasons.ts";
import { resultSchema } from "../../../../shared/core/quality/result.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { codesOf, editChannels, filled, noisy, without } from "../../../support/signals/chest-editing.ts";
import { countMatches } from "../../../support/signals/chest-scoring.ts";

const simulate = (options) => simulateChest({ seed: 51, durationSeconds: 40, ...options });
const { recording, truth } = simulate();

it.each([
  ["no-ecg", "acceleration alone", () => without(without(recording, "ecg"), "pcg")],
  ["no-ecg", "no channels", () => ({ kind: "cardiac", channels: [] })],
  ["too-few-beats", "five seconds", () => simulate({ durationSeconds: 5.5 }).recording],
  ["motion", "a restless patient", () => simulate({ task: "restless" }).recording],
  ["ecg-noise", "a lead that came off", () => editChannels(recording, "ecg", filled(0, 14))],
  ["no-heart-sound", "a dead microphone", () => editChannels(recording, "pcg", filled(0))],
  ["no-heart-sound", "a microphone that only hisses", () => editChannels(recording, "pcg", noisy(1, 0))],
  ["low-snr", "faint sounds", () => simulate({ soundNoise: 0.22 }).recording],
  ["signal-gaps", "a microphone that drops out", () => editChannels(recording, "pcg", filled(Number.NaN, 5, 35))],
  ["sound-rate-too-low", "sound at 150 Hz", () => simulate({ soundRateHz: 150 }).recording],
  ["sound-unsynchronised", "sound on its own clock", () => editChannels(recording, "pcg", () => ({ clock: "b" }))],
])("gives %s as the main cause for %s", (code, _, make) => {
  const result = analyzeChest(make());
  expect(result.verdict).toBe("unreliable");
  expect(codesOf(result)[0]).toBe(code);
  expect(result.score).toBeLessThan(0.5);
});

it("judges an ECG alone, and gives only its pulse", () => {
  const result = analyzeChest(simulate({ microphones: 0, axes: 0 }).recording);
  expect(result).toMatchObject({ verdict: "reliable", reasons: [], rhythm: "regular" });
  expect(result.measurements).toEqual({ pulse: expect.closeTo(truth.pulse, 0) });
});

it("uses the second lead where the first is flat", () => {
  const flat = { ...recording.channels[0], ...filled(0)(recording.channels[0]) };
  expect(analyzeChest({ ...recording, channels: [flat, ...recording.channels] })).toEqual(analyzeChest(recording));
});

it("goes on without a dead accelerometer, and says so", () => {
  const result = analyzeChest(editChannels(recording, "accel", filled(1)));
  expect(result.verdict).toBe("reliable");
  expect(codesOf(result)).toEqual(["accelerometer-unusable"]);
});

it("still gives an extreme pulse when the microphone spoils every beat", () => {
  const result = analyzeChest(editChannels(simulate({ pulse: 160 }).recording, "pcg", noisy(1, 0)));
  expect(result.verdict).toBe("unreliable");
  expect(Math.abs(result.measurements.pulse - 160)).toBeLessThan(5);
});

it("gives the whole pulse in bigeminy", () => {
  const bigeminy = simulate({ ectopicEvery: 2, pulse: 70 }).recording;
  expect(Math.abs(analyzeChest(bigeminy).measurements.pulse - 70)).toBeLessThan(3);
});

it.each([
  ["missing", () => without(recording, "ecg"), "reliable", {}],
  [
    "flat",
    () => editChannels(recording, "ecg", filled(0)),
    "unreliable",
    { rhythm: "unreliable", intervals: "unreliable" },
  ],
  [
    "noise",
    () => editChannels(recording, "ecg", noisy(1, 0)),
    "unreliable",
    { rhythm: "unreliable", intervals: "unreliable" },
  ],
])("finds S1 and S2 by ear where the ECG is %s, and takes only the pulse from them", (_, make, expected, others) => {
  const { verdict, trust, beats, measurements, chest } = analyzeChest(make());
  expect({ verdict, trust }).toEqual({ verdict: expected, trust: { pulse: "reliable", ...others } });
  expect(measurements).toEqual({ pulse: expect.closeTo(truth.pulse, -0.5) });
  expect(beats.every(({ label }) => label === "artifact")).toBe(true);
  expect(chest.intervals.rToS1?.after).toBeUndefined();
  for (const [sound, valve] of [
    ["s1", "mitral"],
    ["s2", "aortic"],
  ]) {
    const found = beats.flatMap((beat) => beat[sound] ?? []);
    const closures = truth.beats.map((beat) => beat[valve]);
    expect(countMatches(found, closures, 0.03)).toBeGreaterThanOrEqual(Math.max(found.length, closures.length) - 2);
  }
});

it("hears no beats in noise", () => {
  expect(analyzeChest(editChannels(without(recording, "ecg"), "pcg", noisy(1, 0))).beats).toEqual([]);
});

it("gives a valid result, with a cause when unreliable, for any mix of channels", () => {
  const source = simulate({ durationSeconds: 14, task: "protocol", microphones: 2 }).recording;
  const mostly = (usual, ...others) =>
    fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, fc.constantFrom(...others));
  const damage = fc.record({
    dropped: mostly(false, true),
    rateHz: mostly(1000, 0.01, 19, 21, 100, 201, 999.7, 2500, 96000),
    offsetSeconds: mostly(0, -3, 0.0004, 12.5, 1e6),
    clock: mostly(undefined, "other"),
    length: mostly(14000, 0, 1, 1001, 2500),
    gain: mostly(1, 0, 1e-200, 1e-9, 1e9, 1e200),
    hole: mostly([0, 0], [0, 14000], [1, 13999], [3000, 9000]),
  });
  const damages = fc.tuple(...source.channels.map(() => damage));
  fc.assert(
    fc.property(damages, fc.constantFrom(...chestDetectorSchema.options), (edits, detector) => {
      const channels = source.channels.flatMap((channel, at) => {
        const { dropped, length, gain, hole, ...fields } = edits[at];
        const samples = channel.samples.slice(0, length).map((sample) => gain * sample);
        return dropped ? [] : { ...channel, ...fields, samples: samples.fill(Number.NaN, ...hole) };
      });
      const result = resultSchema.parse(analyzeRecording({ kind: "cardiac", channels }, { chest: { detector } }));
      expect(result.verdict === "reliable").toBe(result.score >= 0.5);
      expect(result.verdict === "reliable" || result.reasons.length > 0).toBe(true);
    }),
    { numRuns: 400, seed: 1 },
  );
});

it("documents every reason code", () => {
  const page = readFileSync(new URL("../../../../docs/methods/chest.md", import.meta.url), "utf8");
  expect(CHEST_REASON_CODES.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
