import * as z from "zod";
import { reasonSchema } from "../../../core/quality/result.ts";

const shareSchema = z.number().nullable().describe("From 0 to 1; null where there is nothing to divide by");

export const tallySchema = z.object({
  recordings: z.number().describe("Judged recordings: the sum of the three verdicts"),
  reliable: z.number(),
  unverified: z.number(),
  unreliable: z.number(),
  overruled: z.number().describe("How many of the verdicts are a clinician's"),
  rejected: z.number().describe("Files that could not be read, or never arrived"),
  usableShare: shareSchema,
  beats: z.number(),
  artifactBeats: z.number(),
  artifactBeatShare: shareSchema,
});

export const meansSchema = z.object({
  readings: z.number(),
  systolic: z.number().nullable(),
  diastolic: z.number().nullable(),
  pulse: z.number().nullable(),
});

export const causeSchema = reasonSchema.extend({
  count: z.number().describe("Unreliable recordings with this as their main cause"),
});

const daysSchema = z.object({ withData: z.number(), withUsableData: z.number() });

export const qualityReportSchema = z.object({
  patientId: z.string(),
  name: z.string(),
  timeZone: z.string(),
  from: z.string(),
  to: z.string(),
  days: daysSchema.extend({ first: z.string(), last: z.string(), inPeriod: z.number() }),
  totals: tallySchema,
  byKind: z.object({ "blood-pressure": tallySchema, cardiac: tallySchema }),
  causes: z.array(causeSchema),
  means: z.object({ all: meansSchema, morning: meansSchema, evening: meansSchema }),
  weeks: z.array(
    z.object({ start: z.string().describe("A Monday"), ...tallySchema.shape, days: daysSchema, means: meansSchema }),
  ),
  devices: z.array(
    z.object({
      deviceId: z.string(),
      label: z.string().optional(),
      ...tallySchema.shape,
      mainCause: causeSchema.optional(),
    }),
  ),
});

export type Tally = z.infer<typeof tallySchema>;
export type Means = z.infer<typeof meansSchema>;
export type Cause = z.infer<typeof causeSchema>;
export type QualityReport = z.infer<typeof qualityReportSchema>;
