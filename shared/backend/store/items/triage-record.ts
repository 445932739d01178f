import { deflateRawSync, inflateRawSync } from "node:zlib";
import { isoTime } from "../../../core/time/days.ts";
import type { Action } from "../../../core/triage/alerts/alert.ts";
import { startTriage, type TriageState } from "../../../core/triage/engine/engine.ts";
import type { AlertChange } from "../../../core/triage/engine/step.ts";
import { upgradeTriageState } from "../../../core/triage/engine/upgrade.ts";
import type { Services } from "../../services.ts";
import { dueAttributes, type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, updateRecord } from "../dynamodb/table.ts";
import type { Patient } from "./patients.ts";

/**
 * Triage's one item for a patient: the rules' state, and a transactional outbox of the work that follows from it.
 * Both are stored in one conditional write, which stands in for a transaction. The item is due until it is flushed.
 */
export interface TriageRecord {
  state: TriageState;
  /** The enrolment as triage last saw it. */
  enrolment: Pick<Patient, "team" | "timeZone" | "status"> & { paused?: true };
  /** The latest recordings taken in, with their revisions. It covers those that the history does not keep. */
  seen: [id: string, revision: number][];
  /** The latest resets of the baseline, oldest first. */
  resets: (Action & { from: string })[];
  /** Numbers each entry of the outbox. */
  sequence: number;
  /** Changes that have been decided, and perhaps not yet made to the alerts. */
  outbox: (AlertChange & { sequence: number })[];
  /** Set until every alert has been looked at again, as after a move, a discharge or an upgrade. */
  reconcile?: number;
  /** Alerts with something still to send, by id: when to look again, and the `newsCount` that this was judged at. */
  followUps: Record<string, { dueAt: number; newsCount: number }>;
  /** When the rules must run even if no reading comes. */
  timerAt?: number;
}

/** Deflated, as DynamoDB charges for each kilobyte written and this is written for each reading. */
interface PackedTriageRecord {
  deflatedJson: Uint8Array;
  dueAt?: string;
}

const triageRecordKey = (patientId: string): Key => patientKey(patientId, "WATCH");

const unpack = ({ deflatedJson }: PackedTriageRecord): string => inflateRawSync(deflatedJson).toString();

/** A record from before the safety promise has its alerts looked at again, so that they come under it. */
function parseTriageRecord(json: string): TriageRecord {
  const stored: TriageRecord = JSON.parse(json);
  const state = upgradeTriageState(stored.state);
  return state === stored.state ? stored : requestReconciliation({ ...stored, state });
}

function newTriageRecord({ team, timeZone, status, enrolledAt }: Patient): TriageRecord {
  const state = startTriage(Date.parse(enrolledAt));
  return { state, enrolment: { team, timeZone, status }, seen: [], resets: [], sequence: 0, outbox: [], followUps: {} };
}

function dueAtOf({ outbox, reconcile, followUps, timerAt }: TriageRecord, now: number): string | undefined {
  const times = [...Object.values(followUps).map(({ dueAt }) => dueAt), ...(timerAt === undefined ? [] : [timerAt])];
  if (outbox.length > 0 || reconcile !== undefined) times.push(now);
  return times.length > 0 ? isoTime(Math.min(...times)) : undefined;
}

/** Asks the next flush to look at every alert of the patient: its team, and when it is next sent. */
export function requestReconciliation(record: TriageRecord): TriageRecord {
  return { ...record, sequence: record.sequence + 1, reconcile: record.sequence + 1 };
}

export async function getTriageRecord(services: Services, patient: Patient): Promise<TriageRecord> {
  const packed = await getRecord<PackedTriageRecord>(services, triageRecordKey(patient.id));
  return packed ? parseTriageRecord(unpack(packed)) : newTriageRecord(patient);
}

/** As `updateRecord`, but writes nothing where nothing has changed. */
export async function updateTriageRecord(
  services: Services,
  patient: Patient,
  change: (current: TriageRecord) => TriageRecord,
): Promise<TriageRecord> {
  let record = newTriageRecord(patient);
  await updateRecord<PackedTriageRecord>(
    services,
    triageRecordKey(patient.id),
    (packed) => {
      const before = packed && unpack(packed);
      record = change(before ? parseTriageRecord(before) : newTriageRecord(patient));
      const after = JSON.stringify(record);
      return after === before
        ? undefined
        : { deflatedJson: deflateRawSync(after), dueAt: dueAtOf(record, services.now().getTime()) };
    },
    ({ dueAt }) => dueAttributes(patient.id, dueAt),
  );
  return record;
}
