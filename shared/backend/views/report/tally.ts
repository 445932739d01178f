import type { Reason, Verdict } from "../../../core/quality/result.ts";
import { mean, roundTo } from "../../../core/signal/statistics.ts";
import type { Counting } from "../../../core/triage/reading.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { usablePressureOf, usableValuesOf } from "./reading.ts";
import type { Cause, Means, Tally } from "./schema.ts";

const share = (part: number, whole: number): number | null => (whole === 0 ? null : roundTo(part / whole, 4));

export function tallyRecordings(recordings: readonly StoredRecording[], policy: Counting): Tally {
  const count = (verdict: Verdict): number => recordings.filter((one) => verdictOf(one) === verdict).length;
  const sum = (field: "beatCount" | "artifactBeatCount"): number =>
    recordings.reduce((total, { summary }) => total + (summary?.[field] ?? 0), 0);
  const [reliable, unverified, unreliable] = [count("reliable"), count("unverified"), count("unreliable")];
  const [judged, beats, artifactBeats] = [
    reliable + unverified + unreliable,
    sum("beatCount"),
    sum("artifactBeatCount"),
  ];
  return {
    recordings: judged,
    reliable,
    unverified,
    unreliable,
    overruled: recordings.filter(({ overruled }) => overruled).length,
    rejected: recordings.filter(({ status }) => status === "rejected").length,
    usableShare: share(recordings.filter((one) => usableValuesOf(one, policy)).length, judged),
    beats,
    artifactBeats,
    artifactBeatShare: share(artifactBeats, beats),
  };
}

/** The means of the usable blood-pressure readings among the recordings. */
export function averagePressures(recordings: readonly StoredRecording[], policy: Counting): Means {
  const readings = recordings.flatMap((recording) => usablePressureOf(recording, policy) ?? []);
  const meanOf = (field: "systolic" | "diastolic" | "pulse"): number | null => {
    const values = readings.flatMap((reading) => reading[field] ?? []);
    return values.length === 0 ? null : roundTo(mean(values), 1);
  };
  return {
    readings: readings.length,
    systolic: meanOf("systolic"),
    diastolic: meanOf("diastolic"),
    pulse: meanOf("pulse"),
  };
}

const OVERRULED: Reason = {
  code: "overruled",
  message: "A clinician marked the reading as unreliable.",
  advice: "See the clinician's reason on the recording.",
};

/** Why a recording was discarded, if it was. */
export function mainCauseOf(recording: StoredRecording): Reason | undefined {
  if (verdictOf(recording) !== "unreliable") return undefined;
  return recording.summary?.verdict === "unreliable" ? recording.summary.reasons[0] : OVERRULED;
}

/** The main causes of discarded recordings, commonest first, each worded as on the first recording that has it. */
export function rankCauses(recordings: readonly StoredRecording[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const reason of recordings.flatMap((recording) => mainCauseOf(recording) ?? [])) {
    const known = causes.get(reason.code) ?? { ...reason, count: 0 };
    causes.set(reason.code, { ...known, count: known.count + 1 });
  }
  return [...causes.values()].sort((a, b) => b.count - a.count);
}
