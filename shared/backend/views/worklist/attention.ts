import * as z from "zod";
import { alertSchema } from "../../../core/triage/alerts/alert.ts";
import { severitySchema } from "../../../core/triage/rules/severity.ts";
import { briefReadingSchema } from "../patient/brief-reading.ts";
import { causeSchema, meansSchema, tallySchema } from "../report/schema.ts";
import { outsideSchema } from "./limits.ts";

export const alertHeadlineSchema = alertSchema
  .pick({
    id: true,
    severity: true,
    status: true,
    openedAt: true,
    summary: true,
    withdrawn: true,
    unheard: true,
    undelivered: true,
  })
  .extend({ rule: z.string(), acknowledged: z.object({ by: z.string().optional() }).optional() });

/** What a nurse needs at a glance: whether to act, whether the readings can be trusted, and what to coach. */
export const attentionSchema = z.object({
  urgency: z
    .enum([...severitySchema.options.toReversed(), "none"])
    .describe("The worst severity among the unresolved alerts. A withdrawn one counts as `info`"),
  alertCount: z.number(),
  alerts: z.array(alertHeadlineSchema).describe("The five most pressing"),
  lastRecording: briefReadingSchema.optional().describe("The newest with a verdict"),
  lastUsablePressure: briefReadingSchema
    .optional()
    .describe("Looked for in the last 7 days, and the 60 newest recordings"),
  lastUsablePulse: briefReadingSchema.optional().describe("From a recording of any kind, among the same recordings"),
  lastWeek: tallySchema.extend({
    means: meansSchema,
    outside: outsideSchema.optional(),
    mainCause: causeSchema.optional(),
  }),
});

export type Attention = z.infer<typeof attentionSchema>;
