import { describe, expect, it } from "vitest";
import { analyzeRecording } from "../../../../shared/core/quality/analyze.ts";
import { findRPeaks } from "../../../../shared/core/quality/ecg/beats/r-peaks.ts";
import { simulateParts } from "../../../support/signals/ecg-traces.ts";

const near = (seconds, within = 5) => expect.closeTo(seconds, -Math.log10(2 * within));
const analyze = (...channels) => analyzeRecording({ kind: "cardiac", channels });
const analyzeParts = (...parts) => analyze(simulateParts(parts));

describe("a long recording", () => {
  it.each([-0.004, 0, 0.004, 0.4])("has each beat once, where one lies %d s from a cut", (seconds) => {
    const { samples, rateHz, truth } = simulateParts([{ seconds: 900, pulse: 60, scatter: 0 }], 1 + seconds);
    expect(findRPeaks(samples, rateHz)).toEqual(truth.map((time) => expect.closeTo(time, 2)));
  });

  it.each([296, 298.5, 299.9])("has one pause where it starts at %d s, across a cut", (start) => {
    const { events } = analyzeParts(
      { seconds: start },
      { seconds: 5, pulse: 12, scatter: 0 },
      { seconds: 895 - start },
    );
    expect(events).toEqual([{ kind: "pause", start: near(start, 1), end: near(start + 5, 1) }]);
  });

  it("has its mean pulse, and not that of a brisk walk which holds most of its beats", () => {
    const { measurements } = analyzeParts({ seconds: 250 }, { seconds: 300, pulse: 140 }, { seconds: 200 });
    expect(measurements.pulse).toEqual(near((450 * 70 + 300 * 140) / 750, 2));
  });

  it("gives the pulse of each minute, and none while the lead is off", () => {
    const channel = simulateParts([
      { seconds: 600, pulse: 60 },
      { seconds: 1200, pulse: 90 },
    ]);
    channel.samples.fill(0, 840 * channel.rateHz, 1260 * channel.rateHz);
    const { chest, verdict, events } = analyze({ ...channel, offsetSeconds: 7 });
    const expected = Array.from({ length: 30 }, (_, minute) =>
      minute >= 14 && minute < 21 ? null : near(minute < 10 ? 60 : 90, 2),
    );
    expect([chest.pulseByMinute, verdict, events]).toEqual([{ start: 7, values: expected }, "reliable", []]);
  });
});

describe("irregular spans", () => {
  it.each([0, 0.12])("mark five minutes of fibrillation in twenty, with P waves of %d mV", (pWaveMv) => {
    const result = analyzeParts(
      { seconds: 400 },
      { seconds: 300, pulse: 95, scatter: 0.35, pWaveMv },
      { seconds: 500 },
    );
    expect(result).toMatchObject({
      rhythm: "irregular",
      irregularSpans: [{ start: near(400, 15), end: near(700, 15) }],
      irregularShare: near(0.25, 0.025),
    });
  });

  it("cover a short recording that fibrillates throughout", () => {
    expect(analyzeParts({ seconds: 20, pulse: 90, scatter: 0.35, pWaveMv: 0 }).irregularShare).toBe(1);
  });

  it.each([
    ["ventricular bigeminy", { isEarly: (beat) => beat % 2 === 1, ventricular: true }],
    ["atrial trigeminy", { isEarly: (beat) => beat % 3 === 1 }],
    [
      "ventricular beats at random",
      { isEarly: (beat, random) => beat % 2 && random.uniform() < 0.6, ventricular: true },
    ],
    ["atrial beats at random", { isEarly: (beat, random) => beat % 2 && random.uniform() < 0.4 }],
  ])("leave out %s, though the rhythm is irregular", (_, ectopy) => {
    expect(analyzeParts({ seconds: 120, ...ectopy })).toMatchObject({
      rhythm: "irregular",
      irregularSpans: [],
      irregularShare: 0,
    });
  });

  it("are not given for a trace that cannot be read", () => {
    const channel = simulateParts([{ seconds: 30 }]);
    expect(analyze({ ...channel, samples: channel.samples.fill(0) })).not.toHaveProperty("irregularSpans");
  });
});

describe("slow and fast events", () => {
  it.each([
    ["slow", 26, 300],
    ["fast", 190, 180],
  ])("give a %s stretch at %d its rate, inside twenty minutes", (kind, pulse, seconds) => {
    const { events } = analyzeParts({ seconds: 500 }, { seconds, pulse }, { seconds: 700 - seconds });
    expect(events).toEqual([{ kind, start: near(500), end: near(500 + seconds), rate: near(pulse, 0.03 * pulse) }]);
  });

  it.each([
    ["slow", 40, 32],
    ["fast", 145, 178],
  ])("part a dangerous 45 s from the milder %s stretch around it", (kind, mild, dangerous) => {
    const { events } = analyzeParts(
      { seconds: 280, pulse: mild },
      { seconds: 45, pulse: dangerous },
      { seconds: 575, pulse: mild },
    );
    expect(events).toEqual([
      { kind, start: near(0), end: near(280), rate: near(mild, 2) },
      { kind, start: events[0].end, end: near(325), rate: near(dangerous, 2) },
      { kind, start: events[1].end, end: near(900), rate: near(mild, 2) },
    ]);
  });
});

describe("of several leads", () => {
  const lead = (name, motion, parts = [{ seconds: 60 }]) => ({
    ...simulateParts(parts, 0.5, { motion, motionMv: 1 }),
    name,
  });

  it("the cleanest is used, though the first could be trusted", () => {
    const noisy = lead("I", [{ start: 10, end: 25 }]);
    expect(analyze(noisy).trust.pulse).toBe("reliable");
    expect(analyze(noisy, lead("II", []))).toMatchObject({ artifacts: [], chest: { lead: "II" } });
  });

  it("the first is used where they are as good", () => {
    expect(analyze(lead("I", [{ start: 10, end: 11 }]), lead("II", [])).chest.lead).toBe("I");
  });

  it("a worse one still shows a pause that the best could not see", () => {
    const parts = [{ seconds: 40 }, { seconds: 5, pulse: 12, scatter: 0 }, { seconds: 15 }];
    const { chest, events } = analyze(
      lead("I", [{ start: 0, end: 30 }], parts),
      lead("II", [{ start: 38, end: 47 }], parts),
    );
    expect([chest.lead, events]).toMatchObject(["II", [{ kind: "pause" }]]);
  });
});
