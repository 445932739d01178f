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
  excluded: z.number().describe("Another user's readings, duplicates and averages, which no other figure counts"),
  usable: z.number().describe("Recordings with a number that the rules count"),
  usableShare: shareSchema,
  discardedShare: shareSchema.describe("The share of `recordings` that are `unreliable`"),
  failed: z.number().describe("`unreliable` and `rejected` together"),
  failedShare: shareSchema.describe("The share that they are of `recordings` and `rejected` together"),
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
  count: z.number().describe("Unreliable or rejected recordings with this as their main cause"),
});

export const deviceDetailsSchema = z.object({
  label: z.string().optional(),
  createdAt: z.string().optional(),
  clockSkewSeconds: z.number().optional(),
  driftMmHg: z
    .object({ systolic: z.number(), diastolic: z.number() })
    .optional()
    .describe("Present where the monitor has drifted from its own waveforms, and needs checking"),
});

const daysSchema = z.object({ withData: z.number(), withUsableData: z.number() });

const treatmentChangeSchema = z.object({
  at: z.string(),
  date: z.string().describe("In the patient's time zone"),
  by: z.string(),
  byName: z.string().optional(),
  text: z.string(),
  before: meansSchema.describe("Over the 28 days before it, or since the change before"),
  after: meansSchema.describe("Over the 28 days after it, or until the next change"),
});

export const qualityReportSchema = z.object({
  patientId: z.string(),
  name: z.string(),
  recordNumber: z.string().optional(),
  birthDate: z.string().optional(),
  timeZone: z.string(),
  from: z.string(),
  to: z.string(),
  days: daysSchema.extend({
    first: z.string(),
    last: z.string(),
    inPeriod: z.number(),
    monitored: z
      .number()
      .describe("The days so far on which the patient was enrolled and not paused, or sent data all the same"),
  }),
  totals: tallySchema,
  byKind: z.object({ "blood-pressure": tallySchema, cardiac: tallySchema }),
  causes: z.array(causeSchema),
  means: z.object({ all: meansSchema, morning: meansSchema, evening: meansSchema }),
  treatmentChanges: z.array(treatmentChangeSchema).describe("Those of the period, oldest first"),
  weeks: z.array(
    z.object({ start: z.string().describe("A Monday"), ...tallySchema.shape, days: daysSchema, means: meansSchema }),
  ),
  devices: z.array(
    z.object({
      deviceId: z.string(),
      ...deviceDetailsSchema.shape,
      ...tallySchema.shape,
      mainCause: causeSchema.optional(),
      causes: z.array(causeSchema.pick({ code: true, count: true })),
    }),
  ),
});

export type Tally = z.infer<typeof tallySchema>;
export type Means = z.infer<typeof meansSchema>;
export type Cause = z.infer<typeof causeSchema>;
export type QualityReport = z.infer<typeof qualityReportSchema>;
