import { describe, expect, it } from "vitest";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { DAY_MS, HOUR_MS } from "../../../shared/core/time/days.ts";
import { resolvePolicy } from "../../../shared/core/triage/policy.ts";
import { replay, replayPatients } from "../../../shared/core/triage/replay.ts";

const START = Date.UTC(2026, 0, 1);

const at = (hours, values = {}) => ({
  patient: "p",
  time: START + hours * HOUR_MS,
  systolic: 120,
  diastolic: 76,
  pulse: 70,
  verdict: "reliable",
  ...values,
});

/** Morning and evening, with a little scatter about the values that `of(day)` gives. */
function days(count, of = () => ({})) {
  const { normal } = createRandom(7);
  return Array.from({ length: 2 * count }, (_, half) => {
    const reading = at(7 + 12 * half, of(half >> 1));
    return { ...reading, systolic: reading.systolic + normal(0, 3), diastolic: reading.diastolic + normal(0, 2) };
  });
}

const raised = (readings, overrides, until) => replay(readings, { policy: resolvePolicy(overrides), until });
const rulesOf = (...given) => raised(...given).map(({ rule }) => rule);
const only = (name, ...given) => raised(...given).filter(({ rule }) => rule === name);
const dayOf = ({ time }) => Math.floor((Date.parse(time) - START) / DAY_MS);
const eventsOf = (readings) => [...replayPatients(readings)].flat().map(({ rule, event }) => `${rule} ${event}`);
const bad = (values) => ({ verdict: "unreliable", ...values });

describe("a single reading", () => {
  it.each([
    [{ systolic: 180, diastolic: 120 }, []],
    [{ systolic: 181 }, ["severe urgent"]],
    [{ systolic: 170, diastolic: 121 }, ["severe urgent"]],
    [{ systolic: 91, diastolic: 60 }, []],
    [{ systolic: 90, diastolic: 60 }, ["low urgent"]],
    [{ diastolic: 59 }, ["low warning"]],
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
    const readings = days(20, (day) => (day % 5 === 4 ? { diastolic: 52 } : {}));
    expect(
      only("low", [...readings, at(20 * 24, { systolic: 85, diastolic: 55 })]).map(({ severity }) => severity),
    ).toEqual(["warning", "urgent"]);
  });
});

describe("unconfirmed-extreme", () => {
  const extreme = at(0, bad({ systolic: 200, diastolic: 125 }));

  it("is raised an hour after the reading", () => {
    expect(raised([extreme, at(12)])).toMatchObject([
      { rule: "unconfirmed-extreme", time: "2026-01-01T01:00:00.000Z", readings: [], discarded: [{ systolic: 200 }] },
    ]);
  });

  it.each([
    ["a normal retake", at(0.5), []],
    ["a retake on the hour", at(1), []],
    ["an extreme retake", at(0.5, { systolic: 199 }), ["severe"]],
    ["a late retake", at(1.1), ["unconfirmed-extreme"]],
    ["a discarded retake", at(0.5, bad()), ["unconfirmed-extreme"]],
    [
      "a chest recording",
      at(0.5, { kind: "cardiac", systolic: undefined, diastolic: undefined }),
      ["unconfirmed-extreme"],
    ],
    ["a reading just before", at(-0.1), ["unconfirmed-extreme"]],
  ])("with %s gives the right alerts", (_, other, expected) => {
    expect(rulesOf([extreme, other, at(12)])).toEqual(expected);
  });
});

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

describe("cardiac-interval-change", () => {
  function chest(of) {
    const { normal } = createRandom(3);
    return Array.from({ length: 45 }, (_, day) => {
      const { pulse = 60, s1 = 0, s2 = 0 } = day >= 25 ? of : {};
      const intervals = { rToS1Ms: normal(50 + s1, 3), rToS2Ms: normal(500 - 2 * pulse + s2, 6) };
      return at(24 * day, { kind: "cardiac", systolic: undefined, diastolic: undefined, pulse, ...intervals });
    });
  }

  it.each([
    [{ s1: 20 }, [/^R to S1 has lengthened/]],
    [{ s2: -40 }, [/^R to S2 has shortened/]],
    [{ pulse: 95 }, []],
    [{ pulse: 85, s2: 50 }, [/^R to S2 has lengthened/]],
  ])("on a change of %o says %o", (change, summaries) => {
    expect(raised(chest(change)).map(({ summary }) => summary)).toEqual(
      summaries.map((pattern) => expect.stringMatching(pattern)),
    );
  });
});

describe("irregular-rhythm", () => {
  const rhythms = (text) =>
    [...text].map((mark, day) =>
      at(24 * day, { rhythm: mark === "." ? "regular" : "irregular", ...(mark === "x" && bad()) }),
    );

  it.each([
    ["..i..i..i", []],
    ["..xx.x", []],
    ["..i.i", [4]],
    ["ii.......iii....ii", [1]],
    [`ii${".".repeat(95)}ii`, [1, 98]],
  ])("on %s is raised on days %o", (text, expected) => {
    expect(only("irregular-rhythm", rhythms(text)).map(dayOf)).toEqual(expected);
  });
});

describe("poor-quality", () => {
  const run = ["motion", "loose-cuff", "loose-cuff", "talking", "motion"].map((cause, hour) =>
    at(hour, bad({ cause })),
  );

  it("names the commonest cause, once", () => {
    expect(raised(run)).toMatchObject([
      { rule: "poor-quality", figures: { inARow: 4, cause: "loose-cuff" }, discarded: { length: 4 } },
    ]);
  });

  it("is broken by a usable reading, but only of the same kind", () => {
    expect(rulesOf([...run, at(2.5)])).toEqual([]);
    expect(rulesOf([...run, at(2.5, { kind: "cardiac" })])).toEqual(["poor-quality"]);
  });
});

it("raises missed-readings once for each silence, at the moment that it is due", () => {
  expect(
    raised([at(0), at(71), at(500), at(600)]).map(({ rule, time }) => [rule, (Date.parse(time) - START) / HOUR_MS]),
  ).toEqual([
    ["missed-readings", 143],
    ["missed-readings", 572],
  ]);
});
