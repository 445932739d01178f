import { expect, it } from "vitest";
import {
  at,
  bad,
  dayOf,
  days,
  eventsOf,
  followPatient,
  only,
  raised,
  rulesOf,
} from "../../../support/triage/histories.ts";

const HIGH = { systolic: 175, diastolic: 115 };
const WITHOUT_HIGH = { rules: { high: { enabled: false } } };

const every = (hours, systolics) => systolics.map((systolic, index) => at(7 + hours * index, { systolic }));

it.each([
  ["twice a day", 12, 1],
  ["daily", 24, 2],
  ["twice a week", 84, 3],
  ["weekly", 168, 7],
])("is one alert, and an early one, for 175/115 %s", (_, hours, day) => {
  const alerts = raised(Array.from({ length: 52 }, (_, index) => at(7 + hours * index, HIGH)));
  expect(alerts).toMatchObject([{ rule: "high", severity: "warning", figures: HIGH }]);
  expect(dayOf(alerts[0])).toBe(day);
});

it.each([
  [[160, 160, 160], ["high"]],
  [[159, 160, 160], []],
  [[150, 155, 178], ["high"]],
  [[120, 178, 120, 178], []],
  [[130, 130, 225], ["severe"]],
  [[190, 190, 190, 190], ["severe"]],
  [
    [170, 185, 170],
    ["severe", "high"],
  ],
])("on daily systolics of %j raises %j", (systolics, rules) => {
  expect(rulesOf(every(24, systolics))).toEqual(rules);
});

it("is met by the diastolic alone, and by severe readings where that rule is off", () => {
  expect(rulesOf([0, 12, 24].map((hours) => at(hours, { systolic: 140, diastolic: 100 })))).toEqual(["high"]);
  expect(rulesOf(every(24, [190, 190, 190]), { rules: { severe: { enabled: false } } })).toEqual(["high"]);
});

it("counts readings minutes apart as one sitting, and discarded ones as none", () => {
  const flurry = Array.from({ length: 8 }, (_, minute) => at(31 + minute / 30, HIGH));
  expect(rulesOf([at(7), at(19), ...flurry, at(43, bad(HIGH)), at(44, bad(HIGH))])).toEqual([]);
});

it("is one alert while the mean hovers at the limit, and a new one after a recovery", () => {
  const hovering = (day) => ({ systolic: 157 + 5 * Math.sin(day) });
  expect(only("high", days(90, hovering))).toHaveLength(1);
  expect(
    only(
      "high",
      days(90, (day) => (day > 30 && day < 40 ? {} : hovering(day))),
    ),
  ).toHaveLength(2);
});

it("warns of each high sitting after a normal one, where one sitting is enough", () => {
  const policy = { rules: { high: { systolicAtLeast: 140, diastolicAtLeast: 90, sittings: 1 } } };
  expect(only("high", every(24, [139, 140, 142, 135, 141]), policy).map(dayOf)).toEqual([1, 4]);
});

it("tells of a rise from a milder sustained-high, in one notification", () => {
  const events = eventsOf(days(40, (day) => ({ systolic: day < 20 ? 142 : 168 })));
  expect(events.filter((event) => event.includes("high"))).toEqual(["sustained-high opened", "high opened"]);
});

it("adds nothing to a stored sustained-high alert that told of the same level", () => {
  const readings = days(30, () => ({ systolic: 168, diastolic: 104 }));
  const before = followPatient(readings.slice(0, 30), { overrides: WITHOUT_HIGH });
  expect(before.told).toEqual([[6, "sustained-high", "opened"]]);
  expect(followPatient(readings.slice(30), { state: before.state }).told).toEqual([]);
});
