import { beforeAll, expect, it } from "vitest";
import {
  distance,
  isKept,
  judge,
  loadLaterCuffs,
  loadRealCuffs,
  poolSamples,
  pressureErrors,
  shareOf,
  simulateFibrillation,
} from "../../../support/signals/cuff-scoring.ts";
import { judgeInjected, judgeSqueezed, judgeTremor, prepareTrials } from "../../../support/signals/cuff-trials.ts";
import { describeWithData } from "../../../support/with-data.ts";

describeWithData("real cuffs", () => {
  let judged;
  let trials;
  beforeAll(() => {
    judged = loadRealCuffs().map((cuff) => ({ ...cuff, result: judge(cuff.recording) }));
    trials = prepareTrials(judged);
  });
  const inSet = (name) => judged.filter(({ set }) => set === name);

  it("are kept, 85 in 100 of each source, and none is called irregular", () => {
    for (const set of new Set(judged.map(({ set }) => set))) {
      expect(shareOf(inSet(set), ({ result }) => isKept(result))).toBeGreaterThanOrEqual(0.85);
    }
    expect(judged.filter(({ result }) => result.rhythm === "irregular")).toEqual([]);
  });

  it("agree with their references", () => {
    for (const { mean, deviation } of Object.values(pressureErrors(inSet("msc-20-ref")))) {
      expect(Math.abs(mean)).toBeLessThanOrEqual(5);
      expect(deviation).toBeLessThanOrEqual(8);
    }
    for (const { deviation } of Object.values(pressureErrors(inSet("tonometer-deflation"))))
      expect(deviation).toBeLessThanOrEqual(5);
    const withPulse = judged.filter(({ reference }) => reference.pulse);
    expect(
      shareOf(withPulse, ({ result, reference }) => Math.abs(result.measurements.pulse - reference.pulse) <= 3),
    ).toBeGreaterThanOrEqual(0.9);
  });

  it("have injected disturbances found, and seldom give a wrong number", () => {
    const { fused } = judgeInjected(trials, { seed: 7, rounds: 1 });
    const { sensitivity, specificity } = poolSamples(fused);
    expect(sensitivity).toBeGreaterThanOrEqual(0.9);
    expect(specificity).toBeGreaterThanOrEqual(0.95);
    expect(shareOf(fused, ({ wrong }) => wrong)).toBeLessThanOrEqual(0.02);
    expect(shareOf(fused, ({ kept }) => kept)).toBeGreaterThanOrEqual(0.4);
  });

  it("from the later monitors are kept when clean", () => {
    const clean = loadLaterCuffs().filter(({ disturbed, heldOut }) => !disturbed && !heldOut);
    expect(shareOf(clean, ({ recording }) => isKept(judge(recording)))).toBeGreaterThanOrEqual(0.9);
  });

  it("are kept through a tremor, and read as without it", () => {
    const cases = [0.25, 1].flatMap((tremorMmHg) => judgeTremor(trials, { seed: 7, tremorMmHg }));
    expect(shareOf(cases, ({ kept }) => kept)).toBeGreaterThanOrEqual(0.8);
    expect(cases.filter(({ wrong, wrongPulse }) => wrong || wrongPulse).map(({ name }) => name)).toEqual([]);
  });

  it("tell a fooled monitor from a right one after a squeeze", () => {
    const cases = judgeSqueezed(trials, { seed: 7, rounds: 2, earlier: 10 });
    expect(shareOf(cases, ({ right }) => right)).toBeGreaterThanOrEqual(0.6);
    expect(shareOf(cases, ({ fooled }) => fooled)).toBeLessThanOrEqual(0.1);
  });

  it("give no wrong number when they start too low or stop too soon", () => {
    const wrong = judged.flatMap(({ name, recording, result }) => {
      const [cuff] = recording.channels;
      const { start, end } = result.cuff.phase;
      const cuts = [0.3, 0.45, 0.6, 0.75, 0.9].map((share) =>
        Math.round((start + share * (end - start)) * cuff.rateHz),
      );
      return cuts
        .flatMap((cut) => [cuff.samples.subarray(0, cut), cuff.samples.subarray(cut)])
        .map((samples) => judge({ ...recording, channels: [{ ...cuff, samples }] }))
        .filter((cut) => isKept(result) && isKept(cut) && distance(cut.measurements, result.measurements) > 8)
        .map(({ measurements, cuff }) => ({ name, measurements, whole: result.measurements, phase: cuff.phase }));
    });
    expect(wrong).toEqual([]);
  });
});

describeWithData("real intervals of atrial fibrillation", () => {
  it.each(["201", "203"])("from record %s are kept and flagged", (record) => {
    const results = Array.from(simulateFibrillation(record, 15), ({ recording }) => judge(recording));
    expect(shareOf(results, isKept)).toBeGreaterThanOrEqual(0.8);
    expect(shareOf(results, ({ rhythm }) => rhythm === "irregular")).toBeGreaterThanOrEqual(0.7);
  });
});
