import { deflateRawSync, inflateRawSync } from "node:zlib";
import { isoTime } from "../../../core/time/days.ts";
import type { Action } from "../../../core/triage/alerts/alert.ts";
import type { JournalEntry } from "../../../core/triage/alerts/journal.ts";
import { startTriage, type TriageState } from "../../../core/triage/machine/state.ts";
import { DEFAULT_POLICY } from "../../../core/triage/policy.ts";
import type { Services } from "../../services.ts";
import { dueAttributes, type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, updateRecord } from "../dynamodb/table.ts";
import { type EarlierRecord, upgradeRecord } from "../upgrade/triage-record.ts";
import type { Patient } from "./patients.ts";

/**
 * Triage's one item for a patient: the machine's state, and a transactional outbox of the work that follows from it.
 * Both are stored in one conditional write, which stands in for a transaction. The item is due until it is flushed.
 */
export interface TriageRecord {
  /** The policy has items of its own. */
  state: Omit<TriageState, "policy">;
  /** Entries of the journal that the alerts may not show yet. */
  outbox: JournalEntry[];
  /** The team that the patient has moved to, until their resolved alerts are listed under it. */
  movedTo?: string;
  /** Who is sending the messages now, so that concurrent workers do not each send them. */
  lease?: { token: string; until: number };
  wakeAt?: number;
  /** Resets of the baseline from earlier releases. Later ones are in the patient's journal. */
  resets?: (Action & { from: string })[];
}

/** Deflated, as DynamoDB charges for each kilobyte written and this is written for each reading. */
interface PackedRecord {
  deflatedJson: Uint8Array;
  dueAt?: string;
}

const recordKey = (patientId: string): Key => patientKey(patientId, "WATCH");

const unpack = ({ deflatedJson }: PackedRecord): string => inflateRawSync(deflatedJson).toString();

function newRecord({ id, team, timeZone, enrolledAt }: Patient): TriageRecord {
  const { policy: _policy, ...state } = startTriage(id, { team, timeZone }, DEFAULT_POLICY, Date.parse(enrolledAt));
  return { state, outbox: [] };
}

export const hasMessages = ({ state }: TriageRecord): boolean => state.episodes.some(({ unsent }) => unsent);

function findDueAt(record: TriageRecord, now: number): string | undefined {
  const { outbox, movedTo, lease, wakeAt } = record;
  const dueAt = outbox.length > 0 || movedTo ? now : hasMessages(record) ? (lease?.until ?? now) : wakeAt;
  return dueAt === undefined ? undefined : isoTime(dueAt);
}

/** A record of an earlier release is upgraded as it is opened. */
async function openRecord(services: Services, patient: Patient, json: string | undefined): Promise<TriageRecord> {
  const stored: TriageRecord | EarlierRecord = json ? JSON.parse(json) : newRecord(patient);
  return "followUps" in stored ? upgradeRecord(services, patient, stored) : stored;
}

export async function getTriageRecord(services: Services, patient: Patient): Promise<TriageRecord> {
  const packed = await getRecord<PackedRecord>(services, recordKey(patient.id));
  return openRecord(services, patient, packed && unpack(packed));
}

/** As `updateRecord`, but writes nothing where nothing has changed. */
export async function updateTriageRecord(
  services: Services,
  patient: Patient,
  change: (current: TriageRecord) => TriageRecord,
): Promise<TriageRecord> {
  let record = newRecord(patient);
  await updateRecord<PackedRecord>(
    services,
    recordKey(patient.id),
    async (packed) => {
      const before = packed && unpack(packed);
      record = change(await openRecord(services, patient, before));
      const after = JSON.stringify(record);
      if (after === before) return undefined;
      return { deflatedJson: deflateRawSync(after), dueAt: findDueAt(record, services.now().getTime()) };
    },
    ({ dueAt }) => dueAttributes(patient.id, dueAt),
  );
  return record;
}

/** Leaves the patient due, so that the sweep sends them to triage if a request's own message is lost. */
export async function leaveForSweep(services: Services, patient: Patient): Promise<void> {
  await updateTriageRecord(services, patient, (record) => ({ ...record, wakeAt: services.now().getTime() }));
}
