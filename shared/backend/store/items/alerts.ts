import type { Alert } from "../../../core/triage/alerts/alert.ts";
import type { Services } from "../../services.ts";
import { type Key, patientKey, patientPartition } from "../dynamodb/keys.ts";
import { getRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { isDerivedId, patientIdOf } from "../ids.ts";
import { indexAlert } from "./alert-lists.ts";

/** A projection of the journal, which decides nothing. */
export interface StoredAlert extends Alert {
  /** The last entry that it shows, so that none is shown twice. */
  sequence: number;
  /** Set where only reminders and failed deliveries have raised `version` since this one, which is not yet stale. */
  actionableFrom?: number;
}

const alertKey = (id: string): Key => patientKey(patientIdOf(id), "ALERT", id);

export async function getAlert(services: Services, id: string): Promise<StoredAlert | undefined> {
  return isDerivedId(id) ? getRecord<StoredAlert>(services, alertKey(id)) : undefined;
}

export function updateAlert(
  services: Services,
  id: string,
  change: (current: StoredAlert | undefined) => StoredAlert | undefined | Promise<StoredAlert | undefined>,
): Promise<StoredAlert | undefined> {
  return updateRecord<StoredAlert>(services, alertKey(id), change, indexAlert);
}

/** All of a patient's alerts, newest first, read consistently. */
export function patientAlertsQuery(patientId: string): Query {
  return { partition: patientPartition(patientId), prefix: "ALERT#", descending: true };
}
