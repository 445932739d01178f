import * as z from "zod";
import { type Alert, alertSchema, alertStatusSchema } from "../../core/triage/alerts/alert.ts";
import { severitySchema } from "../../core/triage/rules/severity.ts";
import {
  type List,
  listPage,
  MOST_BYTES_A_PAGE,
  openCursor,
  pageQuerySchema,
  sealCursor,
  sortPage,
} from "../api/http/paging.ts";
import { Problem } from "../api/http/problem.ts";
import type { Services } from "../services.ts";
import { type Position, type Query, queryAll, queryPage } from "../store/dynamodb/table.ts";
import { alertListQuery, placeInList, refileEarlierAlerts } from "../store/items/alert-lists.ts";
import { patientAlertsQuery } from "../store/items/alerts.ts";
import { confirmPatients, type Patient, patientSchema } from "../store/items/patients.ts";
import { mapConcurrently } from "./concurrently.ts";
import { alertOrder } from "./worklist/danger.ts";

/** A filtered page is topped up this often. After that it is short, and has a `next`. */
const MOST_READS_A_PAGE = 20;

export const alertFilterSchema = pageQuerySchema.extend({
  status: z.enum([...alertStatusSchema.options, "unresolved", "all"]).default("unresolved"),
  rule: alertSchema.shape.rule.optional(),
  severity: alertSchema.shape.severity.optional(),
  sort: z.enum(["newest", "danger"]).default("newest").describe("`danger` is for alerts that are not resolved"),
});

export const listedAlertSchema = alertSchema.extend({
  patient: patientSchema.pick({ id: true, name: true, recordNumber: true, birthDate: true, phone: true, status: true }),
});

type AlertFilter = z.infer<typeof alertFilterSchema>;
type ListedAlert = z.infer<typeof listedAlertSchema>;

function matchesFilter(alert: Alert, { status, rule, severity }: AlertFilter): boolean {
  const hasStatus = status === "unresolved" ? alert.status !== "resolved" : status === "all" || status === alert.status;
  return hasStatus && alert.rule === (rule ?? alert.rule) && alert.severity === (severity ?? alert.severity);
}

/** The index can lag behind a move, so the enrolment decides whose alert it is. */
async function joinPatients(services: Services, teams: string[], alerts: Alert[]): Promise<ListedAlert[]> {
  const patients = await confirmPatients(
    services,
    teams,
    alerts.map(({ patientId }) => patientId),
  );
  return alerts.flatMap((alert) => {
    const patient = patients.get(alert.patientId);
    return patient ? [{ ...alert, team: patient.team, patient }] : [];
  });
}

function requireUnresolved({ status }: AlertFilter): void {
  if (status === "resolved" || status === "all")
    throw new Problem(400, `Only alerts that are not resolved are sorted by danger, so status cannot be ${status}.`);
}

/** In descending order, this puts the unresolved before the resolved, and in each the latest first. */
const timeOrder = (alert: Alert): string => `${alert.status === "resolved" ? 0 : 1}${placeInList(alert)}`;

const orderFor = ({ sort }: AlertFilter): { orderOf: (alert: Alert) => string; descending: boolean } =>
  sort === "danger" ? { orderOf: alertOrder, descending: false } : { orderOf: timeOrder, descending: true };

/**
 * Reads a stretch of the index until it has more matches than a page holds. Where it stops before the stretch's end,
 * `reached` says how far it got.
 */
async function readStretch(
  services: Services,
  query: Query,
  filter: AlertFilter,
): Promise<{ alerts: Alert[]; reached?: string }> {
  if (filter.sort === "danger") return { alerts: await queryAll<Alert>(services, query) };
  const alerts: Alert[] = [];
  let after: Position | undefined;
  for (let reads = 1; ; reads++) {
    // The first may be the last of the page before.
    const page = await queryPage<Alert>(services, { ...query, after, limit: filter.limit + 1 });
    alerts.push(...page.items);
    after = page.next;
    if (!after) return { alerts };
    const full = alerts.filter((alert) => matchesFilter(alert, filter)).length > filter.limit;
    if (full || reads === MOST_READS_A_PAGE || JSON.stringify(alerts).length > MOST_BYTES_A_PAGE)
      return { alerts, reached: timeOrder(alerts[alerts.length - 1]) };
  }
}

