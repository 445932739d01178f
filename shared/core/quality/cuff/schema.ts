import * as z from "zod";
import { postureDetailsSchema, postureOptionsSchema } from "../posture/schema.ts";

/** `fused` weighs every channel that is present. Each of the others is one paper's method, as published. */
export const cuffMethodSchema = z.enum([
  "fused",
  "tamura",
  "havlik-heart-rate",
  "havlik-sd",
  "havlik-ecg",
  "koo",
  "murthy",
]);

/** Koo's subtraction: with gains fitted on the recording, with the paper's gains, or not at all. */
export const motionCorrectionSchema = z.enum(["fitted", "paper", "off"]);

/** A monitor's reading less the estimate from its own waveform, in mmHg. */
export const offsetSchema = z.object({ systolic: z.number(), diastolic: z.number() });

/** What `learnUsualOffset` makes of a device's earlier offsets. */
export const usualOffsetSchema = z.object({
  mmHg: offsetSchema,
  readings: z.number().int().positive(),
});

export const cuffOptionsSchema = z.strictObject({
  /** `fused` by default. */
  method: cuffMethodSchema.optional(),
  /** By default `fitted` for `fused`, `paper` for `koo`, and `off` for the rest. */
  motionCorrection: motionCorrectionSchema.optional(),
  posture: postureOptionsSchema.optional(),
  /** That of the device which made the recording. Without it, a disturbed reading is checked more loosely. */
  usualOffset: usualOffsetSchema.optional(),
});

/** The fields that a blood-pressure result adds to each beat. */
export const cuffBeatFields = { pressureMmHg: z.number().optional(), amplitudeMmHg: z.number().optional() };

const correctionDetailsSchema = z.object({
  fitted: z.boolean(),
  /** In mmHg for each g. */
  gains: z.object({ positive: z.number(), negative: z.number() }),
  cutoffsHz: z.object({ positive: z.number(), negative: z.number() }),
  /** How long the pressure lags the acceleration. */
  delaySeconds: z.number(),
  constructionRatio: z.number(),
  correlation: z.number(),
  rippleMmHg: z.number(),
  rippleRatio: z.number(),
});

/** The result's `cuff` field. */
export const cuffDetailsSchema = z.object({
  method: cuffMethodSchema,
  phase: z
    .object({
      start: z.number(),
      end: z.number(),
      kind: z.enum(["deflation", "stepped-deflation", "inflation"]),
      highestMmHg: z.number(),
      lowestMmHg: z.number(),
      mmHgPerSecond: z.number(),
    })
    .optional(),
  /** How far off the estimate could be, given the scatter of the pulses and the holes among them. */
  uncertaintyMmHg: z.object({ systolic: z.number(), diastolic: z.number() }).optional(),
  /** The cuff never closed the artery: systolic is at least this, and `measurements.systolic` is extrapolated. */
  systolicAboveMmHg: z.number().optional(),
  /** Whether anything disturbed the pulses that decide the reading. Absent where the signal cannot tell. */
  disturbed: z.boolean().optional(),
  /** Given only for an undisturbed reading with a sound estimate. Pass these to `learnUsualOffset`. */
  offsetMmHg: offsetSchema.optional(),
  /** The option as it was given, so that the same result can be computed again. */
  usualOffset: usualOffsetSchema.optional(),
  auscultatory: z.object({ systolic: z.number().optional(), diastolic: z.number().optional() }).optional(),
  /** Whether motion was subtracted before the estimate was made. */
  corrected: z.boolean(),
  correction: correctionDetailsSchema.optional(),
  /** A tremor that was filtered out. Its amplitude is half of its swing. */
  tremor: z.object({ rateHz: z.number(), amplitudeMmHg: z.number() }).optional(),
  glitchesMended: z.number().int().optional(),
  posture: postureDetailsSchema.optional(),
});

export type CuffMethod = z.infer<typeof cuffMethodSchema>;
export type Offset = z.infer<typeof offsetSchema>;
export type UsualOffset = z.infer<typeof usualOffsetSchema>;
export type CuffOptions = z.infer<typeof cuffOptionsSchema>;
export type CuffDetails = z.infer<typeof cuffDetailsSchema>;
export type CorrectionDetails = z.infer<typeof correctionDetailsSchema>;
