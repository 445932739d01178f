import type { Alert, AlertEvent } from "../../../core/triage/alerts/alert.ts";
import { numberEvents } from "../../../core/triage/alerts/projection.ts";
import type { Services } from "../../services.ts";
import { putRecords } from "../dynamodb/batch.ts";
import { patientKey, patientPartition } from "../dynamodb/keys.ts";
import { queryAll } from "../dynamodb/table.ts";
import { patientIdOf } from "../ids.ts";

/** An alert's part of the journal: an item for each event, which is never rewritten but to count a reminder up. */
type StoredEvent = AlertEvent & { alertId: string };

/** With the longest of notes, this many fit in one answer. The timeline pages through all of them. */
const MOST_SHOWN = 500;

export function putAlertEvents(services: Services, alertId: string, events: readonly AlertEvent[]): Promise<void> {
  const latest = new Map(events.map((event) => [String(event.number).padStart(9, "0"), event]));
  return putRecords<StoredEvent>(
    services,
    [...latest].map(([number, event]) => ({
      ...patientKey(patientIdOf(alertId), "EVENT", alertId, number),
      data: { ...event, alertId },
    })),
  );
}

/** Every stored event of a patient's alerts, or of one of them. */
export function listAlertEvents(services: Services, patientId: string, alertId = ""): Promise<StoredEvent[]> {
  return queryAll(services, { partition: patientPartition(patientId), prefix: `EVENT#${alertId}` });
}

/** An alert's whole history, oldest first. One that has not changed since an earlier release has its events on its item. */
export function joinHistory(alert: Alert, stored: readonly StoredEvent[]): (AlertEvent & { number: number })[] {
  const own = stored.flatMap(({ alertId, number = 0, ...event }) => (alertId === alert.id ? { number, ...event } : []));
  const byNumber = new Map([...own, ...numberEvents(alert)].map((event) => [event.number, event]));
  return [...byNumber.values()].sort((left, right) => left.number - right.number);
}

/** The alert with the events that its item has no room for. */
export async function withWholeHistory<T extends Alert>(services: Services, alert: T): Promise<T> {
  if ((alert.events.at(-1)?.number ?? 0) < alert.events.length) return alert;
  const events = joinHistory(alert, await listAlertEvents(services, alert.patientId, alert.id));
  return { ...alert, events: events.length > MOST_SHOWN ? [events[0], ...events.slice(1 - MOST_SHOWN)] : events };
}
