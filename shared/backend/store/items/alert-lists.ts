import type { Alert } from "../../../core/triage/alerts/alert.ts";
import type { Severity } from "../../../core/triage/rules/severity.ts";
import type { Services } from "../../services.ts";
import { reindexItems } from "../dynamodb/reindex.ts";
import { type IndexAttributes, type Item, openItem, type Position, type Query, queryOnce } from "../dynamodb/table.ts";

/**
 * Each team has two lists in the index: its unresolved alerts and its resolved ones. Inside a list, each severity has a
 * stretch of its own, so that finding the urgent alerts reads no others.
 */
export interface AlertList {
  team: string;
  resolved: boolean;
}

const partitionOf = ({ team, resolved }: AlertList): string => `${resolved ? "RESOLVED-" : ""}ALERTS#${team}`;

/** Where an alert stands among those of its list: by when it was resolved, or else by when it opened. */
export function placeInList({ id, status, openedAt, resolved }: Alert): string {
  return `${(status === "resolved" && resolved?.at) || openedAt}#${id}`;
}

export function indexAlert(alert: Alert): IndexAttributes {
  return {
    listKey: partitionOf({ team: alert.team, resolved: alert.status === "resolved" }),
    listOrder: `${alert.severity}#${placeInList(alert)}`,
  };
}

/** All of a team's unresolved alerts, in no useful order. */
export function teamAlertsQuery(team: string): Query {
  return { index: "list", partition: partitionOf({ team, resolved: false }) };
}

/** A list's alerts of one severity, latest first, from a place on. Just after a patient has moved, theirs may be among them. */
export function alertListQuery(list: AlertList, severity: Severity, fromPlace = "~"): Query {
  const between = [`${severity}#`, `${severity}#${fromPlace}`] as const;
  return { index: "list", partition: partitionOf(list), between, descending: true };
}

/**
 * Earlier releases listed alerts by their time alone, which sorts before every severity. This moves each of those to
 * its stretch, and gives them, since the index may not show them there at once. Where there are none it reads nothing.
 */
export async function refileEarlierAlerts(services: Services, list: AlertList): Promise<Alert[]> {
  const refiled: Alert[] = [];
  let after: Position | undefined;
  do {
    const page = await queryOnce(services, { index: "list", partition: partitionOf(list), between: ["+", ":"], after });
    const items: Item<Alert>[] = page.items.map(openItem<Alert>);
    await reindexItems(services, items, indexAlert);
    refiled.push(...items.map(({ data }) => data));
    after = page.next;
  } while (after);
  return refiled;
}
