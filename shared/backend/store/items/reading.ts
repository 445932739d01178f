import * as z from "zod";
import { type CountedReading, chooseReading } from "../../../core/quality/counted-reading.ts";
import { type Measure, trustSchema, type Verdict } from "../../../core/quality/result.ts";
import { trustIn } from "../../../core/quality/trust.ts";
import type { VitalSigns } from "../../../core/recording/possible-values.ts";
import { type Counting, isUsable } from "../../../core/triage/reading.ts";
import { reportedOf, type StoredRecording, verdictOf } from "./recordings.ts";

const sourceSchema = z.enum(["reported", "estimated"]);

export const shownReadingSchema = z
  .object({
    systolic: z.number().optional(),
    diastolic: z.number().optional(),
    pulse: z.number().optional(),
    source: sourceSchema.describe("Where the pressures come from"),
    pulseSource: sourceSchema.optional(),
    trust: trustSchema.pick({ pressure: true, pulse: true }).optional().describe("With any overruling taken in"),
  })
  .describe("The numbers that count: the device's own where it gave them, else the waveform's. Never an error code");

/** A recording's numbers, with the verdict of its main measure. */
export interface JudgedValues extends VitalSigns {
  verdict: Verdict;
}

/** The numbers that count. Those of a pending or rejected recording are the device's own, and are not trusted. */
export function readingOf(recording: StoredRecording): CountedReading | undefined {
  return chooseReading(recording.summary ?? { reported: reportedOf(recording) }, recording.overruled?.verdict);
}

/** How far a measure is trusted, with any overruling taken in. Undefined until judged, and for a missing number. */
export function trustOf(recording: StoredRecording, measure: Measure): Verdict | undefined {
  if (!recording.summary) return undefined;
  if (measure === "pressure" || measure === "pulse") return readingOf(recording)?.trust[measure];
  return recording.overruled?.verdict ?? trustIn(measure, recording.summary);
}

/** A judged recording's numbers, trusted or not. */
export function screenedValuesOf(recording: StoredRecording): JudgedValues | undefined {
  const verdict = verdictOf(recording);
  if (!verdict) return undefined;
  const { systolic, diastolic, pulse, trust } = readingOf(recording) ?? {};
  const lostPressure =
    recording.summary?.kind === "blood-pressure" && (trust?.pressure ?? "unreliable") === "unreliable";
  return { systolic, diastolic, pulse, verdict: lostPressure ? "unreliable" : verdict };
}

/** Only the numbers whose trust counts. Undefined where the recording is discarded, or excluded from the patient's. */
export function usableValuesOf(recording: StoredRecording, policy: Counting): JudgedValues | undefined {
  const counts = (verdict?: Verdict): boolean => verdict !== undefined && isUsable({ verdict }, policy);
  const values = recording.excluded ? undefined : screenedValuesOf(recording);
  if (!values || !counts(values.verdict)) return undefined;
  const { pressure, pulse } = readingOf(recording)?.trust ?? {};
  return {
    verdict: values.verdict,
    ...(counts(pressure) && { systolic: values.systolic, diastolic: values.diastolic }),
    ...(counts(pulse) && { pulse: values.pulse }),
  };
}

/** Its clock was far behind, so it may have lain in the monitor for any time. It is in no mean, and is never the latest. */
export function isOfUnknownAge({ clock, clockAhead }: StoredRecording): boolean {
  return clock === "implausible" && !clockAhead;
}

/** The numbers of a recording that enters the means of pressure. The newest such is the patient's latest pressure. */
export function usablePressureOf(recording: StoredRecording, policy: Counting): JudgedValues | undefined {
  const values = isOfUnknownAge(recording) ? undefined : usableValuesOf(recording, policy);
  return values?.systolic !== undefined && values.diastolic !== undefined ? values : undefined;
}

/** The pulse of a recording of any kind, by its own trust. The newest is the patient's latest pulse. */
export function usablePulseOf(recording: StoredRecording, policy: Counting): number | undefined {
  const verdict = recording.excluded || isOfUnknownAge(recording) ? undefined : trustOf(recording, "pulse");
  return verdict && isUsable({ verdict }, policy) ? readingOf(recording)?.pulse : undefined;
}
