import { describe, expect, it } from "vitest";
import { analyzeEcg } from "../../../../../shared/core/quality/ecg/analyze.ts";
import { lowPass } from "../../../../../shared/core/signal/filter.ts";
import { simulateChest } from "../../../../../shared/simulate/chest/chest.ts";
import { beatTimes, during, ecgTrace } from "../../../../support/signals/ecg-traces.ts";

function simulate(episodes, options = {}) {
  const simulation = { seed: 3, durationSeconds: 60, rateHz: 250, microphones: 0, axes: 0, episodes, ...options };
  return simulateChest(simulation).recording.channels[0];
}

const kindsIn = (channel) => analyzeEcg(channel).events.map(({ kind }) => kind);
const change = ({ samples, ...channel }, edit) => ({
  ...channel,
  samples: samples.map((sample, index) => edit(sample, index / channel.rateHz)),
});

describe("an episode is marked where it lies", () => {
  it.each([
    ["pause", 20, 24],
    ["pause", 15, 45],
    ["pause", 8, 60],
    ["pause", 0, 10],
    ["slow", 20, 32],
    ["slow", 0, 60],
    ["fast", 20, 30],
    ["fast", 0, 60],
    ["ventricular-run", 20, 21.6],
    ["ventricular-run", 20, 23, 120],
    ["ventricular-run", 20, 26, 220],
    ["ventricular-run", 8, 60, 150],
    ["ventricular-run", 0, 60],
    ["fibrillation", 20, 26],
    ["fibrillation", 10, 60, 420],
    ["fibrillation", 0, 60],
  ])("%s from %d to %d s", (kind, start, end, pulse) => {
    const { events } = analyzeEcg(simulate([{ kind, start, end, pulse }]));
    const near = (seconds) => expect.closeTo(seconds, -0.8);
    expect(events).toMatchObject([{ kind, start: near(start), end: near(end) }]);
  });

  it.each([
    ["upside down and in other units", (sample) => 2000 - 400 * sample],
    ["under hum", (sample, seconds) => sample + 0.2 * Math.sin(100 * Math.PI * seconds)],
    ["in coarse steps", (sample) => Math.round(10 * sample)],
  ])("in a trace that is %s", (_, edit) => {
    const episodes = [
      { kind: "pause", start: 10, end: 15 },
      { kind: "ventricular-run", start: 25, end: 28 },
      { kind: "fibrillation", start: 48, end: 60 },
    ];
    expect(kindsIn(change(simulate(episodes), edit))).toEqual(episodes.map(({ kind }) => kind));
  });

  it("where a pacemaker's spikes go on and capture nothing", () => {
    const paced = ecgTrace({ paced: true, rPeaksSeconds: beatTimes().filter((time) => time < 20 || time > 26) });
    for (const time of beatTimes().filter((time) => time >= 20 && time <= 26))
      paced.samples[Math.round(500 * time)] += 3;
    expect(kindsIn(paced)).toEqual(["pause"]);
  });

  it("in a recording of bigeminy that is mostly a pause", () => {
    expect(kindsIn(simulate([{ kind: "pause", start: 12, end: 60 }], { ectopicEvery: 2 }))).toEqual(["pause"]);
  });

  it("on the recording's own clock", () => {
    const { events } = analyzeEcg({ ...simulate([{ kind: "pause", start: 20, end: 30 }]), offsetSeconds: 100 });
    expect(events).toMatchObject([{ start: expect.closeTo(120, -0.4) }]);
  });
});

it.each([
  [2.9, []],
  [3.1, ["pause"]],
])("makes of %d s between two beats the events %j", (seconds, kinds) => {
  expect(kindsIn(ecgTrace({ rPeaksSeconds: beatTimes((beat) => (beat === 20 ? seconds : 0.8)) }))).toEqual(kinds);
});

describe("no event is made of", () => {
  it.each([
    ["a pulse of 48", { pulse: 48 }],
    ["a pulse of 120", { pulse: 120 }],
    ["atrial fibrillation", { rhythm: "irregular", pulse: 85 }],
    ["bigeminy", { ectopicEvery: 2 }],
    ["three ventricular beats", { episodes: [{ kind: "ventricular-run", start: 20, end: 20.8 }] }],
    ["a lead that came off with a jolt", { episodes: [{ kind: "lead-off", start: 20, end: 40 }] }],
  ])("%s", (_, options) => {
    expect(kindsIn(simulate([], options))).toEqual([]);
  });

  it.each([
    ["a dead line", during(20, 30, () => 0)],
    ["an amplifier at its limit", during(20, 30, () => 5)],
    ["missing samples", during(20, 30, () => Number.NaN)],
    [
      "a small jolt that dies away",
      (sample, at) => (at > 20 ? 2 * Math.exp(-4 * (at - 20)) + 0.02 * Math.sin(700 * at) : sample),
    ],
    ["hum in place of the ECG", (sample, at) => (at > 20 ? 0.5 * Math.sin(100 * Math.PI * at) : sample)],
    ["beats that shrink to a fifth", during(20, 30, (sample) => sample / 5)],
    ["a tremor over the beats", (sample, at) => sample + (at > 15 && at < 30 ? 0.4 * Math.sin(10 * Math.PI * at) : 0)],
  ])("%s", (_, edit) => {
    expect(kindsIn(ecgTrace({ change: edit }))).toEqual([]);
  });

  it("gaps over five beats in a row", () => {
    const hidden = beatTimes().slice(20, 25);
    const edit = (sample, at) => (hidden.some((time) => Math.abs(at - time) < 0.06) ? Number.NaN : sample);
    expect(kindsIn(ecgTrace({ change: edit }))).toEqual([]);
  });

  it("a tugged electrode, or a paced rhythm of 110", () => {
    expect(kindsIn(ecgTrace({ motion: [{ start: 10, end: 30 }], motionMv: 1 }))).toEqual([]);
    expect(kindsIn(ecgTrace({ paced: true, rPeaksSeconds: beatTimes(() => 60 / 110) }))).toEqual([]);
  });
});

it("takes small, wide beats among the patient's own for no pause", () => {
  const isWide = (time) => time > 20 && time < 26;
  const own = ecgTrace({ rPeaksSeconds: beatTimes().filter((time) => !isWide(time)) });
  const rPeaksSeconds = beatTimes().filter(isWide);
  const wide = ecgTrace({ rPeaksSeconds, ectopicBeats: [...rPeaksSeconds.keys()], noiseMv: 0, wanderMv: 0 });
  const blunt = lowPass(wide.samples, wide.rateHz, 8);
  expect(kindsIn({ ...own, samples: own.samples.map((sample, at) => sample + 0.36 * blunt[at]) })).toEqual([]);
});
