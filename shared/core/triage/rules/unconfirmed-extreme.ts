import * as z from "zod";
import { discardCause, isUsable, type TriageReading } from "../reading.ts";
import { type Finding, limitsOf, type Policy, type ReadingRule, type RuleBase } from "./rule.ts";

/** Its findings wait for a retake before they count: see `retakes.ts`. */
export const unconfirmedExtreme = {
  name: "unconfirmed-extreme" as const,
  on: "retake" as const,
  schema: z.object({ retakeMinutes: z.number().min(5).max(240), severity: z.enum(["warning", "urgent"]) }),
  defaults: { retakeMinutes: 60, severity: "warning" as "warning" | "urgent" },
} satisfies RuleBase & { on: "retake" };

/** The chest analysis's reason for a run that comes and goes, so that a later normal pulse does not refute it. */
export const FAST_RHYTHM = "fast-rhythm";

/** What a discarded reading would have raised as urgent under another rule, had it been usable. */
export function judgeUnconfirmed(reading: TriageReading, rule: ReadingRule, policy: Policy): Finding | undefined {
  const own = limitsOf(policy, unconfirmedExtreme);
  const limits = limitsOf(policy, rule);
  // A clinician who discards a reading has seen it.
  if (!own.enabled || !limits.enabled || isUsable(reading, policy) || reading.overruled) return undefined;
  const extreme = rule.judge(reading, limits);
  if (extreme?.severity !== "urgent") return undefined;
  const doubt =
    reading.cause === FAST_RHYTHM
      ? "The ECG shows a run of a fast rhythm, or movement that looks like one. Look at the recording."
      : `The reading was discarded (${discardCause(reading)}), and no usable one followed within ${own.retakeMinutes} minutes.`;
  return {
    ...extreme,
    variant: `${rule.name}-${extreme.variant}`,
    severity: own.severity,
    summary: `Unconfirmed: ${extreme.summary} ${doubt}`,
    figures: { wouldBe: rule.name },
    limits: { ...limits, ...own },
  };
}
