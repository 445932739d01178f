import { describe, expect, it } from "vitest";
import { policyOverridesSchema } from "../../../shared/core/triage/policy.ts";
import { at, days, only, raised } from "../../support/triage/histories.ts";

const told = (readings, overrides?) =>
  raised(readings, overrides).flatMap(({ rule, severity }) =>
    /^(symptom|patient-note)$/.test(rule) ? `${rule} ${severity}` : [],
  );

const ALONE = { systolic: undefined, diastolic: undefined, pulse: undefined };

describe("in pregnancy", () => {
  it.each([
    [[at(0, { symptoms: ["headache"] })], ["symptom warning"]],
    [[at(0, { symptoms: ["swelling"], systolic: 140 })], ["symptom urgent"]],
    [[at(0, { symptoms: ["upper-abdominal-pain"], diastolic: 90 })], ["symptom urgent"]],
    [[at(0, { systolic: 145 }), at(0.2, { ...ALONE, symptoms: ["headache"] })], ["symptom urgent"]],
    [[at(0, { systolic: 145 }), at(5, { ...ALONE, symptoms: ["headache"] })], ["symptom warning"]],
  ])("%j raises %j", (readings, expected) => {
    expect(told(readings, { preset: "pregnancy" })).toEqual(expected);
  });

  it("hushes no usual symptom beside a raised pressure", () => {
    const overrides = { preset: "pregnancy", rules: { symptom: { usual: ["swelling"] } } };
    const toldAt = (systolic) => told([at(0, { systolic, symptoms: ["swelling"] })], overrides);
    expect([toldAt(120), toldAt(145)]).toEqual([[], ["symptom urgent"]]);
  });
});

it.each([
  [["seizure"], ["symptom urgent"]],
  [["headache", "swelling"], []],
  [["swollen ankles"], ["patient-note warning"]],
  [["chest pain since the morning"], ["symptom urgent"]],
  [
    ["chest-pain", "vomiting blood"],
    ["symptom urgent", "patient-note warning"],
  ],
])("outside pregnancy, %j raises %j", (symptoms, expected) => {
  expect(told([at(0, { symptoms })])).toEqual(expected);
});

describe("a usual symptom", () => {
  const USUAL = { rules: { symptom: { usual: ["breathless"] } } };
  const breathless = (on) => days(35, (day) => (on(day) ? { symptoms: ["breathless"] } : {}));

  it("raises nothing, and hushes no other", () => {
    expect(
      told(
        breathless((day) => day % 3 === 0),
        USUAL,
      ),
    ).toEqual([]);
    expect(told([at(0, { symptoms: ["breathless", "chest-pain"] })], USUAL)).toEqual(["symptom urgent"]);
  });

  it("warns once when it grows more frequent", () => {
    expect(
      only(
        "symptom",
        breathless((day) => day % 3 === 0 || day > 24),
        USUAL,
      ),
    ).toMatchObject([{ severity: "warning", summary: expect.stringContaining("more often") }]);
  });

  it.each([
    "chest-pain",
    "fainting",
    "seizure",
    "weakness",
    "speech-difficulty",
    "vision-change",
    "confusion",
    "severe-headache",
  ])("is never %s", (name) =>
    expect(policyOverridesSchema.safeParse({ rules: { symptom: { usual: [name] } } }).success).toBe(false),
  );
});
