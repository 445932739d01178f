import * as z from "zod";
import { kindSchema, reportedSchema } from "../recording/recording.ts";
import type { Span } from "../signal/spans.ts";
import { chestBeatFields, chestDetailsSchema } from "./chest/schema.ts";
import { cuffBeatFields, cuffDetailsSchema } from "./cuff/schema.ts";

export const verdictSchema = z.enum(["reliable", "unreliable", "unverified"]);
export const rhythmSchema = z.enum(["regular", "irregular", "unknown"]);

/** A verdict for each measure that the recording offers. Read it with `trustIn`. */
export const trustSchema = z.object({
  pressure: verdictSchema.optional(),
  pulse: verdictSchema.optional(),
  rhythm: verdictSchema.optional(),
  intervals: verdictSchema.optional(),
});

/** A stretch of rhythm for a person to look at, in seconds. `fibrillation` is ventricular, or flutter. */
export const rhythmEventSchema = z.object({
  kind: z.enum(["pause", "slow", "fast", "ventricular-run", "fibrillation"]),
  start: z.number(),
  end: z.number(),
  /**
   * Beats a minute, for a slow or fast stretch. Where the rate changes markedly, the stretch is listed as several events,
   * each starting where the last ends.
   */
  rate: z.number().optional(),
  /** The other signal that speaks against the event. It may still be true. */
  doubtedBy: z.enum(["sound", "acceleration"]).optional(),
});

export const spanSchema = z.object({ start: z.number(), end: z.number() });

export const reasonSchema = z.object({ code: z.string(), message: z.string(), advice: z.string() });

/** Estimated from the waveform: pressures in mmHg, pulse a minute, and median intervals from the R peak. */
export const measurementsSchema = z.object({
  systolic: z.number().optional(),
  diastolic: z.number().optional(),
  mean: z.number().optional(),
  /** How far the true pressure may lie from the estimate, to either side. */
  systolicUncertainty: z.number().optional(),
  diastolicUncertainty: z.number().optional(),
  pulse: z.number().optional(),
  rToS1Ms: z.number().optional(),
  rToS2Ms: z.number().optional(),
  rToMitralMs: z.number().optional(),
  rToTricuspidMs: z.number().optional(),
  rToAorticMs: z.number().optional(),
  rToPulmonaryMs: z.number().optional(),
  /** From the R peak to the middle of the QRS. Taken from an interval, it leaves one that holds if R leaps to S. */
  rToQrsMiddleMs: z.number().optional(),
});

export const beatSchema = z.object({
  time: z.number(),
  label: z.enum(["clean", "artifact"]),
  detectors: z.array(z.string()),
  ...cuffBeatFields,
  ...chestBeatFields,
});

export const artifactSchema = z.object({ start: z.number(), end: z.number(), detector: z.string() });

export const resultSchema = z.object({
  kind: kindSchema,
  /** That of the main measure of the recording. */
  verdict: verdictSchema,
  trust: trustSchema.optional(),
  score: z.number().min(0).max(1),
  /** On an unreliable result, the first is the main cause. */
  reasons: z.array(reasonSchema),
  rhythm: rhythmSchema,
  measurements: measurementsSchema,
  reported: reportedSchema.optional(),
  symptoms: z.array(z.string()).optional(),
  /** Listed whatever the verdict. */
  events: z.array(rhythmEventSchema).optional(),
  /** Stretches that look like atrial fibrillation. Given, even if empty, wherever an ECG's rhythm could be judged. */
  irregularSpans: z.array(spanSchema).optional(),
  /** The share of the ECG's time that they cover, from 0 to 1. */
  irregularShare: z.number().min(0).max(1).optional(),
  beats: z.array(beatSchema),
  artifacts: z.array(artifactSchema),
  cuff: cuffDetailsSchema.optional(),
  chest: chestDetailsSchema.optional(),
  analysisVersion: z.number().int(),
});

export type Verdict = z.infer<typeof verdictSchema>;
export type Trust = z.infer<typeof trustSchema>;
export type Measure = keyof Trust;
export type RhythmEvent = z.infer<typeof rhythmEventSchema>;
export type Rhythm = z.infer<typeof rhythmSchema>;
export type Reason = z.infer<typeof reasonSchema>;
export type Measurements = z.infer<typeof measurementsSchema>;
export type Beat = z.infer<typeof beatSchema>;
export type Artifact = z.infer<typeof artifactSchema>;
export type Result = z.infer<typeof resultSchema>;

/** What an analysis of one kind of recording finds. `analyzeRecording` adds the rest. */
export type Findings = Omit<Result, "kind" | "reported" | "symptoms" | "analysisVersion">;

/** The findings for a recording in which nothing could be measured. */
export function nothingMeasured(verdict: Exclude<Verdict, "reliable">, reason: Reason): Findings {
  return { verdict, score: 0, reasons: [reason], rhythm: "unknown", measurements: {}, beats: [], artifacts: [] };
}

export function toArtifacts(detector: string, spans: readonly Span[]): Artifact[] {
  return spans.map(({ start, end }) => ({ start, end, detector }));
}
