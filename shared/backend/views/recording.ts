import * as z from "zod";
import { type Result, resultSchema, verdictSchema } from "../../core/quality/result.ts";
import { overrulingSchema, overrulingsOf } from "../pipeline/ingest/overrule.ts";
import { retakeSchema } from "../pipeline/triage/guidance.ts";
import { type StoredRecording, verdictOf } from "../store/items/recordings.ts";
import { readingOf, shownReadingSchema } from "./report/reading.ts";

/** A recording as the API shows it. Lists leave out `beats`, `artifacts`, `cuff` and `chest`. */
export const recordingViewSchema = resultSchema.partial().extend({
  id: z.string(),
  patientId: z.string(),
  deviceId: z.string(),
  status: z.enum(["pending", "judged", "rejected"]),
  /** Why it was rejected. */
  cause: z.string().optional(),
  time: z.string(),
  receivedAt: z.string(),
  judgedAt: z.string().optional(),
  recordedAt: z.string().optional(),
  clock: z.enum(["missing", "implausible"]).optional(),
  beatCount: z.number().optional(),
  artifactBeatCount: z.number().optional(),
  reading: shownReadingSchema.optional(),
  retake: retakeSchema.optional().describe("Set while the patient should measure again. Lists leave it out"),
  analysisVerdict: verdictSchema.optional().describe("The analysis's own verdict, where `verdict` is a clinician's"),
  overruled: overrulingSchema.optional().describe("The overruling that stands. Not shown to a device"),
  overrulings: z.array(overrulingSchema).optional().describe("Every overruling, oldest first. Not shown to a device"),
});

export type RecordingView = z.infer<typeof recordingViewSchema>;

export function viewRecording(recording: StoredRecording, result?: Result): RecordingView {
  return {
    ...recording,
    ...recording.summary,
    ...result,
    verdict: verdictOf(recording),
    cause: recording.rejection?.cause,
    reading: readingOf(recording),
    analysisVerdict: recording.overruled && recording.summary?.verdict,
    overrulings: recording.overruled && overrulingsOf(recording),
  };
}
