import { groupBy } from "../../../core/group-by.ts";
import type { Reason } from "../../../core/quality/result.ts";
import { roundTo } from "../../../core/signal/statistics.ts";
import { meanOfSittings } from "../../../core/triage/baseline/sittings.ts";
import type { Counting } from "../../../core/triage/reading.ts";
import { usablePressureOf, usableValuesOf } from "../../store/items/reading.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import type { Cause, Means, Tally } from "./schema.ts";

const share = (part: number, whole: number): number | null => (whole === 0 ? null : roundTo(part / whole, 4));

const COUNTS = [
  "recordings",
  "reliable",
  "unverified",
  "unreliable",
  "overruled",
  "rejected",
  "excluded",
  "usable",
  "beats",
  "artifactBeats",
] as const;

type Counts = Record<(typeof COUNTS)[number], number>;

export function addTallies(tallies: readonly Partial<Counts>[]): Tally {
  const sums = COUNTS.map((name) => [name, tallies.reduce((sum, one) => sum + (one[name] ?? 0), 0)]);
  const counts = Object.fromEntries(sums) as Counts;
  return {
    ...counts,
    usableShare: share(counts.usable, counts.recordings),
    discardedShare: share(counts.unreliable, counts.recordings),
    failed: counts.unreliable + counts.rejected,
    failedShare: share(counts.unreliable + counts.rejected, counts.recordings + counts.rejected),
    artifactBeatShare: share(counts.artifactBeats, counts.beats),
  };
}

function countRecording(recording: StoredRecording, policy: Counting): Partial<Counts> {
  const { excluded, status, overruled, summary } = recording;
  const verdict = verdictOf(recording);
  if (excluded) return { excluded: 1 };
  if (!verdict) return { rejected: Number(status === "rejected") };
  return {
    recordings: 1,
    [verdict]: 1,
    overruled: overruled ? 1 : 0,
    usable: usableValuesOf(recording, policy) ? 1 : 0,
    beats: summary?.beatCount,
    artifactBeats: summary?.artifactBeatCount,
  };
}

export function tallyRecordings(recordings: readonly StoredRecording[], policy: Counting): Tally {
  return addTallies(recordings.map((recording) => countRecording(recording, policy)));
}

/** The means of the usable blood-pressure readings among the recordings. Each sitting weighs the same. */
export function averagePressures(recordings: readonly StoredRecording[], policy: Counting): Means {
  const readings = recordings.flatMap((recording) => {
    const values = usablePressureOf(recording, policy);
    return values ? [{ ...values, time: Date.parse(recording.time) }] : [];
  });
  const meanOf = (field: "systolic" | "diastolic" | "pulse"): number | null => {
    const mean = meanOfSittings(readings, (reading) => reading[field]);
    return Number.isNaN(mean) ? null : roundTo(mean, 1);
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

const UNREADABLE: Reason = {
  code: "unreadable-file",
  message: "The device's file could not be read.",
  advice: "Check the device or its app, and open a recording to see what was wrong with the file.",
};

const UNSENT: Reason = {
  code: "upload-incomplete",
  message: "The device announced a recording whose file never arrived.",
  advice: "Keep the app open, with a good connection, until it has finished sending.",
};

/** Why a recording was discarded, if it was. */
export function mainCauseOf(recording: StoredRecording): Reason | undefined {
  if (verdictOf(recording) !== "unreliable") return undefined;
  return recording.summary?.verdict === "unreliable" ? recording.summary.reasons[0] : OVERRULED;
}

/** Each cause once, commonest first, worded as where it first comes. */
export function addCauses(causes: readonly Cause[]): Cause[] {
  return [...groupBy(causes, ({ code }) => code).values()]
    .map((same) => ({ ...same[0], count: same.reduce((sum, { count }) => sum + count, 0) }))
    .sort((a, b) => b.count - a.count);
}

/** The main causes of the patient's discarded and rejected recordings. */
export function rankCauses(recordings: readonly StoredRecording[]): Cause[] {
  const reasons = recordings.flatMap((recording) => {
    if (recording.excluded) return [];
    if (recording.status === "rejected") return recording.rejection?.awaitsFile ? UNSENT : UNREADABLE;
    return mainCauseOf(recording) ?? [];
  });
  return addCauses(reasons.map(({ code, message, advice }) => ({ code, message, advice, count: 1 })));
}
