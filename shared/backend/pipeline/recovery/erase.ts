import { type Services, secondsFromNow } from "../../services.ts";
import { deleteRecords } from "../../store/dynamodb/batch.ts";
import { dueAttributes, type Key, patientKey } from "../../store/dynamodb/keys.ts";
import { readPartition } from "../../store/dynamodb/partition.ts";
import {
  deleteRecord,
  getRecord,
  type IndexAttributes,
  type Position,
  updateRecord,
} from "../../store/dynamodb/table.ts";
import { isPatientId } from "../../store/ids.ts";
import { profileKey } from "../../store/items/patients.ts";
import { UPLOAD_VALID_SECONDS } from "../../store/s3/uploads.ts";
import { deleteUploadVersions, listUploadVersions, type VersionPosition } from "../../store/s3/versions.ts";

export const ERASURE = {
  /** Outlasts an upload ticket, a slow upload begun at its last moment, and any function still at work. */
  watchSeconds: 4 * UPLOAD_VALID_SECONDS,
  /** One call stops after this, well inside a function's timeout. What it deleted stays deleted. */
  workSeconds: 15,
  itemsAtOnce: 250,
} as const;

/** The tombstone. It keeps the patient due for the sweep until nothing more can land. */
interface Erasure {
  requestedAt: string;
  /** Set once the devices are cut off, since that is when the last ticket can have been issued. */
  watchedUntil?: string;
}

export interface ErasureProgress {
  status: "erasing" | "erased";
  watchedUntil: string;
}

const erasureKey = (patientId: string): Key => patientKey(patientId, "ERASURE");

function updateErasure(
  services: Services,
  patientId: string,
  change: (current: Erasure | undefined) => Erasure | undefined,
): Promise<Erasure | undefined> {
  const indexesOf = ({ requestedAt }: Erasure): IndexAttributes => dueAttributes(patientId, requestedAt);
  return updateRecord(services, erasureKey(patientId), change, indexesOf);
}

/** Commits to an erasure: from here on the sweep finishes it, whatever becomes of the caller. */
export async function requestErasure(services: Services, patientId: string): Promise<void> {
  const requestedAt = services.now().toISOString();
  await updateErasure(services, patientId, (current) => (current ? undefined : { requestedAt }));
}

/** Each gives whether it reached the end in time. */

async function eraseItems(services: Services, patientId: string, hasTime: () => boolean): Promise<boolean> {
  const tombstone = erasureKey(patientId).sk;
  let after: Position | undefined;
  do {
    const { items, next } = await readPartition(services, patientId, { limit: ERASURE.itemsAtOnce, after });
    await deleteRecords(
      services,
      items.filter(({ sk }) => sk !== tombstone),
    );
    after = next;
  } while (after && hasTime());
  return !after;
}

async function eraseUploads(services: Services, patientId: string, hasTime: () => boolean): Promise<boolean> {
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

/**
 * Deletes what there is of a patient whose erasure was requested, and at last the tombstone itself.
 * Safe to repeat and to interrupt. Does nothing, and gives undefined, where no erasure is under way.
 */
export async function finishErasure(services: Services, patientId: string): Promise<ErasureProgress | undefined> {
  if (!isPatientId(patientId) || !(await getRecord(services, erasureKey(patientId)))) return undefined;
  const [startedAt, deadline] = [services.now().toISOString(), secondsFromNow(services, ERASURE.workSeconds)];
  const hasTime = (): boolean => services.now() < deadline;

  // Without the profile, every device token is refused and no route finds the patient.
  await deleteRecord(services, profileKey(patientId));
  const until = secondsFromNow(services, ERASURE.watchSeconds).toISOString();
  const erasure = await updateErasure(services, patientId, (current) =>
    current && !current.watchedUntil ? { ...current, watchedUntil: until } : undefined,
  );
  const watchedUntil = erasure?.watchedUntil ?? startedAt;

  const erased = (await eraseItems(services, patientId, hasTime)) && (await eraseUploads(services, patientId, hasTime));
  if (erased && startedAt >= watchedUntil) await deleteRecord(services, erasureKey(patientId));
  return { status: erased ? "erased" : "erasing", watchedUntil };
}
