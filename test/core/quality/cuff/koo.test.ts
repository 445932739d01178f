import { describe, expect, it } from "vitest";
import { mean } from "../../../../shared/core/signal/statistics.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { detectorsOf, editChannel } from "../../../support/signals/cuff-edits.ts";
import { distance, EVERY_SENSOR, judge, peakRemoved } from "../../../support/signals/cuff-scoring.ts";

const still = simulateCuff({ seed: 1, sensors: EVERY_SENSOR });

describe("Koo", () => {
  const rides = [1, 2, 3, 4].map((seed) => simulateCuff({ seed, task: "vehicle", sensors: ["accelerometer"] }));

  it("removes 70% of a vehicle's peak, saves the reading and marks it as corrected", () => {
    expect(mean(rides.map((ride) => peakRemoved(ride, true)))).toBeGreaterThan(0.7);
    for (const { recording, truth } of rides) {
      const result = judge(recording);
      expect(result).toMatchObject({
        verdict: "reliable",
        reasons: [{ code: "motion-corrected" }],
        cuff: { corrected: true },
      });
      expect(distance(result.measurements, truth)).toBeLessThanOrEqual(7);
      expect(detectorsOf(result)).toContain("koo");
      expect(result.cuff.correction.rippleRatio).toBeLessThan(0.3);
      expect(result.cuff.correction.correlation).toBeGreaterThan(0.9);
      expect(judge(recording, { motionCorrection: "off" }).verdict).toBe("unreliable");
    }
  });

  it("finds the gains of a cuff whose sensor is upside down and out of step", () => {
    const shake = (time) => 0.1 * Math.sin(11 * time) + 0.07 * Math.sin(17.3 * time);
    const { recording } = simulateCuff({ seed: 1 });
    const [cuff] = editChannel(recording, "cuff", (mmHg, time) => mmHg - 30 * shake(time - 0.05)).channels;
    const axis = {
      ...cuff,
      type: "accel-z",
      unit: "g",
      samples: cuff.samples.map((_, index) => 1 + shake(index / cuff.rateHz)),
    };
    const { gains, delaySeconds } = judge({ ...recording, channels: [cuff, axis] }).cuff.correction;
    expect([gains.positive / 100, gains.negative / 100, 10 * delaySeconds]).toEqual(
      [-0.3, -0.3, 0.5].map((value) => expect.closeTo(value, 1)),
    );
  });

  it("uses the paper's gains when chosen by name", () => {
    expect(judge(rides[0].recording, { method: "koo" }).cuff.correction).toMatchObject({
      fitted: false,
      gains: { positive: 12.6, negative: 15 },
      cutoffsHz: { positive: 6, negative: 3 },
    });
  });

  it("leaves a still patient alone", () => {
    expect(judge(still.recording)).toMatchObject({ reasons: [], cuff: { corrected: false } });
  });
});
