import { describe, expect, it } from "vitest";
import { bad, dayOf, days, eventsOf, only } from "../../../support/triage/histories.ts";

describe("baseline-change", () => {
  const moved = (mmHg) => ({ systolic: 120 + mmHg, diastolic: 76 + 0.6 * mmHg });
  const changes = (readings) =>
    only("baseline-change", readings).map((alert) => [dayOf(alert), alert.figures.direction]);

  it.each([
    ["a rise, once", (day) => moved(day >= 30 ? 15 : 0), [[32, "rise"]]],
    ["a fall", (day) => moved(day >= 30 ? -15 : 0), [[32, "fall"]]],
    ["a rise in systolic alone", (day) => ({ systolic: day >= 30 ? 140 : 120 }), [[32, "rise"]]],
    [
      "a second rise from the new level",
      (day) => moved(day >= 70 ? 32 : day >= 30 ? 16 : 0),
      [
        [32, "rise"],
        [72, "rise"],
      ],
    ],
    [
      "a return from the new level",
      (day) => moved(day >= 30 && day < 70 ? 16 : 0),
      [
        [32, "rise"],
        [72, "fall"],
      ],
    ],
    ["nothing in one wild day", (day) => moved(day === 30 ? 55 : 0), []],
    ["nothing in a shift too small to matter", (day) => moved(day >= 30 ? 4 : 0), []],
    ["nothing in discarded readings", (day) => (day >= 30 ? bad(moved(20)) : {}), []],
  ])("finds %s", (_, of, expected) => {
    expect(changes(days(200, of))).toEqual(expected);
  });

  it("finds a slow climb", () => {
    expect(changes(days(120, (day) => moved(Math.max(0, day - 30) / 4)))[0]).toEqual([expect.any(Number), "rise"]);
  });

  it("tells again when a second rise follows hard on the first", () => {
    const events = eventsOf(days(60, (day) => moved(day >= 37 ? 34 : day >= 30 ? 15 : 0)));
    expect(events.filter((event) => event.startsWith("baseline"))).toEqual([
      "baseline-change opened",
      "baseline-change worsened",
    ]);
  });

  it("asks more of a patient whose days scatter", () => {
    const scattered = days(36, (day) => moved(day >= 30 ? 15 : day % 2 ? 16 : -16));
    expect(changes(scattered)).toEqual([]);
  });
});
