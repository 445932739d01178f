import * as fc from "fast-check";
import { expect, it } from "vitest";
import { DAY_MS, isoDate, localDay, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { trustTime } from "../../../shared/core/time/device-clock.ts";
import { advance } from "../../../shared/core/triage/machine/advance.ts";
import { DEFAULT_POLICY as policy } from "../../../shared/core/triage/policy.ts";
import { describeBaselines } from "../../../shared/core/triage/rules/baselines.ts";
import { simulateCohortPatient } from "../../../shared/simulate/cohort.ts";
import { startPatient } from "../../support/triage/histories.ts";

const asReading = ({ patient: _name, ...values }) => ({
  ...values,
  id: String(values.time),
  revision: 1,
  kind: "blood-pressure",
  day: Math.floor(values.time / DAY_MS),
});

const cohort = simulateCohortPatient({ seed: 5, days: 150, stepMmHg: 15 });
const crowdedDay = Array.from({ length: 40 }, (_, at) => ({
  ...cohort[at],
  time: cohort[200].time + (at + 1) * MINUTE_MS,
}));
const readings = [...cohort, ...crowdedDay].map(asReading);
const now = cohort.at(-1).time;
const takeIn = (state, reading) => advance(state, { type: "reading", reading, receivedAt: now }, now);

function stateAfter(arrivals) {
  return arrivals.reduce((state, reading) => takeIn(state, reading).state, startPatient({}, now));
}

const baselinesAfter = (arrivals) => describeBaselines({ ...stateAfter(arrivals), now, policy });

it("keeps the same history and baseline for late, repeated and shuffled readings", () => {
  const orderly = stateAfter(readings);
  expect(baselinesAfter(readings).bloodPressure).toMatchObject({
    status: "established",
    from: expect.stringMatching(/^2025-0(2-2|3-0)/),
  });
  const arrivals = [...readings, ...readings.filter((_, at) => at % 3 === 0)];
  fc.assert(
    fc.property(fc.shuffledSubarray(arrivals, { minLength: arrivals.length }), (shuffled) => {
      expect(stateAfter(shuffled).history).toEqual(orderly.history);
    }),
    { numRuns: 8, seed: 1 },
  );
});

it("learns nothing from discarded readings or flagged clocks", () => {
  const wild = readings.slice(-30).map((reading, at) => ({
    ...reading,
    id: `wild ${at}`,
    systolic: 170,
    ...(at % 2 ? { verdict: "unreliable" } : { clock: "implausible" }),
  }));
  expect(baselinesAfter([...readings, ...wild])).toEqual(baselinesAfter(readings));
});

it("goes by the latest revision, even where its time has moved", () => {
  const first = readings.slice(0, 50);
  const original = first.findLast(({ verdict }) => verdict === "reliable");
  const revised = {
    ...asReading({ ...original, time: original.time - 9 * DAY_MS + 1, systolic: 150 }),
    id: original.id,
    revision: 2,
  };
  expect(stateAfter([...first, revised]).history).toEqual(
    stateAfter([...first.filter((one) => one !== original), revised]).history,
  );
});

it("changes nothing that it is given", () => {
  const state = stateAfter(readings);
  const before = structuredClone(state);
  const reading = asReading({ ...cohort[0], time: now + 1, systolic: 200, verdict: "reliable" });
  expect(takeIn(state, reading).journal.map(({ standing }) => standing)).toContainEqual(
    expect.objectContaining({ rule: "severe" }),
  );
  expect(state).toEqual(before);
});

it.each([
  ["2026-04-04T13:30:00Z", "Australia/Sydney", "2026-04-05"],
  ["2026-04-05T13:30:00Z", "Australia/Sydney", "2026-04-05"],
  ["2026-03-08T04:30:00Z", "America/New_York", "2026-03-07"],
  ["2026-03-09T04:30:00Z", "America/New_York", "2026-03-09"],
])("puts %s in %s on %s, across a change of the clocks", (time, timeZone, date) => {
  expect(isoDate(localDay(Date.parse(time), timeZone))).toBe(date);
});

it.each([
  ["2026-06-01T21:55:00+10:00", { time: "2026-06-01T11:55:00.000Z" }],
  ["2026-06-01T13:00:00Z", { clock: "implausible" }],
  ["2000-01-01T00:00:00Z", { clock: "implausible" }],
  [undefined, { clock: "missing" }],
])("judges a device time of %s", (recordedAt, expected) => {
  const time = "2026-06-01T12:00:00.000Z";
  expect(trustTime(recordedAt, time)).toEqual({ time, ...expected });
});
