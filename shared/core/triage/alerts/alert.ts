import * as z from "zod";
import { rhythmEventSchema, rhythmSchema, trustSchema, verdictSchema } from "../../quality/result.ts";
import { kindSchema } from "../../recording/recording.ts";
import { ruleNameSchema } from "../rules/rules.ts";
import { severitySchema } from "../rules/severity.ts";

export const alertStatusSchema = z.enum(["open", "acknowledged", "resolved"]);

export const alertReadingSchema = z.object({
  recordingId: z.string(),
  kind: kindSchema,
  time: z.string(),
  /** Set where `time` is when it was received, because the device's clock could not be used. */
  clock: z.enum(["missing", "implausible"]).optional(),
  verdict: verdictSchema,
  trust: trustSchema.optional(),
  /** Why it was discarded. */
  cause: z.string().optional(),
  systolic: z.number().optional(),
  diastolic: z.number().optional(),
  pulse: z.number().optional(),
  rhythm: rhythmSchema.optional(),
  events: z.array(rhythmEventSchema).optional(),
  symptoms: z.array(z.string()).optional(),
  rToS1Ms: z.number().optional(),
  rToS2Ms: z.number().optional(),
});

/** Why an alert was raised. */
const explanationSchema = z.object({
  severity: severitySchema,
  summary: z.string(),
  /** The rule's part of the policy in force. */
  limits: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
  /** The numbers that the summary states. Each rule has its own. */
  figures: z.record(z.string(), z.union([z.number(), z.string()])),
  /** The readings used and those discarded, oldest first. A long episode keeps its first and its latest. */
  readings: z.array(alertReadingSchema),
  discarded: z.array(alertReadingSchema),
  /** Some reading used had no signal to judge it by. */
  unverified: z.boolean(),
});

/** `by` is absent where Steadybeat itself acted. */
const actionSchema = z.object({ at: z.string(), by: z.string().optional(), note: z.string().optional() });

export const alertEventSchema = actionSchema.extend({
  number: z.number().optional().describe("Its place in the alert's history, from 0"),
  type: z.enum([
    "opened",
    "worsened",
    "recurred",
    "revised",
    "escalated",
    "moved",
    "acknowledged",
    "resolved",
    "reopened",
    "noted",
    "withdrawn",
    "restored",
  ]),
  severity: severitySchema.optional().describe("The alert's at that moment"),
  summary: z.string().optional().describe("What was found then, or else the alert's headline at that moment"),
  count: z.number().optional().describe("How many reminders in a row it stands for. `at` is the first one's time"),
});

export const alertSchema = z.object({
  id: z.string(),
  patientId: z.string(),
  team: z.string(),
  rule: ruleNameSchema,
  status: alertStatusSchema,
  version: z.number().default(0).describe("Rises whenever what the alert shows changes"),
  ...explanationSchema.shape,
  /** The gravest of its readings, where they can be ranked. */
  worst: alertReadingSchema.optional(),
  /** The latest of its readings, or a usable one within limits that has followed them. */
  latest: alertReadingSchema.optional(),
  /** The first reading since its last extreme that would have cleared a doubted danger. */
  normalRepeat: alertReadingSchema.optional(),
  /** It falls under the safety promise. */
  danger: z.boolean().optional(),
  /** A clinician has discarded every reading that it rested on, so it is no longer sent again. */
  withdrawn: z.boolean().optional(),
  openedAt: z.string(),
  /** When the rule was last met, by the readings' time. Any further extreme moves it, if only by a millisecond. */
  lastSeenAt: z.string(),
  /** When a rule on the history found that it was met no longer. */
  endedAt: z.string().optional(),
  /** Why nobody was notified. */
  quiet: z.enum(["backlog", "reprocessed"]).optional(),
  notifiedAt: z.string().optional(),
  /** Its team had no active subscription when it was last sent, so the message reached nobody. */
  unheard: z.boolean().optional(),
  /** How many of its messages could not be delivered, and when the last one failed. */
  undelivered: z.object({ at: z.string(), count: z.number() }).optional(),
  /** When it was last sent again for want of an acknowledgement. */
  escalatedAt: z.string().optional(),
  acknowledged: actionSchema.optional(),
  resolved: actionSchema.optional(),
  /** Oldest first. A list gives at most 20 of them, and keeps notes before other events. */
  events: z.array(alertEventSchema),
});

export type AlertStatus = z.infer<typeof alertStatusSchema>;
export type AlertReading = z.infer<typeof alertReadingSchema>;
export type Explanation = z.infer<typeof explanationSchema>;
export type Action = z.infer<typeof actionSchema>;
export type AlertEvent = z.infer<typeof alertEventSchema>;
export type Alert = z.infer<typeof alertSchema>;
