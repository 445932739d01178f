import { describe, expect, it } from "vitest";
import { DAY_MS } from "../../../../shared/core/time/days.ts";
import { sustainedHigh } from "../../../../shared/core/triage/rules/sustained-high.ts";
import { contextAfter } from "../../../support/triage/context.ts";
import { at, bad, days, only, raised, rulesOf, START } from "../../../support/triage/histories.ts";

describe("sustained-high", () => {
  it("needs twelve readings after the first day, and is raised once", () => {
    const readings = days(30, () => ({ systolic: 145 }));
    expect(rulesOf(readings.slice(0, 13))).toEqual([]);
    const alerts = raised(readings);
    expect(alerts).toMatchObject([{ rule: "sustained-high", figures: { readingCount: 12, days: 6 } }]);
    expect(alerts[0].figures.systolic).toBeCloseTo(145, -0.7);
  });

  it("reaches a patient who measures once a day, and a high diastolic alone", () => {
    expect(rulesOf(days(14, () => ({ diastolic: 92 })).filter((_, half) => half % 2))).toEqual(["sustained-high"]);
  });

  it("is one alert while the mean hovers at the limit", () => {
    expect(
      only(
        "sustained-high",
        days(90, (day) => ({ systolic: 135 + 2 * Math.sin(day / 3) })),
      ),
    ).toHaveLength(1);
  });

  it("is moved neither by discarded readings nor by one anxious day", () => {
    const noise = days(10, () => bad({ systolic: 168 })).map((reading) => ({ ...reading, time: reading.time + 1000 }));
    const flurry = Array.from({ length: 15 }, (_, minute) => at(200 + minute / 60, { systolic: 160 }));
    expect(rulesOf([...days(10), ...noise, ...flurry])).toEqual([]);
  });
});

it("counts a sitting of many readings once in its day's mean", () => {
  const mornings = Array.from({ length: 50 }, (_, index) =>
    at(24 * Math.floor(index / 5) + 7 + (index % 5) / 60, { systolic: 140 }),
  );
  const evenings = Array.from({ length: 10 }, (_, day) => at(24 * day + 19, { systolic: 120 }));
  expect(rulesOf([...mornings, ...evenings])).toEqual([]);
});

it("counts no day from before a reset of the baseline", () => {
  const context = contextAfter(days(14, (day) => ({ systolic: day < 11 ? 155 : 125 })));
  const judge = (resetDay) => sustainedHigh.judge({ ...context, resetDay }, sustainedHigh.defaults);
  expect(judge(undefined)).toMatchObject([{ severity: "warning" }]);
  expect(judge(START / DAY_MS + 10)).toMatchObject([{ faint: true }]);
  expect(judge(START / DAY_MS + 7)).toMatchObject([{ figures: { days: 6 } }]);
});
