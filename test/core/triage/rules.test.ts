import { describe, expect, it } from "vitest";
import { DAY_MS } from "../../../shared/core/time/days.ts";
import { at, bad, days, eventsOf, only, raised, rulesOf, START } from "../../support/triage/histories.ts";

describe("a single reading", () => {
  it.each([
    [{ systolic: 180, diastolic: 120 }, []],
    [{ systolic: 181 }, ["severe urgent"]],
    [{ systolic: 170, diastolic: 121 }, ["severe urgent"]],
    [{ systolic: 91, diastolic: 60 }, []],
    [{ systolic: 90, diastolic: 60 }, ["low urgent"]],
    [{ diastolic: 50 }, []],
    [{ diastolic: 49 }, ["low warning"]],
    [{ pulse: 255 }, []],
    [{ systolic: 205, diastolic: 2047 }, ["unconfirmed-extreme warning"]],
    [{ systolic: 120, diastolic: 2047, pulse: 34 }, ["pulse urgent"]],
    [{ systolic: 255, diastolic: 255, pulse: 255 }, []],
    [{ systolic: 130, diastolic: 220 }, ["unconfirmed-extreme warning"]],
    [{ pulse: 41 }, []],
    [{ pulse: 130 }, []],
    [{ pulse: 40 }, ["pulse urgent"]],
    [{ pulse: 131 }, ["pulse urgent"]],
    [{ kind: "cardiac", systolic: undefined, diastolic: undefined, pulse: 35 }, ["pulse urgent"]],
    [{ systolic: 80, diastolic: 50, pulse: 140 }, ["low urgent", "pulse urgent"]],
    [{ systolic: 2047, diastolic: 2047, pulse: 2047 }, []],
    [{ systolic: 0, diastolic: 0, pulse: 0 }, []],
    [{ systolic: 200, pulse: 0 }, ["severe urgent"]],
  ])("of %o raises %o", (values, expected) => {
    expect(raised([at(0, values)], {}, START + DAY_MS).map(({ rule, severity }) => `${rule} ${severity}`)).toEqual(
      expected,
    );
  });

  it("explains itself with the limits, the reading used and those discarded", () => {
    const [alert] = raised([at(0, bad({ cause: "motion" })), at(1, { systolic: 170, verdict: "unverified" })], {
      rules: { severe: { systolicAbove: 160 } },
    });
    expect(alert).toMatchObject({
      limits: { systolicAbove: 160, diastolicAbove: 120 },
      readings: [{ systolic: 170, verdict: "unverified" }],
      discarded: [{ cause: "motion" }],
      unverified: true,
      summary: expect.stringMatching(/170\/76.*Unverified/),
    });
  });

  it("is only an unconfirmed extreme where the policy does not count the unverified", () => {
    expect(rulesOf([at(0, { systolic: 200, verdict: "unverified" }), at(5)], { countUnverified: false })).toEqual([
      "unconfirmed-extreme",
    ]);
  });

  it("raises nothing under a rule that is off", () => {
    expect(
      rulesOf([at(0, { pulse: 35 }), at(1, bad({ pulse: 35 })), at(5)], { rules: { pulse: { enabled: false } } }),
    ).toEqual([]);
  });
});

describe("an episode", () => {
  const high = (hours, systolic = 190) => at(hours, { systolic });

  it.each([
    ["goes on while the readings do", [high(0), high(24), high(48), high(72)], ["opened"]],
    ["tells again when it has crept up", [high(0), high(1, 200), high(2, 206), high(3, 210)], ["opened", "worsened"]],
    ["outlasts one normal reading", [high(0), at(1), high(2)], ["opened"]],
    ["ends after a day of recovery", [high(0), at(12), high(25)], ["opened", "opened"]],
    ["is not ended by a discarded reading", [high(0), at(12, bad()), high(25)], ["opened"]],
    ["ends after two days without news", [high(0), high(49)], ["opened", "opened"]],
  ])("%s", (_, readings, events) => {
    expect(eventsOf(readings)).toEqual(events.map((event) => `severe ${event}`));
  });

  it("never holds both a slow and a fast pulse", () => {
    expect(rulesOf([at(0, { pulse: 140 }), at(1, { pulse: 35 })])).toEqual(["pulse", "pulse"]);
  });

  it("of low diastolics lingers, but does not swallow a low systolic", () => {
    const readings = days(20, (day) => (day % 5 === 4 ? { diastolic: 46 } : {}));
    expect(
      only("low", [...readings, at(20 * 24, { systolic: 85, diastolic: 55 })]).map(({ severity }) => severity),
    ).toEqual(["warning", "urgent"]);
  });
});
