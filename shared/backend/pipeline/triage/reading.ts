import { SYMPTOMS_ONLY } from "../../../core/quality/monitor/symptoms-only.ts";
import { type Measurements, type Trust, trustSchema } from "../../../core/quality/result.ts";
import { keepPossibleValues, type VitalSigns } from "../../../core/recording/possible-values.ts";
import { roundTo } from "../../../core/signal/statistics.ts";
import { localDay } from "../../../core/time/days.ts";
import type { Arrival } from "../../../core/triage/machine/state.ts";
import type { TriageReading } from "../../../core/triage/reading.ts";
import type { Patient } from "../../store/items/patients.ts";
import { readingOf, trustOf } from "../../store/items/reading.ts";
import { reportedOf, type StoredRecording, symptomsOf, verdictOf } from "../../store/items/recordings.ts";

export interface IncomingReading extends Arrival {
  /** A file that was never judged, and showed neither its kind nor a pressure. */
  kindUnknown: boolean;
}

/** Where R and S are of a size, the marked peak can change between recordings. The middle of the QRS stays put. */
function fromQrsMiddle(measurements: Measurements | undefined, interval: "rToS1Ms" | "rToS2Ms"): number | undefined {
  const fromPeakMs = measurements?.[interval];
  return fromPeakMs === undefined ? undefined : roundTo(fromPeakMs - (measurements?.rToQrsMiddleMs ?? 0), 1);
}

/** What else the patient's values may have been: the waveform's or the announced ones, or an estimate's margins. */
function alternativesOf(recording: StoredRecording): Pick<TriageReading, "waveform" | "announced" | "uncertainty"> {
  const { source, pulseSource, systolicUncertainty, diastolicUncertainty } = readingOf(recording) ?? {};
  const { systolic, diastolic, pulse } = recording.summary?.measurements ?? {};
  const waveform = {
    ...(source === "reported" && { systolic, diastolic }),
    ...(pulseSource === "reported" && { pulse }),
  };
  const uncertainty = { systolic: systolicUncertainty, diastolic: diastolicUncertainty };
  const unlessEmpty = (values: VitalSigns): VitalSigns | undefined =>
    Object.values(values).some((value) => value !== undefined) ? values : undefined;
  const [hinted, stated] = [recording.hints.reported, reportedOf(recording)].map((one) =>
    keepPossibleValues(one ?? {}),
  );
  const contradicted = (["systolic", "diastolic", "pulse"] as const).some(
    (sign) => hinted[sign] && hinted[sign] !== stated[sign],
  );
  return {
    waveform: unlessEmpty(waveform),
    announced: contradicted ? hinted : undefined,
    uncertainty: unlessEmpty(uncertainty),
  };
}

function receiptOf({ deviceId, receivedAt, recordedAt, imported }: StoredRecording): TriageReading["receipt"] {
  return { deviceId, at: Date.parse(receivedAt), stamp: recordedAt ? Date.parse(recordedAt) : undefined, imported };
}

function causeOf({ status, summary, rejection, overruled }: StoredRecording): string | undefined {
  if (overruled) return "overruled";
  if (summary) return summary.reasons[0]?.code;
  return status === "pending" || rejection?.awaitsFile ? "upload-incomplete" : "unreadable-file";
}

/** A recording as the rules see it. One that is pending or rejected holds what the device stated, and is not trusted. */
export function toIncomingReading(recording: StoredRecording, { timeZone }: Patient): IncomingReading {
  const { id, revision, summary, overruled, excluded, duplicateOf, addsEvidence } = recording;
  const { systolic, diastolic, pulse } = readingOf(recording) ?? {};
  const time = Date.parse(recording.time);
  const trust: Trust = Object.fromEntries(
    trustSchema.keyof().options.map((measure) => [measure, trustOf(recording, measure)]),
  );
  const verdict = (summary && verdictOf(recording)) ?? "unreliable";
  const trustsApart = Object.values(trust).some((one) => one !== undefined && one !== verdict);
  const distrusted = [verdict, trust.pressure, trust.pulse].includes("unreliable");
  const timed = summary || recording.recordedAt;
  return {
    reading: {
      id,
      revision,
      kind: summary?.kind ?? recording.hints.kind ?? "blood-pressure",
      time,
      day: localDay(time, timeZone),
      clock: timed && !recording.clockAhead ? recording.clock : "missing",
      receipt: receiptOf(recording),
      verdict: trust.pressure === "unreliable" ? "unreliable" : verdict,
      trust: trustsApart ? trust : undefined,
      cause: distrusted || summary?.reasons[0]?.code === SYMPTOMS_ONLY.code ? causeOf(recording) : undefined,
      overruled: overruled && true,
      pending: recording.status === "pending" || undefined,
      excluded,
      averaged: reportedOf(recording)?.average,
      duplicateOf,
      addsEvidence,
      systolic,
      diastolic,
      pulse,
      ...alternativesOf(recording),
      rhythm: summary?.rhythm === "unknown" ? undefined : summary?.rhythm,
      events: summary?.events?.length ? summary.events : undefined,
      irregularSeconds: summary?.irregularSpans?.reduce((sum, { start, end }) => sum + end - start, 0),
      symptoms: symptomsOf(recording),
      rToS1Ms: fromQrsMiddle(summary?.measurements, "rToS1Ms"),
      rToS2Ms: fromQrsMiddle(summary?.measurements, "rToS2Ms"),
    },
    kindUnknown: !summary && !recording.hints.kind && !reportedOf(recording),
    receivedAt: Date.parse(overruled?.at ?? recording.receivedAt),
    by: overruled?.by,
    note: overruled?.reason,
    reprocessed: recording.quietRevision === revision || undefined,
    imported: (recording.imported && !overruled) || undefined,
  };
}
