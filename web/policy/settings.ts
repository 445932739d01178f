import type { PolicyOverrides } from "../types.ts";
import { capitalised, describeSymptoms, PRESET_TITLES, ruleTitle, spellOut } from "../ui/words.ts";

/** A policy's values by their paths, as in `rules.severe.systolicAbove`. A list is one value, and so are the hours. */
export type Settings = Record<string, unknown>;

export const USUAL_SYMPTOMS = "rules.symptom.usual";

/** The limits that have a box on the page, in groups. The API sets the rest. */
export const LIMIT_GROUPS: Record<string, Record<string, string>> = {
  "Urgent, on one reading": {
    "rules.severe.systolicAbove": "Highest systolic",
    "rules.severe.diastolicAbove": "Highest diastolic",
    "rules.low.systolicAtMost": "Low systolic",
    "rules.pulse.atMost": "Slow pulse",
    "rules.pulse.atLeast": "Fast pulse",
  },
  "Urgent, in an ECG": {
    "rules.dangerous-rhythm.slowAtMost": "Slow rhythm",
    "rules.dangerous-rhythm.fastAtLeast": "Fast rhythm",
    "rules.dangerous-rhythm.seconds": "Lasting, in seconds",
  },
  Warnings: {
    "rules.high.systolicAtLeast": "Recent systolic mean",
    "rules.high.diastolicAtLeast": "Recent diastolic mean",
    "rules.sustained-high.systolicAtLeast": "Weekly systolic mean",
    "rules.sustained-high.diastolicAtLeast": "Weekly diastolic mean",
    "rules.low.diastolicBelow": "Lowest diastolic",
    "rules.baseline-change.changeMmHg": "Lasting change in systolic",
    "rules.pulse-change.changeBpm": "Lasting change in pulse",
    "rules.missed-readings.days": "Days without a reading",
    "rules.measuring-while-paused.days": "Days measured in a paused week",
  },
};

const LABELS: Record<string, string> = Object.assign({}, ...Object.values(LIMIT_GROUPS), {
  [USUAL_SYMPTOMS]: "Usual symptoms",
  countUnverified: "Count unverified readings",
  hours: "Opening hours",
  "advice.emergencyNumber": "The emergency number that patients are given",
  "advice.contact": "Whom patients should contact",
  "advice.away": "What patients are told outside the hours",
  reviewOn: "Review date",
});

/** The limits in which each preset departs from the standard. A test holds them to the backend's. */
export const PRESET_LIMITS: Record<string, Settings> = {
  pregnancy: {
    "rules.severe.systolicAbove": 160,
    "rules.severe.diastolicAbove": 110,
    "rules.high.systolicAtLeast": 140,
    "rules.high.diastolicAtLeast": 90,
    "rules.missed-readings.days": 2,
  },
  "acc-aha": { "rules.sustained-high.systolicAtLeast": 130, "rules.sustained-high.diastolicAtLeast": 80 },
};

export function toSettings(policy: object = {}, prefix = ""): Settings {
  const entries = Object.entries(policy).flatMap(([name, value]): [string, unknown][] => {
    if (value === undefined || value === null) return [];
    const nests = typeof value === "object" && !Array.isArray(value) && name !== "hours";
    return nests ? Object.entries(toSettings(value, `${prefix}${name}.`)) : [[`${prefix}${name}`, value]];
  });
  return Object.fromEntries(entries);
}

export function toOverrides(settings: Settings): PolicyOverrides {
  const overrides: Settings = {};
  for (const [path, value] of Object.entries(settings)) {
    if (value === undefined) continue;
    const names = path.split(".");
    let parent = overrides;
    for (const name of names.slice(0, -1)) {
      parent[name] ??= {};
      parent = parent[name] as Settings;
    }
    parent[names[names.length - 1]] = value;
  }
  return overrides;
}

export type Hours = NonNullable<PolicyOverrides["hours"]>;

export function labelOf(path: string): string {
  const [group, rule, setting] = path.split(".");
  if (LABELS[path] || group !== "rules") return LABELS[path] ?? capitalised(spellOut(path.replaceAll(".", ": ")));
  return `“${ruleTitle(rule)}” ${setting === "enabled" ? "alerts" : spellOut(setting)}`;
}

function describeValue(path: string, value: unknown): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  if (Array.isArray(value)) return describeSymptoms(value.toSorted()).toLowerCase() || "none";
  if (path === "preset") return PRESET_TITLES[String(value)] ?? String(value);
  if (path !== "hours") return String(value);
  const { days, from, to, timeZone } = value as Hours;
  return `${days.map(capitalised).join(", ")}, ${from}–${to}, ${timeZone}`;
}

export function findChanged(before: Settings, after: Settings): string[] {
  const shown = (settings: Settings, path: string) =>
    settings[path] !== undefined && describeValue(path, settings[path]);
  return Object.keys({ ...before, ...after }).filter((path) => shown(before, path) !== shown(after, path));
}

/** Each change with its old and its new value. `inherited` is what applies today wherever nothing is set. */
export function describeChanges(before: Settings, after: Settings, inherited: Settings = {}): string[] {
  const describe = (settings: Settings, path: string): string => {
    if (settings[path] !== undefined) return describeValue(path, settings[path]);
    const ofPreset = PRESET_LIMITS[String(settings.preset)]?.[path];
    if (ofPreset !== undefined) return `the preset's ${ofPreset}`;
    return inherited[path] === undefined ? "not set" : `the team's (now ${describeValue(path, inherited[path])})`;
  };
  return findChanged(before, after).map(
    (path) => `${labelOf(path)}: from ${describe(before, path)} to ${describe(after, path)}`,
  );
}

export function describeSettings(settings: Settings): string[] {
  return Object.entries(settings).map(([path, value]) => `${labelOf(path)}: ${describeValue(path, value)}`);
}
