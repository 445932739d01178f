import * as z from "zod";
import type { VitalSigns } from "../../../core/recording/possible-values.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";

const markSchema = z.enum(["very-low", "low", "high", "very-high"]).optional();

export const outsideSchema = z
  .object({ systolic: markSchema, diastolic: markSchema, pulse: markSchema })
  .describe("The values that are outside the patient's limits. `very-` is past an urgent limit");

type Outside = z.infer<typeof outsideSchema>;

/** A limit marks a value even where its rule is switched off: that silences alerts, and hides no number. */
export function markOutsideLimits({ systolic, diastolic, pulse }: VitalSigns, { rules }: Policy): Outside {
  const limit = (rule: string, name: string): number => Number(rules[rule]?.[name]);
  const isHigh = (value: number, name: string): boolean =>
    value >= limit("sustained-high", name) || value >= limit("high", name);
  const isSevere = (value: number, name: string): boolean =>
    value > limit("severe", name) || (rules.severe.inclusive === true && value === limit("severe", name));
  const outside: Outside = {};
  if (systolic !== undefined) {
    if (isSevere(systolic, "systolicAbove")) outside.systolic = "very-high";
    else if (systolic <= limit("low", "systolicAtMost")) outside.systolic = "very-low";
    else if (isHigh(systolic, "systolicAtLeast")) outside.systolic = "high";
  }
  if (diastolic !== undefined) {
    if (isSevere(diastolic, "diastolicAbove")) outside.diastolic = "very-high";
    else if (diastolic < limit("low", "diastolicBelow")) outside.diastolic = "low";
    else if (isHigh(diastolic, "diastolicAtLeast")) outside.diastolic = "high";
  }
  if (pulse !== undefined) {
    if (Math.round(pulse) >= limit("pulse", "atLeast")) outside.pulse = "very-high";
    else if (Math.round(pulse) <= limit("pulse", "atMost")) outside.pulse = "very-low";
  }
  return outside;
}
