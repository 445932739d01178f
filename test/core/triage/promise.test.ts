import { describe, expect, it } from "vitest";
import { HOUR_MS } from "../../../shared/core/time/days.ts";
import { policyOverridesSchema, resolvePolicy } from "../../../shared/core/triage/policy.ts";
import { adviseOn } from "../../../shared/core/triage/rules/advice.ts";
import { findDangers } from "../../../shared/core/triage/rules/dangers.ts";
import { at, bad, days, raised, START } from "../../support/triage/histories.ts";

const CHEST = { kind: "cardiac", systolic: undefined, diastolic: undefined };

/** Each alert as its rule, its severity and the hours since the start. */
const told = (readings, overrides) =>
  raised(readings, overrides).map(
    ({ rule, severity, time }) => `${rule} ${severity} ${(Date.parse(time) - START) / HOUR_MS}`,
  );

describe("a doubted danger", () => {
  const spoiled = (hours, values) => at(hours, bad({ systolic: 220, diastolic: 130, ...values }));
  const UNCLEARED = ["unconfirmed-extreme warning 1"];

  it("is raised after an hour, even as the last row of a log", () => {
    expect(raised([spoiled(0)])).toMatchObject([
      { rule: "unconfirmed-extreme", time: "2026-01-01T01:00:00.000Z", readings: [], discarded: [{ systolic: 220 }] },
    ]);
  });

  it.each([
    ["a normal retake", at(0.5), []],
    ["a retake on the hour", at(1), []],
    ["a retake 10 inside the limits", at(0.5, { systolic: 170, diastolic: 110 }), []],
    ["a retake just inside the limits", at(0.5, { systolic: 179, diastolic: 119 }), UNCLEARED],
    ["a retake with only one value well inside", at(0.5, { systolic: 160, diastolic: 111 }), UNCLEARED],
    ["an extreme retake", at(0.5, { systolic: 199 }), ["severe urgent 0.5"]],
    ["a late retake", at(1.1), UNCLEARED],
    ["a discarded retake", at(0.5, bad()), UNCLEARED],
    ["another user's reading", at(0.5, { excluded: "other-user" }), UNCLEARED],
    ["a retake whose pulse alone is trusted", at(0.5, bad({ trust: { pulse: "reliable" } })), UNCLEARED],
    ["a chest recording", at(0.5, CHEST), UNCLEARED],
    ["a reading just before", at(-0.1), UNCLEARED],
    ["a second on the same side", spoiled(0.5, { systolic: 215 }), ["unconfirmed-extreme urgent 0.5"]],
    [
      "a second on the other side",
      spoiled(0.5, { systolic: 80, diastolic: 55 }),
      [...UNCLEARED, "unconfirmed-extreme warning 1.5"],
    ],
  ])("with %s gives the right alerts", (_, other, expected) => {
    expect(told([spoiled(0), other], { rules: { high: { enabled: false } } })).toEqual(expected);
  });

  it.each([
    [96, []],
    [120, ["unconfirmed-extreme warning 241"]],
  ])("is cleared by a retake of 95 only if that is usual, for a patient who is usually at %i", (systolic, expected) => {
    const low = [spoiled(240, { systolic: 80, diastolic: 55 }), at(240.2, { systolic: 95, diastolic: 62 })];
    const usual = days(10).map((reading, half) => ({ ...reading, systolic: systolic + (half % 3), diastolic: 62 }));
    expect(told([...usual, ...low])).toEqual(expected);
  });

  it("is no repeat once the first has been cleared", () => {
    expect(told([spoiled(0), at(0.2), spoiled(5)])).toEqual(["unconfirmed-extreme warning 6"]);
  });

  it.each([
    ["another user's", { systolic: 200, excluded: "other-user" }, UNCLEARED],
    ["flagged by the monitor", { systolic: 200, verdict: "unverified", flags: ["cuff-loose"] }, UNCLEARED],
    ["an untrusted pulse beside a trusted pressure", { pulse: 35, trust: { pulse: "unreliable" } }, UNCLEARED],
    ["the waveform's, against the monitor", bad({ waveform: { systolic: 200, diastolic: 100 } }), UNCLEARED],
    ["the waveform's, beside a monitor near the limit", { systolic: 176, waveform: { systolic: 188 } }, UNCLEARED],
    ["not the waveform's, beside a monitor well inside", { systolic: 165, waveform: { systolic: 183 } }, []],
    ["an estimate that may reach the limit", { systolic: 168, uncertainty: { systolic: 15 } }, UNCLEARED],
    ["not an estimate that cannot", { systolic: 160, uncertainty: { systolic: 15 } }, []],
  ])("can be %s", (_, values, expected) => {
    expect(told([at(0, values)], { rules: { high: { enabled: false } } })).toEqual(expected);
  });

  it("is trusted where the policy ignores the monitor's flag", () => {
    const flagged = at(0, { systolic: 200, verdict: "unverified", flags: ["position"] });
    expect(told([flagged], { ignoreFlags: ["position"] })).toEqual(["severe urgent 0"]);
  });

  it("is trusted where only another measure is spoiled", () => {
    expect(told([at(0, bad({ pulse: 35, trust: { pulse: "reliable" } }))])).toEqual(["pulse urgent 0"]);
  });
});

