import { expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { judgeSimulated, VALVE_INTERVALS } from "../../../evaluate/chest.evaluate.ts";
import { codesOf, editChannels, filled, noisy } from "../../../support/signals/chest-editing.ts";

const simulate = (options) => simulateChest({ seed: 21, durationSeconds: 60, ...options });

function expectTrueIntervals({ measurements }, truth) {
  for (const name of VALVE_INTERVALS) expect(Math.abs(measurements[`${name}Ms`] - truth[`${name}Ms`])).toBeLessThan(2);
}

it("times the four valves to 2 ms through the five tasks, and removal cuts each SD by 22%", () => {
  for (const { result, truth } of judgeSimulated(5, { task: "protocol" })) {
    expect(result).toMatchObject({ verdict: "reliable", reasons: [] });
    expectTrueIntervals(result, truth);
    for (const name of VALVE_INTERVALS) {
      const { before, after } = result.chest.intervals[name];
      expect(after.sdMs).toBeLessThan(0.78 * before.sdMs);
    }
  }
});

it.each([
  { rateHz: 360, soundRateHz: 8000, accelerationRateHz: 104 },
  { rateHz: 250, soundRateHz: 500 },
  { pulse: 130 },
  { pulse: 42 },
  { pulse: 50, soundNoise: 0 },
  { rToMitralMs: 120, rToAorticMs: 330 },
  { s2SplitMs: 65 },
])("times the valves with %o", (options) => {
  const { recording, truth } = simulate(options);
  expectTrueIntervals(analyzeChest(recording), truth);
});

it("follows each channel's own start", () => {
  const { recording, truth } = simulate();
  const from = (seconds) => (channel) => ({
    samples: channel.samples.subarray(1000 * seconds),
    offsetSeconds: seconds,
  });
  const result = analyzeChest(editChannels(editChannels(recording, "pcg", from(7.25)), "ecg", from(2.5)));
  expectTrueIntervals(result, truth);
  expect(result.beats[0]).toMatchObject({ label: "clean" });
  expect(result.beats[0].s1).toBeUndefined();
});

it.each([50, 60.1])("times the valves through mains hum of %d Hz", (hertz) => {
  const { recording, truth } = simulate();
  const hum = ({ samples }) => ({
    samples: samples.map((value, at) => value + 0.4 * Math.sin((Math.PI * hertz * at) / 500)),
  });
  expectTrueIntervals(analyzeChest(editChannels(recording, "pcg", hum)), truth);
});

it.each([
  ["s1", { s1SplitMs: 4 }, "rToMitralMs", "rToAorticMs"],
  ["s2", { s2SplitMs: 4 }, "rToPulmonaryMs", "rToTricuspidMs"],
])("says so when the components of %s cannot be told apart", (sound, options, absent, present) => {
  const result = analyzeChest(simulate(options).recording);
  expect(result.verdict).toBe("reliable");
  expect(codesOf(result)).toEqual([`${sound}-unresolved`]);
  expect(result.chest.splits[sound]).toBe("unresolved");
  expect(Object.keys(result.measurements)).toEqual(expect.arrayContaining(["rToS1Ms", "rToS2Ms", present]));
  expect(result.measurements[absent]).toBeUndefined();
});

it("gives no S2 where there is none to hear", () => {
  const { recording, truth } = simulate();
  const inS2 = (seconds) => truth.beats.some(({ aortic }) => seconds > aortic - 0.04 && seconds < aortic + 0.09);
  const hiss = noisy(0.03, 0)(recording.channels[1]).samples;
  const result = analyzeChest(
    editChannels(recording, "pcg", ({ samples }) => ({
      samples: samples.map((value, at) => (inS2(at / 1000) ? hiss[at] : value)),
    })),
  );
  expect(codesOf(result)).toEqual(["s2-unmeasured"]);
  expect(result.measurements.rToS2Ms).toBeUndefined();
  expect(result.beats.filter(({ s2 }) => s2 !== undefined)).toEqual([]);
});

it("chooses the microphone with the best ratio, and not a dead, noisy or short-lived one", () => {
  const { recording, truth } = simulate({ microphones: 6, durationSeconds: 30 });
  const loudest = recording.channels.filter(({ type }) => type === "pcg")[truth.loudestMicrophone];
  const shortLived = {
    samples: simulate({ durationSeconds: 30, microphones: 6, soundNoise: 0.003 }).recording.channels[
      1 + truth.loudestMicrophone
    ].samples.subarray(0, 5000),
  };
  const others = [filled(0)(loudest), filled(Number.NaN)(loudest), noisy(50, 100)(loudest), shortLived];
  const channels = [...recording.channels, ...others.map((edit) => ({ ...loudest, ...edit }))];
  const result = analyzeChest({ ...recording, channels });
  expect(result.chest.microphone.index).toBe(truth.loudestMicrophone);
  expect(result.chest.microphoneSnrsDb.slice(6, 8)).toEqual([null, null]);
  expect(result.chest.microphoneSnrsDb[9]).toBeGreaterThan(result.chest.microphone.snrDb);
  expectTrueIntervals(result, truth);
});