/** One page of the teams' alerts, each with its patient. It merges a stretch of the index for each list and severity. */
export async function listTeamAlerts(
  services: Services,
  teams: string[],
  filter: AlertFilter,
): Promise<List<ListedAlert>> {
  if (filter.sort === "danger") requireUnresolved(filter);
  const scope = ["alerts", teams, filter.sort, filter.status];
  const last = filter.sort === "danger" ? undefined : await openCursor<string>(services, scope, filter);
  const lists = (filter.status === "all" ? [false, true] : [filter.status === "resolved"])
    .filter((resolved) => resolved || !last?.startsWith("0"))
    .flatMap((resolved) => teams.map((team) => ({ team, resolved })));
  const refiled = await mapConcurrently(lists, (list) => refileEarlierAlerts(services, list));
  const queries = lists.flatMap((list) => {
    const fromPlace = list.resolved === last?.startsWith("0") ? last.slice(1) : undefined;
    const severities = filter.severity ? [filter.severity] : severitySchema.options;
    return severities.map((severity) => alertListQuery(list, severity, fromPlace));
  });
  const stretches = await mapConcurrently(queries, (query) => readStretch(services, query, filter));

  // Past the point at which any stretch stopped, some alerts are still unread.
  const horizon = stretches.reduce((latest, { reached = "" }) => (reached > latest ? reached : latest), "");
  const found = new Map([...refiled, ...stretches.map(({ alerts }) => alerts)].flat().map((one) => [one.id, one]));
  const wanted = [...found.values()].filter((alert) => matchesFilter(alert, filter) && timeOrder(alert) >= horizon);
  const { items, next } = await sortPage(services, scope, wanted, { ...filter, ...orderFor(filter) });
  return {
    items: await joinPatients(services, teams, items),
    next: next ?? (horizon ? await sealCursor(services, scope, horizon) : null),
  };
}

/** A patient's own alerts are read from the table, so they are never behind. They lie there in order of opening. */
async function listByOpening(services: Services, query: Query, filter: AlertFilter): Promise<List<Alert>> {
  const list: List<Alert> = { items: [], next: filter.cursor ?? filter.next ?? null };
  for (let reads = 0; reads < MOST_READS_A_PAGE && list.items.length < filter.limit; reads++) {
    const page = await listPage<Alert>(services, [query], {
      limit: filter.limit - list.items.length,
      cursor: list.next ?? undefined,
    });
    list.items.push(...page.items.filter((alert) => matchesFilter(alert, filter)));
    list.next = page.next;
    if (!page.next || JSON.stringify(list.items).length > MOST_BYTES_A_PAGE) break;
  }
  return list;
}

async function listSorted(services: Services, query: Query, filter: AlertFilter): Promise<List<Alert>> {
  const wanted = (await queryAll<Alert>(services, query)).filter((alert) => matchesFilter(alert, filter));
  return sortPage(services, [filter.sort, query], wanted, { ...filter, ...orderFor(filter) });
}

/** One page of a patient's alerts, each with the patient. */
export async function listPatientAlerts(
  services: Services,
  { id, team }: Patient,
  filter: AlertFilter,
): Promise<List<ListedAlert>> {
  if (filter.sort === "danger") requireUnresolved(filter);
  const list = filter.sort === "danger" || filter.status === "resolved" ? listSorted : listByOpening;
  const { items, next } = await list(services, patientAlertsQuery(id), filter);
  return { items: await joinPatients(services, [team], items), next };
}
