import { describe, expect, it } from "vitest";
import { analyzeEcg } from "../../../../shared/core/quality/ecg/analyze.ts";
import { designButterworth } from "../../../../shared/core/signal/filter.ts";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { beatTimes, during, ecgTrace } from "../../../support/signals/ecg-traces.ts";

const CYCLE_SECONDS = 0.857;
const TIMES = beatTimes((_, random) => random.normal(CYCLE_SECONDS, 0.005));
const everySecond = (times) => times.filter((_, beat) => beat % 2 === 0);

const trusted = (pulse) => ({
  pulse: expect.closeTo(pulse, 0),
  rhythm: "regular",
  trust: { pulse: "reliable", rhythm: "reliable" },
});

/** Adds a Gaussian wave at each time. */
function addWaves({ samples, rateHz }, times, widthSeconds, heightMv) {
  for (const time of times) {
    const last = Math.min(samples.length - 1, (time + 5 * widthSeconds) * rateHz);
    for (let at = Math.max(0, Math.ceil((time - 5 * widthSeconds) * rateHz)); at <= last; at++) {
      samples[at] += heightMv * Math.exp(-0.5 * ((at / rateHz - time) / widthSeconds) ** 2);
    }
  }
}

/** Adds a 2 ms pacing pulse at each time, as a recorder with a 40 Hz filter, or with none, would show it. */
function addPacingSpikes({ samples, rateHz }, times, heightMv, isFiltered) {
  const [{ b0, b1, b2, a1, a2 }] = designButterworth("lowpass", 2, 40, rateHz);
  const response = [b0, b1 - a1 * b0];
  for (let at = 2; at < 0.1 * rateHz; at++)
    response.push((at === 2 ? b2 : 0) - a1 * response[at - 1] - a2 * response[at - 2]);
  for (const time of times) {
    for (const [at, gain] of (isFiltered ? response : [1]).entries()) {
      samples[Math.round(time * rateHz) + at] += gain * heightMv * 0.002 * rateHz;
    }
  }
}

const wideBeats = (rPeaksSeconds, rateHz) =>
  ecgTrace({ rateHz, rPeaksSeconds, ectopicBeats: [...rPeaksSeconds.keys()] });
const before = (seconds) => TIMES.map((time) => time - seconds);

describe.each([
  [250, 5, true],
  [300, -3, false],
  [500, -8, true],
  [1000, 4, false],
])("a pacemaker, at %d Hz with spikes of %d mV (filtered: %s)", (rateHz, heightMv, isFiltered) => {
  it("is counted once a beat when it paces both chambers", () => {
    const trace = wideBeats(TIMES, rateHz);
    addPacingSpikes(trace, [...before(0.27), ...before(0.07)], heightMv, isFiltered);
    expect(analyzeEcg(trace)).toMatchObject(trusted(70));
  });

  it("is counted once a beat when it paces the atria alone", () => {
    const trace = ecgTrace({ rateHz, rPeaksSeconds: TIMES });
    addPacingSpikes(trace, before(0.32), heightMv, isFiltered);
    expect(analyzeEcg(trace)).toMatchObject(trusted(70));
  });

  it("gives the heart's pulse when every second spike fails to capture", () => {
    const trace = wideBeats(everySecond(TIMES), rateHz);
    addPacingSpikes(trace, before(0.07), heightMv, isFiltered);
    expect(analyzeEcg(trace)).toMatchObject(trusted(35));
  });

  it("counts no P wave that follows a spike which failed, and marks the pause", () => {
    const isLost = (time) => time > 20 && time < 27;
    const trace = wideBeats(
      TIMES.filter((time) => !isLost(time)),
      rateHz,
    );
    addWaves(trace, TIMES.filter(isLost), 0.025, 0.15);
    addPacingSpikes(trace, before(0.07), heightMv, isFiltered);
    const { beats, events } = analyzeEcg(trace);
    expect(beats.filter(({ time }) => time > 20.2 && time < 26.8)).toEqual([]);
    expect(events.map(({ kind }) => kind)).toContain("pause");
  });

  it("gives no pulse when none captures", () => {
    const trace = wideBeats([], rateHz);
    addPacingSpikes(trace, TIMES, heightMv, isFiltered);
    const { pulse, trust } = analyzeEcg(trace);
    expect([pulse, trust.pulse]).toEqual([undefined, "unreliable"]);
  });
});

