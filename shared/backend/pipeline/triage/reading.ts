import type { Measurements } from "../../../core/quality/result.ts";
import { roundTo } from "../../../core/signal/statistics.ts";
import { localDay } from "../../../core/time/days.ts";
import type { Arrival } from "../../../core/triage/engine/step.ts";
import type { TriageReading } from "../../../core/triage/reading.ts";
import type { Patient } from "../../store/items/patients.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { readingOf } from "../../views/report/reading.ts";

export interface IncomingReading extends Arrival {
  reading: TriageReading;
  /** A rejected file that showed neither its kind nor a pressure. */
  kindUnknown: boolean;
}

/** Where R and S are of a size, the marked peak can change between recordings. The middle of the QRS stays put. */
function fromQrsMiddle(measurements: Measurements | undefined, interval: "rToS1Ms" | "rToS2Ms"): number | undefined {
  const fromPeakMs = measurements?.[interval];
  return fromPeakMs === undefined ? undefined : roundTo(fromPeakMs - (measurements?.rToQrsMiddleMs ?? 0), 1);
}

/** A judged or rejected recording as the rules see it. A rejected one is discarded, and its time is not known. */
export function toIncomingReading(recording: StoredRecording, { timeZone }: Patient): IncomingReading {
  const { id, revision, summary, rejection, overruled } = recording;
  const { systolic, diastolic, pulse } = readingOf(recording) ?? rejection?.reported ?? {};
  const time = Date.parse(recording.time);
  const verdict = (summary && verdictOf(recording)) ?? "unreliable";
  const fault = rejection?.awaitsFile ? "upload-incomplete" : "unreadable-file";
  const cause = overruled ? "overruled" : summary ? summary.reasons[0]?.code : fault;
  return {
    reading: {
      id,
      revision,
      kind: summary?.kind ?? recording.hints.kind ?? "blood-pressure",
      time,
      day: localDay(time, timeZone),
      clock: summary ? recording.clock : "missing",
      verdict,
      cause: verdict === "unreliable" ? cause : undefined,
      overruled: overruled && true,
      systolic,
      diastolic,
      pulse,
      rhythm: summary?.rhythm === "unknown" ? undefined : summary?.rhythm,
      rToS1Ms: fromQrsMiddle(summary?.measurements, "rToS1Ms"),
      rToS2Ms: fromQrsMiddle(summary?.measurements, "rToS2Ms"),
    },
    kindUnknown: !summary && !recording.hints.kind && !rejection?.reported,
    receivedAt: Date.parse(overruled?.at ?? recording.receivedAt),
    reprocessed: recording.quietRevision === revision || undefined,
  };
}
