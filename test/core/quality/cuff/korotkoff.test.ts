import { describe, expect, it } from "vitest";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { editSpan } from "../../../support/signals/cuff-edits.ts";
import { codesOf, distance, EVERY_SENSOR, judge } from "../../../support/signals/cuff-scoring.ts";

const still = simulateCuff({ seed: 1, sensors: EVERY_SENSOR });

describe("Korotkoff sound", () => {
  const random = createRandom(2);
  const withSound = (span, change) => judge(editSpan(still.recording, "korotkoff", span, change));

  it("gives an auscultatory estimate", () => {
    expect(distance(judge(still.recording).cuff.auscultatory, still.truth)).toBeLessThanOrEqual(4);
  });

  it("tells taps between the beats from the beats", () => {
    const beat = still.truth.beatsSeconds.find((time) => time > 23);
    const result = withSound([beat + 0.45, beat + 0.5], (sound, time) => sound + 0.7 * Math.sin(400 * time));
    expect(result.artifacts).toEqual([
      { detector: "korotkoff-tap", start: expect.closeTo(beat + 0.4, 0), end: expect.closeTo(beat + 0.55, 0) },
    ]);
    expect(result.verdict).toBe("reliable");
  });

  it("finds a burst of noise, which spoils the reading only among the decisive pulses", () => {
    const noise = (sound) => sound + random.normal(0, 0.3);
    expect(withSound([8, 11], noise)).toMatchObject({
      verdict: "reliable",
      artifacts: [{ detector: "korotkoff-noise" }],
    });
    expect(codesOf(withSound([21, 31], noise))).toEqual(["sound-noise"]);
  });

  it("discards a reading that the sounds contradict", () => {
    const { beatsSeconds } = still.truth;
    const early = (sound, since) =>
      beatsSeconds.some((beat) => Math.abs(since + 8.5 - beat - 0.1) < 0.03)
        ? sound + Math.sin(400 * since) / 2
        : sound;
    expect(codesOf(withSound([8.5, 18], early))).toEqual(["sound-mismatch"]);
  });

  it("is not needed: a silent microphone spoils nothing", () => {
    expect(withSound([0, 99], () => random.normal(0, 0.01))).toMatchObject({
      verdict: "reliable",
      cuff: { auscultatory: {} },
    });
  });
});
