import * as z from "zod";
import { findDiscardingFlags } from "../../core/quality/monitor/flags.ts";
import { monitorFlagSchema, SYMPTOMS } from "../../core/recording/recording.ts";
import type { Policy } from "../../core/triage/rules/rule.ts";
import { PREGNANCY_SYMPTOMS } from "../../core/triage/rules/symptom.ts";

/** ACOG: hypertension in pregnancy. */
const RAISED_IN_PREGNANCY = { systolicAtLeast: 140, diastolicAtLeast: 90 };

const limitsSchema = z.object({
  severe: z.object({ systolicAbove: z.number(), diastolicAbove: z.number(), inclusive: z.boolean() }).optional(),
  low: z.object({ systolicAtMost: z.number() }).optional(),
  pulse: z.object({ atMost: z.number(), atLeast: z.number() }).optional(),
  symptoms: z
    .array(
      z.object({
        name: z.string(),
        topic: z.string().describe("Which text of `advice` it calls for"),
        beside: z
          .object({
            systolicAtMost: z.number(),
            diastolicBelow: z.number(),
            systolicAtLeast: z.number(),
            diastolicAtLeast: z.number(),
          })
          .partial()
          .optional()
          .describe("It is a danger only with a pressure that meets one of these"),
      }),
    )
    .describe("The symptoms that call for advice. One may be listed twice"),
  doubtingFlags: z.array(monitorFlagSchema).describe("The monitor's warnings that put a reading in doubt"),
  pastAfterHours: z.number().describe("An older danger gets the advice `past`"),
  countUnverified: z.boolean().describe("If false, every reading without a waveform is in doubt"),
});

/** A patient's policy, as far as a device needs it to give the backend's advice with no network. */
export const offlineGuidanceSchema = z.object({
  limits: limitsSchema.describe("The patient's urgent limits. A rule that is switched off is absent"),
  advice: z.record(z.string(), z.string()).describe("The texts of the patient's policy, with their blanks filled"),
});

type OfflineGuidance = z.infer<typeof offlineGuidanceSchema>;

/** The rule `symptom` as a table, so that a device needs no clinical knowledge of its own. */
function listDangerousSymptoms({ rules }: Policy): OfflineGuidance["limits"]["symptoms"] {
  const { enabled, pregnancy, usual, dizzySystolicAtMost, dizzyDiastolicBelow } = rules.symptom;
  const low = { systolicAtMost: Number(dizzySystolicAtMost), diastolicBelow: Number(dizzyDiastolicBelow) };
  return (enabled ? SYMPTOMS : []).flatMap((name) => {
    const isUsual = Array.isArray(usual) && usual.includes(name);
    const urgent = { name, topic: "symptom" };
    if (name === "dizziness") return isUsual && !pregnancy ? [] : [{ ...urgent, beside: low }];
    if (!isUsual && !PREGNANCY_SYMPTOMS.includes(name)) return [urgent];
    if (!pregnancy) return [];
    return [{ ...urgent, beside: RAISED_IN_PREGNANCY }, ...(isUsual ? [] : [{ name, topic: "pregnancy" }])];
  });
}

export function viewOfflineGuidance(policy: Policy): OfflineGuidance {
  const ifEnabled = (rule: string): unknown => (policy.rules[rule].enabled ? policy.rules[rule] : undefined);
  const texts: Record<string, string> = { ...policy.advice };
  const fill = (text: string): string => text.replace(/\{(\w+)\}/g, (blank, name) => texts[name] ?? blank);
  return {
    limits: limitsSchema.parse({
      severe: ifEnabled("severe"),
      low: ifEnabled("low"),
      pulse: ifEnabled("pulse"),
      symptoms: listDangerousSymptoms(policy),
      doubtingFlags: findDiscardingFlags(monitorFlagSchema.options, policy.ignoreFlags),
      pastAfterHours: policy.backlogHours,
      countUnverified: policy.countUnverified,
    }),
    advice: Object.fromEntries(Object.entries(texts).map(([code, text]) => [code, fill(text)])),
  };
}
