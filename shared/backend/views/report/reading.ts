import * as z from "zod";
import { hasPulseCode } from "../../../core/quality/cuff/verdict/reported.ts";
import { type Counting, isUsable, screenReading, type Values } from "../../../core/triage/reading.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";

export const shownReadingSchema = z
  .object({
    systolic: z.number().optional(),
    diastolic: z.number().optional(),
    pulse: z.number().optional(),
    source: z.enum(["reported", "estimated"]).describe("Where the pressures come from"),
  })
  .describe("The numbers that count: the device's own where it gave them, else the waveform's");

export type ShownReading = z.infer<typeof shownReadingSchema>;

export function readingOf({ summary }: StoredRecording): ShownReading | undefined {
  if (!summary) return undefined;
  const { reported, measurements } = summary;
  const { systolic, diastolic } = reported ?? measurements;
  const pulse = (reported && !hasPulseCode(reported) ? reported.pulse : undefined) ?? measurements.pulse;
  if (systolic === undefined && pulse === undefined) return undefined;
  return { systolic, diastolic, pulse, source: reported ? "reported" : "estimated" };
}

/** A judged recording's verdict and numbers as the rules take them: without error codes, whatever a clinician said. */
export function screenedValuesOf(recording: StoredRecording): Values | undefined {
  const verdict = verdictOf(recording);
  return verdict && screenReading({ ...readingOf(recording), verdict });
}

/** Undefined where the rules discard the recording. */
export function usableValuesOf(recording: StoredRecording, policy: Counting): Values | undefined {
  const values = screenedValuesOf(recording);
  return values && isUsable(values, policy) ? values : undefined;
}

export function usablePressureOf(recording: StoredRecording, policy: Counting): Values | undefined {
  const values = usableValuesOf(recording, policy);
  return values?.systolic !== undefined && values.diastolic !== undefined ? values : undefined;
}
