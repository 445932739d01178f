import type { PolicyOverrides } from "../types.ts";
import { PRESET_TITLES, ruleTitle, spellOut } from "../ui/words.ts";

export interface LimitField {
  rule: string;
  setting: string;
  label: string;
}

/** The limits that a clinician sets on the page, in groups. The API sets the rest. */
export const LIMIT_GROUPS: { title: string; fields: LimitField[] }[] = [
  {
    title: "Urgent, on one reading",
    fields: [
      { rule: "severe", setting: "systolicAbove", label: "Highest systolic" },
      { rule: "severe", setting: "diastolicAbove", label: "Highest diastolic" },
      { rule: "low", setting: "systolicAtMost", label: "Low systolic" },
      { rule: "pulse", setting: "atMost", label: "Slow pulse" },
      { rule: "pulse", setting: "atLeast", label: "Fast pulse" },
    ],
  },
  {
    title: "Warnings",
    fields: [
      { rule: "high", setting: "systolicAtLeast", label: "Recent systolic mean" },
      { rule: "high", setting: "diastolicAtLeast", label: "Recent diastolic mean" },
      { rule: "sustained-high", setting: "systolicAtLeast", label: "Weekly systolic mean" },
      { rule: "sustained-high", setting: "diastolicAtLeast", label: "Weekly diastolic mean" },
      { rule: "low", setting: "diastolicBelow", label: "Lowest diastolic" },
      { rule: "missed-readings", setting: "days", label: "Days without a reading" },
    ],
  },
];

/** The overrides with one setting changed, or taken away. All else that they hold is kept. */
export function withLimit(
  overrides: PolicyOverrides,
  { rule, setting }: LimitField,
  value: number | undefined,
): PolicyOverrides {
  const { [setting]: _old, ...others } = overrides.rules?.[rule] ?? {};
  const own = value === undefined ? others : { ...others, [setting]: value };
  return { ...overrides, rules: { ...overrides.rules, [rule]: Object.keys(own).length > 0 ? own : undefined } };
}

export function describeOverrides({ preset, rules = {}, ...others }: PolicyOverrides = {}): string {
  const fields = LIMIT_GROUPS.flatMap((group) => group.fields);
  const limits = Object.entries(rules).flatMap(([rule, own = {}]) =>
    Object.entries(own).map(([setting, value]) => {
      if (setting === "enabled") return `“${ruleTitle(rule)}” ${value ? "on" : "off"}`;
      const known = fields.find((field) => field.rule === rule && field.setting === setting);
      return `${known?.label.toLowerCase() ?? `“${ruleTitle(rule)}” ${spellOut(setting)}`} ${value}`;
    }),
  );
  const parts = [
    ...(preset ? [`preset ${PRESET_TITLES[preset] ?? preset}`] : []),
    ...limits,
    ...Object.keys(others).map(spellOut),
  ];
  return parts.join(", ") || "back to the team's";
}
