import type { Services } from "../../services.ts";
import { getRecords } from "../dynamodb/batch-get.ts";
import { patientKey } from "../dynamodb/keys.ts";
import { patientIdOf } from "../ids.ts";
import type { StoredAlert } from "../items/alerts.ts";
import { isBeingErased } from "../items/erasure.ts";
import { type Patient, profileKey } from "../items/patients.ts";
import type { Notice } from "./notices.ts";

/** An alert's item may lag behind the news that a notice brings, so only an answer given since then counts. */
function isAnswered({ kind, at = "" }: Notice, alert: StoredAlert | undefined): boolean {
  if (alert?.status === "resolved") return (alert.resolved?.at ?? at) >= at;
  return kind === "reminder" && alert?.status === "acknowledged" && (alert.acknowledged?.at ?? at) >= at;
}

/**
 * The notices that still have something to tell their team, by consistent reads. Triage tells the new team of a patient
 * who has moved. A danger outlasts a discharge.
 */
export async function withoutStaleNotices(services: Services, notices: Notice[]): Promise<Notice[]> {
  const alertIds = new Set(notices.filter(({ kind }) => kind !== "test").map(({ alertId }) => alertId));
  const patientIds = new Set([...alertIds].map(patientIdOf));
  const records = await getRecords<StoredAlert | Patient>(services, [
    ...[...alertIds].map((id) => patientKey(patientIdOf(id), "ALERT", id)),
    ...[...patientIds].map(profileKey),
  ]);
  const found = new Map(records.map((record) => [record.id, record]));
  const erased = new Set<string>();
  for (const id of patientIds) if (!found.has(id) && (await isBeingErased(services, id))) erased.add(id);
  return notices.filter((notice) => {
    const patientId = patientIdOf(notice.alertId);
    const patient = found.get(patientId) as Patient | undefined;
    const hasLeft = patient
      ? patient.team !== notice.team || (patient.status === "discharged" && notice.kind === "routine")
      : erased.has(patientId);
    return !hasLeft && !isAnswered(notice, found.get(notice.alertId) as StoredAlert | undefined);
  });
}
