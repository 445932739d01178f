import type { Services } from "../../services.ts";
import { deleteRecords } from "../dynamodb/batch.ts";
import { dueAttributes, type Key, patientKey } from "../dynamodb/keys.ts";
import { readPartition } from "../dynamodb/partition.ts";
import { getRecord, type IndexAttributes, type Position, updateRecord } from "../dynamodb/table.ts";
import { deleteUploadVersions, listUploadVersions, type VersionPosition } from "../s3/versions.ts";

/** The tombstone. It keeps the patient due for the sweep until nothing more can land. */
interface Erasure {
  requestedAt: string;
  /** Set once the devices are cut off, since that is when the last ticket can have been issued. */
  watchedUntil?: string;
}

export const erasureKey = (patientId: string): Key => patientKey(patientId, "ERASURE");

export function updateErasure(
  services: Services,
  patientId: string,
  change: (current: Erasure | undefined) => Erasure | undefined,
): Promise<Erasure | undefined> {
  const indexesOf = ({ requestedAt }: Erasure): IndexAttributes => dueAttributes(patientId, requestedAt);
  return updateRecord(services, erasureKey(patientId), change, indexesOf);
}

export async function isBeingErased(services: Services, patientId: string): Promise<boolean> {
  return (await getRecord(services, erasureKey(patientId))) !== undefined;
}

/** Each gives whether it reached the end in time. */

export async function eraseItems(
  services: Services,
  patientId: string,
  limit: number,
  hasTime: () => boolean,
): Promise<boolean> {
  const tombstone = erasureKey(patientId).sk;
  let after: Position | undefined;
  do {
    const { items, next } = await readPartition(services, patientId, { limit, after });
    await deleteRecords(
      services,
      items.filter(({ sk }) => sk !== tombstone),
    );
    after = next;
  } while (after && hasTime());
  return !after;
}

export async function eraseUploads(services: Services, patientId: string, hasTime: () => boolean): Promise<boolean> {
  let after: VersionPosition | undefined;
  const refusals: string[] = [];
  for (;;) {
    const { items, next } = await listUploadVersions(services, patientId, { after });
    if (items.length === 0 && !next) break;
    const refused = await deleteUploadVersions(services, items);
    refusals.push(...refused);
    // Lists again from the start until that is empty, and pages only to get past what S3 will not delete.
    after = refusals.length > 0 || items.length === 0 ? next : undefined;
    if (refusals.length > 0 && !(after && hasTime())) break;
    if (!hasTime()) return false;
  }
  if (refusals.length === 0) return true;
  throw new Error(`S3 kept ${refusals.length} versions of patient ${patientId}: ${[...new Set(refusals)].join(", ")}`);
}
