import { describe, expect, it } from "vitest";
import { DAY_MS } from "../../../../shared/core/time/days.ts";
import { advance } from "../../../../shared/core/triage/machine/advance.ts";
import { at, bad, dayOf, days, eventsOf, followPatient, only, START } from "../../../support/triage/histories.ts";

describe("baseline-change", () => {
  const moved = (mmHg) => ({ systolic: 120 + mmHg, diastolic: 76 + 0.6 * mmHg });
  const changes = (readings) =>
    only("baseline-change", readings).map((alert) => [dayOf(alert), alert.figures.direction]);

  it.each([
    ["a rise, once", (day) => moved(day >= 30 ? 15 : 0), [[33, "rise"]]],
    ["a fall", (day) => moved(day >= 30 ? -15 : 0), [[33, "fall"]]],
    ["a rise in systolic alone", (day) => ({ systolic: day >= 30 ? 140 : 120 }), [[33, "rise"]]],
    [
      "a second rise from the new level",
      (day) => moved(day >= 70 ? 32 : day >= 30 ? 16 : 0),
      [
        [33, "rise"],
        [73, "rise"],
      ],
    ],
    [
      "a return from the new level",
      (day) => moved(day >= 30 && day < 70 ? 16 : 0),
      [
        [33, "rise"],
        [73, "fall"],
      ],
    ],
    ["nothing in one wild day", (day) => moved(day === 30 ? 55 : 0), []],
    ["nothing in a shift too small to matter", (day) => moved(day >= 30 ? 4 : 0), []],
    ["nothing in discarded readings", (day) => (day >= 30 ? bad(moved(20)) : {}), []],
  ])("finds %s", (_, of, expected) => {
    expect(changes(days(200, of))).toEqual(expected);
  });

  it.each([12, -15, 20, -25, 45])("finds nothing in an excursion of %i mmHg for three days", (mmHg) => {
    expect(changes(days(60, (day) => moved(day >= 30 && day < 33 ? mmHg : 0)))).toEqual([]);
  });

  it("raises one alert for a week away from the baseline, and none for the return", () => {
    expect(changes(days(90, (day) => moved(day >= 30 && day < 37 ? 20 : 0)))).toEqual([[33, "rise"]]);
  });

  it("raises one alert for a fall that wavers", () => {
    const wavering = (day) => moved(day < 30 || (day >= 35 && day < 39) ? 0 : -14);
    expect(changes(days(200, wavering))).toEqual([[33, "fall"]]);
  });

  it("counts a sitting of many readings once", () => {
    const flurries = Array.from({ length: 100 }, (_, index) =>
      at(24 * (30 + Math.floor(index / 10)) + 13 + (index % 10) / 60, moved(14)),
    );
    expect(changes([...days(40), ...flurries])).toEqual([]);
  });

  it.each([
    ["a smaller changeMmHg", { changeMmHg: 7 }, 30, 6, 1],
    ["a larger changeMmHg", { changeMmHg: 40 }, 30, 15, 0],
    ["the default learningDays", {}, 6, 15, 0],
    ["fewer learningDays", { learningDays: 5 }, 6, 15, 1],
  ])("obeys %s", (_, limits, stepDay, mmHg, count) => {
    const readings = days(stepDay + 10, (day) => moved(day >= stepDay ? mmHg : 0));
    expect(only("baseline-change", readings, { rules: { "baseline-change": limits } })).toHaveLength(count);
  });

  it("waits longer for more evidence", () => {
    const readings = days(60, (day) => moved(day >= 30 ? 11 : 0));
    const [alert] = only("baseline-change", readings, { rules: { "baseline-change": { evidence: 20 } } });
    expect(dayOf(alert)).toBeGreaterThan(changes(readings)[0][0]);
  });

  it.each([false, true])("does not tell again of a step in a stored episode (ended: %s)", (ended) => {
    const readings = days(70, (day) => moved(day >= 30 ? -15 : 0));
    const { state, told } = followPatient(readings.slice(0, 84));
    expect(told).toEqual([[33, "baseline-change", "opened"]]);
    const stored = { ...state, episodes: state.episodes.map((episode) => ({ ...episode, ended })) };
    expect(followPatient(readings.slice(84), { state: stored }).told).toEqual([]);
  });

  it("ends its episode at the first reading after a reset", () => {
    const readings = days(40, (day) => moved(day >= 30 ? -15 : 0));
    const reset = { type: "baseline-reset", fromDay: Math.floor(readings[72].time / DAY_MS) };
    const { state } = advance(followPatient(readings.slice(0, 72)).state, reset, readings[72].time);
    expect(followPatient([readings[72]], { state }).state.episodes).toMatchObject([{ ended: true }]);
  });

  const later = (readings, count) => readings.map((one) => ({ ...one, time: one.time + count * DAY_MS }));

  it.each([40, 150])("dates a fall after a pause of %i days, though the days before it were low", (pause) => {
    const before = days(42, (day) => moved(day >= 40 ? -15 : 0));
    const after = later(
      days(10, () => moved(-15)),
      42 + pause,
    );
    const [alert] = only("baseline-change", [...before, ...after]);
    expect(Date.parse(alert.figures.since)).toBe(START + (42 + pause) * DAY_MS);
  });

  it("learns afresh after a pause of 21 months", () => {
    const after = days(40, (day) => moved(day >= 30 ? -32 : -15));
    expect(changes([...days(42, (day) => moved(day >= 40 ? -15 : 0)), ...later(after, 680)])).toEqual([[713, "fall"]]);
  });

  it("dates no fall to a shallow run of long ago, in a patient who seldom measures", () => {
    const fortnightly = Array.from({ length: 60 }, (_, index) =>
      at(14 * 24 * index, moved(index < 20 ? 0 : index < 50 ? -8.5 : -25)),
    );
    const alerts = only("baseline-change", fortnightly);
    expect(alerts).not.toEqual([]);
    for (const { time, figures } of alerts)
      expect(Date.parse(time) - Date.parse(figures.since)).toBeLessThanOrEqual(70 * DAY_MS);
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
    const scattered = days(36, (day) => moved(day >= 30 ? 15 : day % 4 < 2 ? 16 : -16));
    expect(changes(scattered)).toEqual([]);
  });
});
