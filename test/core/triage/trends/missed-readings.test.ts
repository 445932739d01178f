import { expect, it } from "vitest";
import { DAY_MS, HOUR_MS } from "../../../../shared/core/time/days.ts";
import { advance } from "../../../../shared/core/triage/machine/advance.ts";
import { DEFAULT_POLICY } from "../../../../shared/core/triage/policy.ts";
import { missedReadings } from "../../../../shared/core/triage/rules/missed-readings.ts";
import { contextAfter } from "../../../support/triage/context.ts";
import { at, bad, dayOf, followPatient, only, raised, START } from "../../../support/triage/histories.ts";

const FIXED = { rules: { "missed-readings": { days: 3 } } };

/** Readings whose gaps, in days, repeat the given pattern. */
function withGaps(pattern, count) {
  let day = 0;
  return Array.from({ length: count }, (_, index) => {
    if (index > 0) day += pattern[(index - 1) % pattern.length];
    return at(24 * day + 7);
  });
}

it("is raised once for each silence, at the moment that the policy sets", () => {
  expect(
    raised([at(0), at(71), at(500), at(600)], FIXED).map(({ rule, time }) => [
      rule,
      (Date.parse(time) - START) / HOUR_MS,
    ]),
  ).toEqual([
    ["missed-readings", 143],
    ["missed-readings", 572],
  ]);
});

it.each([
  ["daily", [1], 3],
  ["on most days", [1, 1, 2], 5],
  ["on weekdays", [3, 1, 1, 1, 1], 7],
  ["twice a week", [3, 4], 9],
  ["weekly", [7], 15],
])("lets a patient measure %s, and notices when they stop", (_, pattern, days) => {
  const readings = withGaps(pattern, 30);
  const last = readings.at(-1).time;
  expect(raised(readings, {}, last + 90 * DAY_MS)).toMatchObject([
    { rule: "missed-readings", time: new Date(last + days * DAY_MS).toISOString(), limits: { days } },
  ]);
});

it("takes one holiday for no habit", () => {
  const readings = withGaps([1, 1, 1, 1, 20, 1, 1, 1], 9);
  expect(only("missed-readings", readings, {}, START + 60 * DAY_MS).map(dayOf)).toEqual([7, 30]);
});

it("learns a new habit from two of its gaps", () => {
  expect(only("missed-readings", withGaps([...Array(50).fill(1), ...Array(20).fill(7)], 71))).toHaveLength(2);
});

it("counts discarded readings in the habit", () => {
  const readings = withGaps([1], 20).map((reading, day) => (day % 4 ? { ...reading, ...bad() } : reading));
  expect(only("missed-readings", readings, {}, START + 60 * DAY_MS).map(dayOf)).toEqual([22]);
});

it("returns within 30 days of each resolution while the silence goes on", () => {
  const { told } = followPatient(withGaps([1], 10), { until: START + 80 * DAY_MS, resolveAtOnce: true });
  expect(told).toHaveLength(3);
  for (const index of [1, 2]) expect(told[index][0] - told[index - 1][0]).toBeOneOf([29, 30]);
});

it("keeps as one alert a silence that was raised under a fixed wait", () => {
  const readings = withGaps([7], 10);
  const last = readings.at(-1).time;
  const { state } = followPatient(readings, { overrides: FIXED, until: last + 4 * DAY_MS });
  expect(state.episodes).toMatchObject([{ rule: "missed-readings" }]);
  expect(advance({ ...state, policy: DEFAULT_POLICY }, { type: "tick" }, last + 5 * DAY_MS).journal).toEqual([]);
});

const cuffOn = (days) => days.map((day) => at(24 * day + 7));
const chestOn = (days) =>
  days.map((day) => at(24 * day + 6, { kind: "cardiac", systolic: undefined, diastolic: undefined }));
const range = (from, to, every = 1) => Array.from({ length: (to - from) / every }, (_, index) => from + every * index);

it.each([
  [
    "a cuff abandoned while a patch goes on",
    range(0, 10),
    range(0, 20),
    {},
    [[12, "No blood-pressure reading for 3 days."]],
  ],
  [
    "the same with a fixed wait",
    range(0, 10),
    range(0, 20),
    { days: 2 },
    [[11, "No blood-pressure reading for 2 days."]],
  ],
  ["a patch that stops", range(0, 20), range(0, 10), {}, [[12, "No chest recording for 3 days."]]],
  ["a patch that was tried once", range(0, 40), [2], {}, []],
  ["a weekly recording beside a fixed wait", range(0, 42), range(0, 42, 7), { days: 2 }, []],
  [
    "a holiday from both",
    [...range(0, 10), ...range(20, 30)],
    [...range(0, 10), ...range(21, 30)],
    {},
    [[12, "No reading for 3 days."]],
  ],
])("counts silence for each kind: %s", (_, cuff, chest, limits, expected) => {
  const alerts = only("missed-readings", [...cuffOn(cuff), ...chestOn(chest)], {
    rules: { "missed-readings": limits },
  });
  expect(alerts.map((alert) => [dayOf(alert), alert.summary])).toEqual(expected);
});

it("takes a reading's arrival for the end of a silence, however slow its clock", () => {
  const now = START + 50 * DAY_MS;
  const context = {
    ...contextAfter([...cuffOn(range(0, 40)), at(-5000, { receipt: { deviceId: "cuff", at: now } })]),
    now,
  };
  expect(missedReadings.judge(context, {})).toEqual([]);
});

it("waits from the end of a pause, and gives the whole silence", () => {
  const context = contextAfter(cuffOn(range(0, 10)));
  const paused = { ...context, watchedSince: context.now + 5 * DAY_MS };
  expect(missedReadings.judge({ ...paused, now: context.now + 7 * DAY_MS }, {})).toEqual([]);
  expect(missedReadings.judge({ ...paused, now: context.now + 10 * DAY_MS }, {})).toMatchObject([
    { summary: expect.stringMatching(/^No reading for 10 days\..* pause, 5 days ago/) },
  ]);
});
