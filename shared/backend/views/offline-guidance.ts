import * as z from "zod";
import { findDiscardingFlags } from "../../core/quality/monitor/flags.ts";
import { monitorFlagSchema, SYMPTOMS } from "../../core/recording/recording.ts";
import type { Policy } from "../../core/triage/rules/rule.ts";

const limitsSchema = z.object({
  severe: z.object({ systolicAbove: z.number(), diastolicAbove: z.number(), inclusive: z.boolean() }).optional(),
  low: z.object({ systolicAtMost: z.number() }).optional(),
  pulse: z.object({ atMost: z.number(), atLeast: z.number() }).optional(),
  symptoms: z
    .array(
      z.object({
        name: z.string(),
        adviceCode: z.string(),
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
    .describe("The symptoms that are a danger for this patient"),
  doubtingFlags: z.array(monitorFlagSchema).describe("The monitor's warnings that put a reading in doubt"),
  countUnverified: z.boolean().describe("If false, every reading without a waveform is in doubt"),
});

/** A patient's policy, as far as a device needs it to give the backend's advice with no network. */
export const offlineGuidanceSchema = z.object({
  limits: limitsSchema.describe("The patient's urgent limits. A rule that is switched off is absent"),
  advice: z.record(z.string(), z.string()).describe("The text for each `adviceCode`, `emergencyNumber` and `contact`"),
});

type OfflineGuidance = z.infer<typeof offlineGuidanceSchema>;

function listDangerousSymptoms({ rules: { symptom } }: Policy): OfflineGuidance["limits"]["symptoms"] {
  if (!symptom.enabled) return [];
  const low = {
    systolicAtMost: Number(symptom.dizzySystolicAtMost),
    diastolicBelow: Number(symptom.dizzyDiastolicBelow),
  };
  return SYMPTOMS.map((name) => ({ name, adviceCode: "symptom", beside: name === "dizziness" ? low : undefined }));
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
      countUnverified: policy.countUnverified,
    }),
    advice: Object.fromEntries(Object.entries(texts).map(([code, text]) => [code, fill(text)])),
  };
}
