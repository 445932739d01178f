import * as z from "zod";
import type { Limits } from "./rules/rule.ts";
import { RULES } from "./rules/rules.ts";

export const presetSchema = z.enum(["standard", "pregnancy", "acc-aha"]);

export type Preset = z.infer<typeof presetSchema>;

const DEPARTURES: Record<Preset, Record<string, Limits>> = {
  /** ESH home limits, which are the defaults. It undoes a team's preset for one patient. */
  standard: {},
  /** ACOG: 140/90 is hypertension, and 160/110 is severe. Both include the limit. */
  pregnancy: {
    severe: { systolicAbove: 160, diastolicAbove: 110, inclusive: true },
    high: { systolicAtLeast: 140, diastolicAtLeast: 90, sittings: 1 },
    symptom: { pregnancy: true },
    "missed-readings": { days: 2 },
  },
  /** ACC/AHA 2017: home hypertension starts at 130/80. */
  "acc-aha": { "sustained-high": { systolicAtLeast: 130, diastolicAtLeast: 80 } },
};

/** A preset sets every value that any preset changes, so that one preset wholly replaces another. */
export function limitsOfPreset(preset: Preset): Record<string, Limits> {
  const entries = RULES.map(({ name, defaults }) => {
    const keys = Object.values(DEPARTURES).flatMap((departures) => Object.keys(departures[name] ?? {}));
    const standard = Object.fromEntries(Object.entries(defaults).filter(([key]) => keys.includes(key)));
    return [name, { ...standard, ...DEPARTURES[preset][name] }];
  });
  return Object.fromEntries(entries);
}
