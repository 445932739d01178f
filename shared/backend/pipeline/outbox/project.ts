import { groupBy } from "../../../core/group-by.ts";
import type { AlertEvent } from "../../../core/triage/alerts/alert.ts";
import type { JournalEntry } from "../../../core/triage/alerts/journal.ts";
import { numberEvents, project } from "../../../core/triage/alerts/projection.ts";
import type { Services } from "../../services.ts";
import { queryItems } from "../../store/dynamodb/table.ts";
import { putAlertEvents } from "../../store/items/alert-history.ts";
import { patientAlertsQuery, type StoredAlert, updateAlert } from "../../store/items/alerts.ts";

/** The journal's items go first, so that an alert's `sequence` vouches for them. */
async function projectOnAlert(services: Services, id: string, entries: readonly JournalEntry[]): Promise<void> {
  await updateAlert(services, id, async (stored) => {
    let alert = stored;
    const events: AlertEvent[] = [];
    for (const entry of entries) {
      const projected = entry.sequence > (alert?.sequence ?? 0) ? project(alert, entry) : undefined;
      if (!projected) continue;
      if (projected.event) events.push(projected.event);
      const actionableFrom = entry.type === "escalated" ? (alert?.actionableFrom ?? alert?.version ?? 0) : undefined;
      alert = { ...projected.alert, sequence: entry.sequence, actionableFrom };
    }
    // Earlier releases kept events on the item alone.
    const earlier = stored && events.length > 0 && stored.events[0]?.number === undefined ? numberEvents(stored) : [];
    await putAlertEvents(services, id, [...earlier, ...events]);
    return alert === stored ? undefined : alert;
  });
}

/** Writes entries to the journal and shows them on their alerts. Any number of workers may do so at once. */
export async function projectEntries(services: Services, entries: readonly JournalEntry[]): Promise<void> {
  for (const [id, own] of groupBy(entries, ({ standing }) => standing.id)) await projectOnAlert(services, id, own);
}

/** The machine moves a patient's unresolved alerts. This lists the resolved ones under the new team too. */
export async function moveResolvedAlerts(services: Services, patientId: string, team: string): Promise<void> {
  const isLeft = (alert: StoredAlert): boolean => alert.status === "resolved" && alert.team !== team;
  for await (const { data } of queryItems<StoredAlert>(services, patientAlertsQuery(patientId))) {
    if (!isLeft(data)) continue;
    await updateAlert(services, data.id, (alert) =>
      alert && isLeft(alert) ? { ...alert, team, version: (alert.version ?? 0) + 1 } : undefined,
    );
  }
}
