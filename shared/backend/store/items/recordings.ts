import type { Result, Verdict } from "../../../core/quality/result.ts";
import type { Hints } from "../../../core/recording/hints.ts";
import type { MonitorFlag, Reported } from "../../../core/recording/recording.ts";
import { mergeStatements, type Statement } from "../../../core/recording/statement.ts";
import type { Services } from "../../services.ts";
import { dueAttributes, type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { isDerivedId, patientIdOf } from "../ids.ts";
import type { TeamAnalysis } from "./ingest/analysis-settings.ts";
import type { ResultPointer } from "./results.ts";

export type RecordingStatus = "pending" | "judged" | "rejected";

/** As much of a result as lists, reports and rules need. The whole of it is packed apart: see `results.ts`. */
export type ResultSummary = Omit<Result, "beats" | "artifacts" | "cuff" | "chest"> & {
  beatCount: number;
  artifactBeatCount: number;
};

/** The version of the team's analysis settings, 0 for the defaults; their options; and any flags that were ignored. */
export type JudgedBy = TeamAnalysis & { version: number; ignoreFlags?: MonitorFlag[] };

/** How a recording came, and what that showed of its device's clock. */
export interface Provenance {
  /** How far the device's clock ran ahead of the server's as it sent this. Set only where that is worth correcting. */
  clockSkewSeconds?: number;
  /** It came with a `sentAt`. */
  clockChecked?: boolean;
  /** The time that the phone gave, where the cuff's cannot be right. */
  phoneTime?: string;
  /** An earlier recording with the same stamp and content. This one is no copy of it, as their clock does not run. */
  repeats?: string;
  /** It came from a log of past readings. */
  imported?: boolean;
  /** That log marks it as unreliable. */
  discardedInLog?: boolean;
  /** The clinician who typed it in. */
  enteredBy?: string;
  /** Why its request was refused. It holds only what was legible there, and stays rejected. */
  refusal?: string;
}

export interface StoredRecording extends Provenance {
  id: string;
  patientId: string;
  deviceId: string;
  /** The patient's other devices that have sent the same file, and so may ask for its verdict. */
  alsoSentBy?: string[];
  /** The user slot that was the patient's on that device, where the monitor is shared. */
  patientUser?: number;
  sha256: string;
  bytes: number;
  hints: Hints;
  status: RecordingStatus;
  /** When the device first announced the upload, by the server's clock. */
  receivedAt: string;
  /** When it last asked for a fresh ticket while pending. */
  announcedAgainAt?: string;
  /** What the device claims, as it wrote it, unless that is known to come from a clock that does not run. */
  recordedAt?: string;
  /** The UTC time that lists and rules go by: `recordedAt` less the skew, or `receivedAt` where `clock` is set. */
  time: string;
  clock?: "missing" | "implausible";
  /** The clock is implausible because it runs ahead. The time of receipt then stands in, as for a missing clock. */
  clockAhead?: boolean;
  judgedAt?: string;
  judgedBy?: JudgedBy;
  summary?: ResultSummary;
  result?: ResultPointer;
  /**
   * Why it was rejected; the device's own reading and the symptoms, if legible; and whether the announced file has yet
   * to arrive. It stays while a recording that was announced again is pending.
   */
  rejection?: { cause: string; reported?: Reported; symptoms?: string[]; awaitsFile?: boolean };
  /** A clinician's verdict. The analysis's stays in `summary`. */
  overruled?: { verdict: Verdict; reason: string; by: string; at: string };
  /** Why it enters none of the patient's means, trends or records. */
  excluded?: "other-user" | "duplicate" | "average";
  /** The recording that first brought this measurement. */
  duplicateOf?: string;
  /** This duplicate holds something that the earlier copies lack, such as a symptom or a waveform, so its dangers count. */
  addsEvidence?: boolean;
  /** The advice as it was first given, and the status that it was given on. */
  advised?: {
    status: RecordingStatus;
    advice?: string;
    adviceCode?: "past" | "symptom" | "rhythm" | "high" | "low" | "pulse" | "retake";
  };
  /** Rises whenever the rules should see the recording again. 0 until it is first judged or rejected. */
  revision: number;
  revisedAt?: string;
  /** A revision that holds no news of the patient, as from `reprocess`: the rules take it in, but tell nobody. */
  quietRevision?: number;
  /** Set until the rules have seen this revision; the sweep steps in from then on. */
  dueAt?: string;
  /** How often the sweep has offered this revision again. */
  offers?: number;
}

const recordingKey = (id: string): Key => patientKey(patientIdOf(id), "RECORDING", id);

export async function getRecording(services: Services, id: string): Promise<StoredRecording | undefined> {
  return isDerivedId(id) ? getRecord<StoredRecording>(services, recordingKey(id)) : undefined;
}

/** When anything that FHIR shows of a recording last changed. Recordings of earlier releases have no `revisedAt`. */
export function lastUpdatedOf({ receivedAt, judgedAt, overruled, revisedAt }: StoredRecording): string {
  return [judgedAt, overruled?.at, revisedAt].filter(Boolean).sort().at(-1) ?? receivedAt;
}

/** A recording's place in the `changes` index. */
export const changeOrderOf = (recording: StoredRecording): string => `${lastUpdatedOf(recording)}#${recording.id}`;

export function updateRecording(
  services: Services,
  id: string,
  change: (current: StoredRecording | undefined) => StoredRecording | undefined,
): Promise<StoredRecording | undefined> {
  return updateRecord(services, recordingKey(id), change, (recording) => ({
    listKey: `RECORDINGS#${recording.patientId}`,
    listOrder: `${recording.time}#${id}`,
    changeOrder: changeOrderOf(recording),
    ...dueAttributes(id, recording.dueAt),
  }));
}

/** A patient's recordings, newest first, optionally between two UTC times. */
export function recordingsQuery(patientId: string, from = "0", to = "9"): Query {
  return { index: "list", partition: `RECORDINGS#${patientId}`, between: [from, `${to}~`], descending: true };
}

/** The verdict that counts: a clinician's where there is one. */
export function verdictOf(recording: StoredRecording): Verdict | undefined {
  return recording.overruled?.verdict ?? recording.summary?.verdict;
}

/** The device's own reading and the patient's symptoms, whatever has become of the file. */
export function statementOf({ summary, rejection, hints }: StoredRecording): Statement {
  return summary ? { reported: summary.reported, symptoms: summary.symptoms } : mergeStatements(rejection ?? {}, hints);
}

export const reportedOf = (recording: StoredRecording): Reported | undefined => statementOf(recording).reported;

export const symptomsOf = (recording: StoredRecording): string[] | undefined => statementOf(recording).symptoms;

export function sendersOf({ deviceId, alsoSentBy = [] }: StoredRecording): string[] {
  return [deviceId, ...alsoSentBy];
}
