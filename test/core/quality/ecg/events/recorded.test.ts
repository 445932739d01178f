import { expect, it } from "vitest";
import { analyzeChest } from "../../../../../shared/core/quality/chest/analyze.ts";
import { answersAlarm, hasUrgentEvent, withEvents } from "../../../../evaluate/events.evaluate.ts";
import { loadHomeEcgs } from "../../../../support/signals/ecg-data.ts";
import { cutEcg, loadAlarms, loadTachyarrhythmias } from "../../../../support/signals/event-data.ts";
import { isHeldOut } from "../../../../support/signals/held-out.ts";
import { describeWithData } from "../../../../support/with-data.ts";

const isForTuning = (name) => !isHeldOut(name);
const shareOf = (records, holds) => records.filter(holds).length / records.length;

describeWithData("events in real ECGs", () => {
  it("answer most true alarms of cinc2015, and few false ones", () => {
    const alarms = withEvents(loadAlarms(isForTuning));
    const [real, spurious] = [true, false].map((truth) => alarms.filter(({ isTrue }) => isTrue === truth));
    expect(shareOf(real, answersAlarm)).toBeGreaterThanOrEqual(0.85);
    expect(shareOf(spurious, answersAlarm)).toBeLessThanOrEqual(0.2);
  });

  it("are found in each cudb record", () => {
    expect(withEvents(loadTachyarrhythmias(isForTuning)).map(hasUrgentEvent)).toEqual(Array(8).fill(true));
  });

  it("are seldom urgent in a noisy recording from home", () => {
    const noisy = loadHomeEcgs(isForTuning).filter(({ label }) => label === "noisy");
    expect(shareOf(withEvents(noisy), hasUrgentEvent)).toBeLessThanOrEqual(0.05);
  });

  it("keep a recording that ends in fibrillation from being called reliable", () => {
    const { samples, rateHz } = cutEcg(loadTachyarrhythmias((name) => name === "cu11")[0], 268, 388);
    const result = analyzeChest({ kind: "cardiac", channels: [{ type: "ecg", unit: "mV", rateHz, samples }] });
    expect(result).toMatchObject({ verdict: "unreliable", rhythm: "unknown" });
    expect(result.events.at(-1)).toMatchObject({ kind: "fibrillation", end: expect.closeTo(120, -0.5) });
  });
});
