import type { Alert } from "../../../core/triage/alerts/alert.ts";
import type { EpisodeId } from "../../../core/triage/rules/episode.ts";
import type { Services } from "../../services.ts";
import { type Key, patientKey, patientPartition } from "../dynamodb/keys.ts";
import { getRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { deriveId, isDerivedId, patientIdOf } from "../ids.ts";
import type { NotificationEvent } from "../messaging/topic.ts";
import { indexAlert } from "./alert-lists.ts";

export interface StoredAlert extends Alert {
  /** The last of triage's changes that it has taken, so that none is made twice. */
  sequence: number;
  /** What the team has yet to be told. The number tells news that came during a send from the news that was sent. */
  unsent?: { event: NotificationEvent; number: number };
  newsCount?: number;
  /** Who is sending it now, so that concurrent workers do not each send it. */
  claim?: { token: string; until: string };
  /** When it is sent again if it is still open. */
  escalateAt?: string;
  escalations?: number;
  /** No reminder goes before this. It spreads out those that an upgrade would make due together. */
  heldUntil?: string;
}

const TIME_DIGITS = 11;

/** A derived id whose digest begins with the time of opening, so that a patient's alerts lie in order. */
export function alertIdOf(patientId: string, { number, openedAt }: EpisodeId): string {
  const digest = deriveId(patientId, "alert", String(number)).slice(patientId.length + 1 + TIME_DIGITS);
  return `${patientId}-${openedAt.toString(16).padStart(TIME_DIGITS, "0")}${digest}`;
}

const alertKey = (id: string): Key => patientKey(patientIdOf(id), "ALERT", id);

export async function getAlert(services: Services, id: string): Promise<StoredAlert | undefined> {
  return isDerivedId(id) ? getRecord<StoredAlert>(services, alertKey(id)) : undefined;
}

export function updateAlert(
  services: Services,
  id: string,
  change: (current: StoredAlert | undefined) => StoredAlert | undefined,
): Promise<StoredAlert | undefined> {
  return updateRecord<StoredAlert>(services, alertKey(id), change, indexAlert);
}

/** All of a patient's alerts, newest first, read consistently. */
export function patientAlertsQuery(patientId: string): Query {
  return { partition: patientPartition(patientId), prefix: "ALERT#", descending: true };
}