describe.each([
  ["narrow", 0.25, 0.018, 250],
  ["narrow", 0.15, 0.018, 500],
  ["wide", 0.25, 0.025, 500],
  ["wide", 0.3, 0.03, 300],
])("heart block, with %s complexes and P waves of %d mV (%d s, at %d Hz)", (shape, heightMv, widthSeconds, rateHz) => {
  function analyzeConducted(isConducted) {
    const rPeaksSeconds = TIMES.filter(isConducted);
    const ectopicBeats = shape === "wide" ? [...rPeaksSeconds.keys()] : [];
    const trace = ecgTrace({ rateHz, rPeaksSeconds, ectopicBeats, pWaveMv: 0 });
    addWaves(trace, before(0.16), widthSeconds, heightMv);
    return { ...analyzeEcg(trace), conducted: rPeaksSeconds.length };
  }

  it.each([27, 40])("is a pause when the ventricles stand still from 20 to %d s", (end) => {
    const { beats, events, conducted } = analyzeConducted((time) => time < 20 || time > end);
    expect(events).toMatchObject([{ kind: "pause" }]);
    expect(beats).toHaveLength(conducted);
  });

  it.each([2, 3])("gives the ventricles' pulse when one P wave in %d is conducted", (ratio) => {
    expect(analyzeConducted((_, beat) => beat % ratio === 0).pulse).toBeCloseTo(70 / ratio, 0);
  });
});

it.each([
  ["narrow", []],
  ["wide", [...TIMES.keys()]],
])("takes no %s beats for P waves when they shrink to a quarter", (_, ectopicBeats) => {
  const change = during(20, 28, (sample) => sample / 4);
  const { beats, events } = analyzeEcg(ecgTrace({ rPeaksSeconds: TIMES, ectopicBeats, wanderMv: 0, change }));
  expect([beats.length, events]).toEqual([TIMES.length, []]);
});

describe("two waves of one beat", () => {
  it.each([
    [0.02, 0.03, 0.26],
    [0.024, 0.034, 0.36],
    [0.014, 0.022, 0.3],
  ])("counts once a QRS %d s wide, and a peaked T wave %d s wide that comes %d s later", (qrs, tWave, delay) => {
    const trace = ecgTrace({ rPeaksSeconds: [] });
    addWaves(trace, TIMES, qrs, 1);
    addWaves(trace, before(-delay), tWave, 1.1);
    expect(analyzeEcg(trace)).toMatchObject(trusted(70));
  });

  it("keeps every beat of a fast rhythm whose complexes alternate in size and have no T wave", () => {
    const [trace, times] = [ecgTrace({ rPeaksSeconds: [] }), beatTimes(() => 0.4)];
    addWaves(trace, times, 0.01, 0.7);
    addWaves(trace, everySecond(times), 0.01, 0.3);
    expect(analyzeEcg(trace)).toMatchObject(trusted(150));
  });

  it("keeps a very narrow R wave, which is no spike", () => {
    const trace = ecgTrace({ rateHz: 250, rPeaksSeconds: [] });
    addWaves(trace, TIMES, 0.006, 1);
    addWaves(trace, before(-0.25), 0.04, 0.2);
    expect(analyzeEcg(trace)).toMatchObject(trusted(70));
  });
});

it.each([0.2, 0.1])("counts in bigeminy the normal beats of %d the ventricular ones' size", (size) => {
  const times = beatTimes((beat) => (beat % 2 ? 1.1 : 0.5));
  const large = times.filter((_, beat) => beat % 2);
  const { samples } = ecgTrace({ rPeaksSeconds: large, ectopicBeats: [...large.keys()], noiseMv: 0, wanderMv: 0 });
  const change = (sample, seconds) => sample + samples[Math.round(seconds * 500)] / 1.3 / size;
  expect(analyzeEcg(ecgTrace({ rPeaksSeconds: everySecond(times), change })).pulse).toBeCloseTo(75, -0.7);
});

it("keeps a notched complex, though it is as sharp as a spike", () => {
  const trace = ecgTrace({ rPeaksSeconds: [] });
  for (const [delay, width, height] of [
    [0, 0.004, 0.5],
    [0.01, 0.003, -0.4],
    [0.02, 0.006, 0.3],
    [0.01, 0.025, 0.1],
    [0.29, 0.04, 0.4],
  ])
    addWaves(trace, before(-delay), width, height);
  expect(analyzeEcg(trace)).toMatchObject(trusted(70));
});

