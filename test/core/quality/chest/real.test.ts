import { expect, it } from "vitest";
import { analyzeChest } from "../../../../shared/core/quality/chest/analyze.ts";
import { judgeInjected, soundF1, withoutMoved } from "../../../evaluate/chest.evaluate.ts";
import { loadAccelerationSets, loadHeartSounds, loadNoises } from "../../../support/signals/chest-data.ts";
import { accuracyOf, cleanShare } from "../../../support/signals/chest-scoring.ts";
import { describeWithData } from "../../../support/with-data.ts";

describeWithData("real chest recordings", () => {
  it("finds S1 and S2 in cinc2016 with an F1 of 96%, and trusts none that was too noisy to label", () => {
    const judged = loadHeartSounds()
      .filter(({ isHeldOut }) => !isHeldOut)
      .map((item) => ({ ...item, result: analyzeChest(item.recording) }));
    const scored = judged.filter((item) => item.scored);
    expect(soundF1(scored, "s1")).toBeGreaterThanOrEqual(0.96);
    expect(soundF1(scored, "s2")).toBeGreaterThanOrEqual(0.96);
    const verdicts = judged.filter((item) => item.tooNoisyToLabel).map(({ result }) => result.verdict);
    expect(new Set(verdicts)).toEqual(new Set(["unreliable"]));
  });

  it("keeps 80% of the beats of ecg-scg, and 75% with sternum-3axis", () => {
    const judged = loadAccelerationSets().map(({ set, recording }) => ({ set, ...analyzeChest(recording) }));
    expect(cleanShare(judged.flatMap(({ set, beats }) => (set === "ecg-scg" ? beats : [])))).toBeGreaterThan(0.8);
    expect(cleanShare(judged.flatMap(({ beats }) => beats))).toBeGreaterThan(0.75);
  });

  it.each([
    ["of three times the heartbeat's size", { sizes: [3, 3] }, 0.92],
    ["in the ECG too", { sizes: [3, 12], into: ["accel", "ecg"] }, 0.86],
  ])("finds bursts %s over most of the time", (_, injection, least) => {
    const beats = judgeInjected(loadAccelerationSets(), { noise: loadNoises().em, share: 0.6, ...injection }, 1);
    expect(accuracyOf(withoutMoved(beats)).balanced).toBeGreaterThanOrEqual(least);
  });

  it.each([0.2, 0.6])("finds bursts of electrode motion over %d of the time with balanced accuracy of 93%", (share) => {
    const beats = judgeInjected(loadAccelerationSets(), { noise: loadNoises().em, sizes: [3, 12], share }, 1);
    expect(accuracyOf(withoutMoved(beats)).balanced).toBeGreaterThanOrEqual(0.93);
  });
});
