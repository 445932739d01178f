import { expect, it } from "vitest";
import { SYMPTOMS } from "../../shared/core/recording/recording.ts";
import { resolvePolicy } from "../../shared/core/triage/policy.ts";
import { presetSchema } from "../../shared/core/triage/presets.ts";
import { CAN_BE_USUAL } from "../../shared/core/triage/rules/symptom.ts";
import { describeChanges, LIMIT_GROUPS, PRESET_LIMITS, toOverrides, toSettings } from "../../web/policy/settings.ts";
import { RULE_TITLES, SYMPTOM_TITLES, USUAL_CHOICES } from "../../web/ui/words.ts";

const BOXES = Object.values(LIMIT_GROUPS).flatMap(Object.keys);
const standard = toSettings(resolvePolicy());

it.each(presetSchema.options)(
  "knows each limit with a box in which the preset %s departs from the standard",
  (preset) => {
    const applying = toSettings(resolvePolicy({ preset }));
    const departures = BOXES.filter((path) => applying[path] !== standard[path]).map((path) => [path, applying[path]]);
    expect(PRESET_LIMITS[preset] ?? {}).toEqual(Object.fromEntries(departures));
  },
);

it("loses nothing of a policy on the way to the boxes and back", () => {
  const hours = { timeZone: "UTC", days: ["mon"], from: "08:00", to: "17:00" };
  const overrides = { hours, ignoreFlags: [], advice: { high: "Ring us." }, rules: { low: { enabled: false } } };
  expect(toOverrides(toSettings(overrides))).toEqual(overrides);
});

it("gives the old and the new value of each change", () => {
  const before = toSettings({ preset: "pregnancy", rules: { pulse: { atMost: 35 } } });
  const after = toSettings({ preset: "pregnancy", countUnverified: false, rules: { severe: { systolicAbove: 170 } } });
  expect(describeChanges(before, after, standard)).toEqual([
    "Slow pulse: from 35 to the team's (now 40)",
    "Count unverified readings: from the team's (now on) to off",
    "Highest systolic: from the preset's 160 to 170",
  ]);
});

it("has words for each rule and symptom, and a setting behind each box", () => {
  const sorted = (...lists) => lists.map((list) => list.toSorted());
  expect(sorted(Object.keys(RULE_TITLES), Object.keys(SYMPTOM_TITLES), USUAL_CHOICES)).toEqual(
    sorted(Object.keys(resolvePolicy().rules), SYMPTOMS, CAN_BE_USUAL),
  );
  expect(BOXES.filter((path) => !(path in standard))).toEqual(["rules.missed-readings.days"]);
});
