import { type Services, secondsFromNow } from "../../services.ts";
import { deleteRecord } from "../../store/dynamodb/table.ts";
import { isPatientId } from "../../store/ids.ts";
import { eraseItems, eraseUploads, erasureKey, isBeingErased, updateErasure } from "../../store/items/erasure.ts";
import { profileKey } from "../../store/items/patients.ts";
import { UPLOAD_VALID_SECONDS } from "../../store/s3/uploads.ts";

export const ERASURE = {
  /** Outlasts an upload ticket, a slow upload begun at its last moment, and any function still at work. */
  watchSeconds: 4 * UPLOAD_VALID_SECONDS,
  /** One call stops after this, well inside a function's timeout. What it deleted stays deleted. */
  workSeconds: 15,
  itemsAtOnce: 250,
} as const;

export interface ErasureProgress {
  status: "erasing" | "erased";
  watchedUntil: string;
}

/** Commits to an erasure: from here on the sweep finishes it, whatever becomes of the caller. */
export async function requestErasure(services: Services, patientId: string): Promise<void> {
  const requestedAt = services.now().toISOString();
  await updateErasure(services, patientId, (current) => (current ? undefined : { requestedAt }));
}

/**
 * Deletes what there is of a patient whose erasure was requested, and at last the tombstone itself.
 * Safe to repeat and to interrupt. Does nothing, and gives undefined, where no erasure is under way.
 */
export async function finishErasure(services: Services, patientId: string): Promise<ErasureProgress | undefined> {
  if (!isPatientId(patientId) || !(await isBeingErased(services, patientId))) return undefined;
  const [startedAt, deadline] = [services.now().toISOString(), secondsFromNow(services, ERASURE.workSeconds)];
  const hasTime = (): boolean => services.now() < deadline;

  // Without the profile, every device token is refused and no route finds the patient.
  await deleteRecord(services, profileKey(patientId));
  const until = secondsFromNow(services, ERASURE.watchSeconds).toISOString();
  const erasure = await updateErasure(services, patientId, (current) =>
    current && !current.watchedUntil ? { ...current, watchedUntil: until } : undefined,
  );
  const watchedUntil = erasure?.watchedUntil ?? startedAt;

  const erased =
    (await eraseItems(services, patientId, ERASURE.itemsAtOnce, hasTime)) &&
    (await eraseUploads(services, patientId, hasTime));
  if (erased && startedAt >= watchedUntil) await deleteRecord(services, erasureKey(patientId));
  return { status: erased ? "erased" : "erasing", watchedUntil };
}