describe("what no retake could clear", () => {
  const rhythm = (kind) => bad({ ...CHEST, events: [{ kind, start: 3, end: 9 }] });

  it.each([
    [{ systolic: 176, diastolic: 112, symptoms: ["chest-pain"] }, ["symptom urgent 0"]],
    [bad({ symptoms: ["speech-difficulty"] }), ["symptom urgent 0"]],
    [{ symptoms: ["dizziness"] }, []],
    [{ systolic: 96, diastolic: 55, symptoms: ["dizziness"] }, ["symptom urgent 0"]],
    [{ symptoms: ["itchy elbow"] }, ["patient-note warning 0"]],
    ...["pause", "ventricular-run", "fibrillation"].map((kind) => [rhythm(kind), ["dangerous-rhythm urgent 0"]]),
    ...["slow", "fast"].map((kind) => [rhythm(kind), ["dangerous-rhythm warning 0"]]),
  ])("in %j raises %o at once", (values, expected) => {
    expect(told([at(0, values), at(0.1)], { rules: { high: { enabled: false } } })).toEqual(expected);
  });
});

describe("a preset", () => {
  it.each([
    [139, 89, []],
    [140, 80, ["warning"]],
    [130, 90, ["warning"]],
    [159, 109, ["warning"]],
    [160, 80, ["urgent"]],
    [135, 110, ["urgent"]],
  ])("for pregnancy makes of %i/%i %o", (systolic, diastolic, severities) => {
    const alerts = raised([at(0, { systolic, diastolic })], { preset: "pregnancy" });
    expect(alerts.slice(0, 1).map(({ severity }) => severity)).toEqual(severities);
  });

  it("gives way to the values beside it, and wholly replaces the team's", () => {
    const team = { preset: "pregnancy", rules: { severe: { systolicAbove: 155 } } };
    expect(resolvePolicy(team).rules.severe).toMatchObject({ systolicAbove: 155, diastolicAbove: 110 });
    expect(resolvePolicy(team, { preset: "standard" }).rules).toEqual(resolvePolicy().rules);
    expect(policyOverridesSchema.safeParse({ preset: "pregnant" }).success).toBe(false);
  });
});

describe("advice", () => {
  const advise = (values, overrides) => {
    const policy = resolvePolicy(overrides);
    return adviseOn(findDangers(at(0, values), policy), policy, START).advice;
  };

  it.each([
    [{ systolic: 220 }, /very high/],
    [{ systolic: 80 }, /very low/],
    [{ pulse: 35 }, /pulse/],
    [bad({ systolic: 220 }), /could not be trusted/],
    [{ systolic: 220, symptoms: ["chest-pain"] }, /^Your symptoms.*Call 000 now/],
  ])("on %j says %s, with the team's emergency number", (values, pattern) => {
    const advice = advise(values, { advice: { emergencyNumber: "000" } });
    expect(advice).toMatch(pattern);
    expect(advice).toMatch(/call 000/i);
  });

  it("is in the team's own words where it has them, and absent without a danger", () => {
    const overrides = { advice: { high: "Ring {emergencyNumber} an.", emergencyNumber: "$& 112" } };
    expect([advise({ systolic: 220 }, overrides), advise({}, overrides)]).toEqual(["Ring $& 112 an.", undefined]);
  });
});
