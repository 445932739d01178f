import * as z from "zod";
import { type Result, resultSchema, verdictSchema } from "../../core/quality/result.ts";
import { monitorFlagSchema } from "../../core/recording/recording.ts";
import { ADVICE_CODES } from "../../core/triage/rules/rule.ts";
import { overrulingSchema, overrulingsOf } from "../pipeline/ingest/overrule.ts";
import { findGuidance, retakeSchema } from "../pipeline/triage/guidance.ts";
import type { Services } from "../services.ts";
import { teamAnalysisSchema } from "../store/items/ingest/analysis-settings.ts";
import { isOfUnknownAge, readingOf, shownReadingSchema } from "../store/items/reading.ts";
import { type StoredRecording, statementOf, verdictOf } from "../store/items/recordings.ts";
import { fitsOneAnswer } from "./waveform/view.ts";
import { outsideSchema } from "./worklist/limits.ts";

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
  clockSkewSeconds: z.number().optional().describe("How far the device's clock ran ahead. `time` is corrected for it"),
  excluded: z
    .enum(["other-user", "duplicate", "average"])
    .optional()
    .describe("Why it enters no mean, trend or report"),
  duplicateOf: z.string().optional().describe("The recording that first brought this measurement"),
  enteredBy: z.string().optional().describe("The clinician who entered a reading that was phoned in"),
  ageUnknown: z.boolean().optional().describe("Its clock was far behind, so it enters no mean"),
  imported: z.boolean().optional().describe("It came from a log of past readings"),
  judgedBy: z
    .object({ version: z.number(), ...teamAnalysisSchema.shape, ignoreFlags: z.array(monitorFlagSchema).optional() })
    .optional()
    .describe("The version of the team's analysis settings, 0 for the defaults, and the options that they gave"),
  beatCount: z.number().optional(),
  artifactBeatCount: z.number().optional(),
  reading: shownReadingSchema.optional(),
  outside: outsideSchema.optional().describe("The values outside the patient's limits. Only lists have it"),
  retake: retakeSchema.optional().describe("Set while the patient should measure again. Lists leave it out"),
  advice: z.string().optional().describe("Text for the patient on any danger, as it was given. Lists leave it out"),
  adviceCode: z.enum(ADVICE_CODES).optional().describe("Which advice it is, for a device that has its own words"),
  analysisVerdict: verdictSchema.optional().describe("The analysis's own verdict, where `verdict` is a clinician's"),
  overruled: overrulingSchema.optional().describe("The overruling that stands. Not shown to a device"),
  overrulings: z.array(overrulingSchema).optional().describe("Every overruling, oldest first. Not shown to a device"),
});

export type RecordingView = z.infer<typeof recordingViewSchema>;

export function viewRecording(recording: StoredRecording, result?: Result): RecordingView {
  return {
    ...recording,
    ...statementOf(recording),
    ...recording.summary,
    ...result,
    ...(result && !fitsOneAnswer(result) && { beats: undefined }),
    verdict: verdictOf(recording),
    cause: recording.status === "rejected" ? recording.rejection?.cause : undefined,
    reading: readingOf(recording),
    ageUnknown: isOfUnknownAge(recording) || undefined,
    analysisVerdict: recording.overruled && recording.summary?.verdict,
    overrulings: recording.overruled && overrulingsOf(recording),
  };
}

/** The answer to a device that has just sent something. */
export const receiptSchema = recordingViewSchema
  .pick({
    id: true,
    status: true,
    cause: true,
    verdict: true,
    reasons: true,
    reading: true,
    excluded: true,
    duplicateOf: true,
    retake: true,
    advice: true,
    adviceCode: true,
    enteredBy: true,
  })
  .extend({ note: z.string().optional().describe("A part of the request that was ignored, and why") });

/** With what the patient should be told, which takes further reads. */
export async function viewWithGuidance(
  services: Services,
  recording: StoredRecording,
  result?: Result,
): Promise<RecordingView> {
  return { ...viewRecording(recording, result), ...(await findGuidance(services, recording)) };
}