describe.each([128, 250, 1000])("a faulty recorder at %d Hz", (rateHz) => {
  /** In whole microvolts, with `count` stretches overwritten by `fill(lastSample)`. */
  function overwrite(count, length, fill, offset = 0) {
    const trace = ecgTrace({ rateHz, rPeaksSeconds: TIMES, change: (sample) => Math.round(1000 * sample + offset) });
    const random = createRandom(rateHz);
    for (let fault = 0; fault < count; fault++) {
      const first = Math.round(random.uniform(1, 39) * rateHz);
      trace.samples.fill(fill(trace.samples[first - 1]), first, first + Math.round(length));
    }
    return trace;
  }

  it("loses no beat to single full-scale samples", () => {
    const analysis = analyzeEcg(overwrite(12, 1, () => -32768));
    expect(analysis).toMatchObject(trusted(70));
    expect(analysis.beats).toHaveLength(TIMES.length);
  });

  it.each([
    ["runs of full-scale samples", 6, () => 32767, 0],
    ["packets written as zeros", 0.56 * rateHz, () => 0, 0],
    ["short packets written as zeros, far from the baseline", 0.1 * rateHz, () => 0, 8000],
    ["packets filled with the last sample", 0.4 * rateHz, (last) => last, 0],
  ])("gives the true pulse despite %s", (_, length, fill, offset) => {
    expect(analyzeEcg(overwrite(7, length, fill, offset))).toMatchObject(trusted(70));
  });

  it.each([Number.NaN, 0])("gives no pulse where %d covers every second beat", (value) => {
    const trace = ecgTrace({ rateHz, rPeaksSeconds: TIMES });
    for (const time of everySecond(TIMES)) trace.samples.fill(value, (time - 0.05) * rateHz, (time + 0.05) * rateHz);
    const { pulse, trust } = analyzeEcg(trace);
    expect([pulse, trust.pulse]).toEqual([undefined, "unreliable"]);
  });

  it.each([
    ["noiseless", { noiseMv: 0, wanderMv: 0, change: (sample) => Math.round(1000 * sample) }],
    ["coarse", { noiseMv: 0.004, change: (sample) => Math.round(40 * sample) }],
  ])("finds no lost packet where a %s trace rests between beats", (_, options) => {
    const analysis = analyzeEcg(ecgTrace({ rateHz, rPeaksSeconds: TIMES, ...options }));
    expect(analysis).toMatchObject({ ...trusted(70), artifacts: [] });
  });
});

describe("moving electrodes", () => {
  const hiss = createRandom(2);

  it("takes spikes between steady beats for artifacts, and not for ectopic beats", () => {
    const trace = ecgTrace({ rPeaksSeconds: TIMES });
    const spikes = [5, 11, 18, 24, 30, 37].map((beat, spike) => TIMES[beat] + 0.3 + 0.05 * spike);
    for (const [spike, time] of spikes.entries())
      addWaves(trace, [time], 0.007 + 0.003 * spike, spike % 2 ? 1.6 : -1.4);
    const analysis = analyzeEcg(trace);
    expect(analysis).toMatchObject(trusted(70));
    expect(analysis.beats.filter(({ ectopic }) => ectopic)).toEqual([]);
  });

  it.each([
    ["snaps from limit to limit", (_, seconds) => (Math.sin(3.9 * seconds + Math.sin(seconds)) > 0 ? 5 : -5)],
    ["drifts up and is reset", (sample, seconds) => 0.2 * sample + 4 * ((seconds / 1.6) % 1)],
    ["is on for only six seconds", during(6, 40, () => hiss.normal(0, 0.01))],
  ])("does not trust the pulse of a loose lead that %s", (_, change) => {
    const { trust, quality, doubt } = analyzeEcg(ecgTrace({ rPeaksSeconds: TIMES, change }));
    expect(trust).toEqual({ pulse: "unreliable", rhythm: "unreliable" });
    expect(quality).toBeLessThan(0.5);
    expect(doubt.advice).toMatch(/electrodes/);
  });
});

describe("trust", () => {
  const atPulse = (pulse) => beatTimes((_, random) => (60 / pulse) * random.normal(1, 0.003));

  it.each([
    ["a pulse of 28", { rPeaksSeconds: atPulse(28) }],
    ["a pulse of 200", { rPeaksSeconds: atPulse(200) }],
    ["a T wave three times as tall as R", { tWaveMv: 3 }],
    ["a baseline that wanders by three times the R wave", { wanderMv: 3 }],
    ["paced beats", { paced: true }],
    ["motion over a quarter of the time", { motion: [{ start: 10, end: 20 }] }],
  ])("is given to %s", (_, options) => {
    expect(analyzeEcg(ecgTrace(options)).trust).toEqual({ pulse: "reliable", rhythm: "reliable" });
  });

  it("is given to the pulse of five clean seconds, whose rhythm is unverified", () => {
    expect(analyzeEcg(ecgTrace({ durationSeconds: 5 })).trust).toEqual({ pulse: "reliable", rhythm: "unverified" });
  });

  it("is withheld from a mostly spoiled trace, which still gives its pulse", () => {
    const { pulse, trust, doubt, reason } = analyzeEcg(ecgTrace({ motion: [{ start: 8, end: 40 }] }));
    expect([Math.round(pulse / 5), trust.pulse, doubt.code, reason]).toEqual([
      15,
      "unreliable",
      "ecg-noise",
      undefined,
    ]);
  });

  it("counts every beat of atrial bigeminy in the pulse", () => {
    const { pulse } = analyzeEcg(ecgTrace({ rPeaksSeconds: beatTimes((beat) => (beat % 2 ? 1.22 : 0.38)) }));
    expect(Math.abs(pulse - 75)).toBeLessThan(2);
  });
});
