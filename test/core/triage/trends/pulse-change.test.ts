import { expect, it } from "vitest";
import { dayOf, days, raised } from "../../../support/triage/histories.ts";

const changes = (readings) => raised(readings).map((alert) => [alert.rule, dayOf(alert), alert.figures.direction]);

it.each([
  [78, 120, 30],
  [68, 115, 7],
  [70, 46, 10],
  [60, 80, 14],
])("tells once, on the fourth day, of a pulse that goes from %i to %i on day %i", (from, to, stepDay) => {
  const readings = days(90, (day) => ({ pulse: day < stepDay ? from : to }));
  expect(changes(readings)).toEqual([["pulse-change", stepDay + 3, to > from ? "rise" : "fall"]]);
  expect(raised(readings)[0].figures).toMatchObject({ pulse: to, baselinePulse: from });
});

it.each([
  ["a fever of three days", (day) => ({ pulse: day >= 30 && day < 33 ? 105 : 70 })],
  ["a small shift", (day) => ({ pulse: day >= 30 ? 79 : 70 })],
  ["pulses that are distrusted", (day) => (day >= 30 ? { pulse: 110, trust: { pulse: "unreliable" } } : {})],
  [
    "a patch that is added, with its higher mean",
    (day) => (day >= 30 && day % 2 ? { kind: "cardiac", pulse: 95 } : {}),
  ],
])("finds nothing in %s", (_, of) => {
  expect(changes(days(60, of))).toEqual([]);
});

it("follows chest recordings too, and tells once of a change that both kinds show", () => {
  const cuff = days(40, (day) => ({ pulse: day < 20 ? 70 : 100 }));
  const chest = cuff.map((one) => ({ ...one, kind: "cardiac", time: one.time + 1000 }));
  for (const readings of [chest, [...cuff, ...chest]])
    expect(changes(readings)).toEqual([["pulse-change", 23, "rise"]]);
});
