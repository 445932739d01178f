import * as z from "zod";
import { verdictSchema } from "../../../core/quality/result.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { isOfUnknownAge, readingOf, shownReadingSchema } from "../../store/items/reading.ts";
import { type StoredRecording, symptomsOf, verdictOf } from "../../store/items/recordings.ts";
import { mainCauseOf } from "../report/tally.ts";
import { markOutsideLimits, outsideSchema } from "../worklist/limits.ts";

/** As much of a recording as a line in a list shows. */
export const briefReadingSchema = z.object({
  id: z.string(),
  time: z.string(),
  clock: z.enum(["missing", "implausible"]).optional().describe("Set where `time` is the time of receipt"),
  ageUnknown: z.boolean().optional().describe("Its clock was far behind, so it enters no mean"),
  enteredBy: z.string().optional().describe("The clinician who entered it, where it was phoned in"),
  verdict: verdictSchema.optional(),
  cause: z.string().optional().describe("The code of the main reason that it was discarded"),
  excluded: z.string().optional().describe("Why it enters none of the patient's means"),
  reading: shownReadingSchema.optional(),
  outside: outsideSchema.optional(),
  symptoms: z.array(z.string()).optional(),
});

export type BriefReading = z.infer<typeof briefReadingSchema>;

export function toBriefReading(recording: StoredRecording): BriefReading {
  const { id, time, clock, excluded, enteredBy } = recording;
  return {
    id,
    time,
    clock,
    ageUnknown: isOfUnknownAge(recording) || undefined,
    enteredBy,
    verdict: verdictOf(recording),
    cause: mainCauseOf(recording)?.code,
    excluded,
    reading: readingOf(recording),
    symptoms: symptomsOf(recording),
  };
}

export function withLimitsMarked(brief: BriefReading, policy: Policy): BriefReading {
  return { ...brief, outside: brief.reading && markOutsideLimits(brief.reading, policy) };
}
