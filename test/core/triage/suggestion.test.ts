import { describe, expect, it } from "vitest";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { DAY_MS, isoDate } from "../../../shared/core/time/days.ts";
import { policyOverridesSchema, resolvePolicy } from "../../../shared/core/triage/policy.ts";
import { suggestPolicy } from "../../../shared/core/triage/suggestion.ts";
import { contextAfter } from "../../support/triage/context.ts";
import { at, bad, raised, START } from "../../support/triage/histories.ts";

const FIRST_DAY = START / DAY_MS;
const HYPERTENSIVE = { systolic: 185, diastolic: 95 };

/** Morning and evening, with a real patient's scatter about what `of` gives. */
function measure(count, of, seed = 1, scale = 1) {
  const { normal } = createRandom(seed);
  return Array.from({ length: 2 * count }, (_, half) => {
    const one = at(7 + 12 * half, typeof of === "function" ? of(half >> 1) : of);
    const vary = (sign, spread) => Math.round(normal(one[sign], scale * spread));
    return { ...one, systolic: vary("systolic", 6), diastolic: vary("diastolic", 4), pulse: vary("pulse", 2.5) };
  });
}

function suggest(readings, own = {}, { team = {}, ...more } = {}) {
  const context = { ...contextAfter(readings), policy: resolvePolicy(team, own), ...more };
  return suggestPolicy(context, own, Math.floor(context.now / DAY_MS));
}

describe.each([
  ["hypertension", HYPERTENSIVE, { systolic: 225, diastolic: 125 }, "severe"],
  ["heart failure", { systolic: 96, diastolic: 60 }, { systolic: 75, diastolic: 48 }, "low"],
  ["an athlete", { pulse: 42 }, { pulse: 30 }, "pulse"],
  ["a fast pulse", { pulse: 128 }, { pulse: 155 }, "pulse"],
])("for %s", (_, usual, emergency, rule) => {
  it("is ready after three days, quietens the next four weeks, and leaves the emergency urgent", () => {
    let needless = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const { overrides, reviewOn } = suggest(measure(3, usual, seed));
      expect(policyOverridesSchema.parse(overrides).rules).toHaveProperty(rule);
      expect(reviewOn).toBe(isoDate(FIRST_DAY + 30));
      expect(raised([at(0, emergency)], overrides)).toMatchObject([{ rule, severity: "urgent" }]);
      needless += raised(measure(28, usual, 100 + seed), overrides).length;
    }
    expect(needless / 20).toBeLessThan(0.7);
  });

  it("suggests nothing after two days, in pregnancy, or once it has been taken", () => {
    const readings = measure(10, usual);
    expect(suggest(readings.slice(0, 4))).toMatchObject({
      overrides: null,
      reasons: [expect.stringContaining("3 recent days")],
    });
    expect(suggest(readings, {}, { team: { preset: "pregnancy" } }).overrides).toBeNull();
    expect(suggest(readings, suggest(readings).overrides).overrides).toBeNull();
  });

  it.each([
    [2, 3],
    [5, 4],
    [30, 1],
    [30, 12],
  ])("suggests nothing where it follows %i ordinary days and has lasted %i", (before, since) => {
    const readings = measure(before + since, (day) => (day < before ? { systolic: 135, diastolic: 84 } : usual));
    expect(suggest(readings)).toMatchObject({ overrides: null, reasons: [expect.stringContaining("just moved")] });
  });
});

it("takes a new level for known after three weeks, or after a reset", () => {
  const readings = measure(52, (day) => (day < 30 ? {} : HYPERTENSIVE));
  expect(suggest(readings).overrides).not.toBeNull();
  expect(suggest(readings.slice(0, 68), {}, { resetDay: FIRST_DAY + 29 }).overrides).not.toBeNull();
});

it.each([
  ["an ordinary patient", measure(14, {})],
  ["one extreme reading", [...measure(14, {}), at(100, { systolic: 200, pulse: 35 })]],
  ["discarded readings", measure(14, bad(HYPERTENSIVE))],
  ["a short steep climb", measure(5, (day) => ({ systolic: 160 + 9 * day }), 1, 0.3)],
  ["a steady climb", measure(14, (day) => ({ systolic: 150 + 3 * day }))],
])("suggests nothing for %s", (_, readings) => {
  expect(suggest(readings)).toMatchObject({ overrides: null, reviewOn: null, reasons: [expect.any(String)] });
});

