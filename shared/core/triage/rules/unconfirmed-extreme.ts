import * as z from "zod";
import type { RuleBase } from "./rule.ts";

/** The alert for a doubted danger. The machine raises it, when the wait for a retake is over. */
export const unconfirmedExtreme = {
  name: "unconfirmed-extreme" as const,
  on: "doubt" as const,
  schema: z.object({ retakeMinutes: z.number().min(5).max(240), severity: z.enum(["warning", "urgent"]) }),
  defaults: { retakeMinutes: 60, severity: "warning" as "warning" | "urgent" },
} satisfies RuleBase & { on: "doubt" };
