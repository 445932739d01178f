import type { Services } from "../../services.ts";
import { queryAll } from "../dynamodb/table.ts";
import { getRecording, recordingsQuery, type StoredRecording } from "./recordings.ts";
import { getPackedRow } from "./worklist.ts";

/**
 * Recordings are listed by an index, which can lag behind them. Whoever changes one refreshes the patient's worklist
 * row, and the row names those that the index has yet to show. Every figure reads them from the table instead.
 */

/** Set by hand, far above what an index falls behind by for one patient. */
const MOST_UNINDEXED = 100;

async function getEach(services: Services, ids: readonly string[]): Promise<StoredRecording[]> {
  return (await Promise.all(ids.map((id) => getRecording(services, id)))).filter((one) => one !== undefined);
}

async function loadUnindexed(services: Services, patientId: string): Promise<StoredRecording[]> {
  return getEach(services, (await getPackedRow(services, patientId))?.unindexed ?? []);
}

/** Those of the recordings that the index does not show as they are stored. */
export async function findUnindexed(services: Services, ids: readonly string[]): Promise<StoredRecording[]> {
  const stored = await getEach(services, [...new Set(ids)].slice(-MOST_UNINDEXED));
  const shown = await Promise.all(
    stored.map(async ({ id, patientId, time, revision }) => {
      const listed = await queryAll<StoredRecording>(
        services,
        recordingsQuery(patientId, `${time}#${id}`, `${time}#${id}`),
      );
      return listed.some((one) => one.revision >= revision);
    }),
  );
  return stored.filter((_, at) => !shown[at]);
}

/** Newest first, as the index has them. */
export function mergeRecordings(listed: StoredRecording[], unindexed: readonly StoredRecording[]): StoredRecording[] {
  if (unindexed.length === 0) return listed;
  const byId = new Map([...listed, ...unindexed].map((one) => [one.id, one]));
  return [...byId.values()].sort((one, other) => (one.time + one.id < other.time + other.id ? 1 : -1));
}

/** A patient's recordings between two UTC times, newest first, as they stand now. */
export async function loadRecordings(
  services: Services,
  patientId: string,
  { from, to }: { from: string; to: string },
): Promise<StoredRecording[]> {
  // The row comes first: one that names nothing says that the index had caught up by then.
  const unindexed = await loadUnindexed(services, patientId);
  const listed = await queryAll<StoredRecording>(services, recordingsQuery(patientId, from, to));
  return mergeRecordings(listed, unindexed).filter(({ time }) => time >= from && time <= to);
}

/** A page of the index, with each recording as it stands now. */
export async function withLatestRevisions(
  services: Services,
  patientId: string,
  listed: readonly StoredRecording[],
): Promise<StoredRecording[]> {
  const unindexed = await loadUnindexed(services, patientId);
  return listed.map((one) => unindexed.find(({ id }) => id === one.id) ?? one);
}