it("suggests nothing from readings of last month", () => {
  expect(suggest(measure(7, HYPERTENSIVE), {}, { now: START + 40 * DAY_MS }).overrides).toBeNull();
});

it("keeps within its bounds, and loosens no limit for a level beyond them", () => {
  const { overrides } = suggest(measure(7, { systolic: 202, diastolic: 116, pulse: 37 }));
  expect(overrides.rules).toMatchObject({
    severe: { systolicAbove: 210 },
    pulse: { atMost: 35 },
    high: { diastolicAtLeast: 120 },
  });
  expect(overrides.rules.severe.diastolicAbove).toBeUndefined();
  const beyond = suggest(measure(7, { systolic: 74, pulse: 30 }));
  expect(beyond).toMatchObject({
    overrides: null,
    reasons: [80, 35].map((bound) => expect.stringContaining(`beyond ${bound}`)),
  });
});

it("seldom takes a wide scatter for a move", () => {
  const mornings = (seed) => measure(21, HYPERTENSIVE, seed, 2).filter((_, half) => half % 2 === 0);
  const offered = Array.from({ length: 40 }, (_, seed) => suggest(mornings(seed + 1))).filter((one) => one.overrides);
  expect(offered.length).toBeGreaterThanOrEqual(28);
});

it("draws loosened limits back once treatment has worked, and only once", () => {
  const loose = suggest(measure(7, { ...HYPERTENSIVE, pulse: 42 })).overrides;
  const treated = measure(14, { systolic: 120, diastolic: 74, pulse: 65 });
  const { overrides } = suggest(treated, loose);
  expect(resolvePolicy(overrides)).toEqual(resolvePolicy());
  expect(suggest(treated, overrides).overrides).toBeNull();
  expect(suggest(treated, {}, { team: loose }).overrides).toBeNull();
});

it("keeps the patient's other overrides, and a limit that was set beyond its bounds", () => {
  const own = { backlogHours: 12, rules: { severe: { systolicAbove: 230 }, high: { sittings: 4 } } };
  expect(suggest(measure(7, HYPERTENSIVE), own).overrides).toMatchObject(own);
});

const everyThird = (from, to) => Array.from({ length: Math.ceil((to - from) / 3) }, (_, at) => from + 3 * at);

it.each([
  ["breathlessness on one day in three", 7, { breathless: everyThird(0, 7) }, {}, ["breathless"]],
  ["the same twice only", 6, { breathless: everyThird(0, 6) }, {}, undefined],
  ["breathlessness every day from the start", 8, { breathless: [0, 1, 2, 3, 4, 5, 6, 7] }, {}, ["breathless"]],
  ["breathlessness that is new", 40, { breathless: everyThird(30, 40) }, {}, undefined],
  ["the same three weeks on", 53, { breathless: everyThird(30, 53) }, {}, ["breathless"]],
  [
    "breathlessness that has become daily",
    28,
    { breathless: [...everyThird(0, 21), 21, 22, 23, 24, 25, 26, 27] },
    {},
    undefined,
  ],
  ["chest pain or fainting", 14, { "chest-pain": everyThird(0, 14), fainting: everyThird(0, 14) }, {}, undefined],
  ["dizziness that raises nothing", 14, { dizziness: everyThird(0, 14) }, {}, undefined],
  [
    "dizziness beside a low pressure",
    14,
    { dizziness: everyThird(0, 14) },
    { systolic: 96, diastolic: 60 },
    ["dizziness"],
  ],
])("judges whether to take for usual %s", (_, count, reported, level, usual) => {
  const symptomDays = Object.fromEntries(
    Object.entries(reported).map(([name, days]) => [name, days.map((day) => FIRST_DAY + day)]),
  );
  expect(suggest(measure(count, level), {}, { symptomDays }).overrides?.rules.symptom?.usual).toEqual(usual);
});
