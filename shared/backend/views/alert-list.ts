import * as z from "zod";
import { type Alert, alertSchema, alertStatusSchema } from "../../core/triage/alerts/alert.ts";
import { type List, listPage, MOST_BYTES_A_PAGE, pageQuerySchema, sortPage } from "../api/http/paging.ts";
import { Problem } from "../api/http/problem.ts";
import type { Services } from "../services.ts";
import { type Query, queryAll } from "../store/dynamodb/table.ts";
import { confirmPatients, patientSchema } from "../store/items/patients.ts";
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

async function listByDanger(services: Services, queries: Query[], filter: AlertFilter): Promise<List<Alert>> {
  if (filter.status === "resolved" || filter.status === "all")
    throw new Problem(
      400,
      `Only alerts that are not resolved are sorted by danger, so status cannot be ${filter.status}.`,
    );
  const alerts = (await Promise.all(queries.map((query) => queryAll<Alert>(services, query)))).flat();
  const wanted = alerts.filter((alert) => matchesFilter(alert, filter));
  return sortPage(services, ["by-danger", queries], wanted, { ...filter, orderOf: alertOrder });
}

async function listByTime(services: Services, queries: Query[], filter: AlertFilter): Promise<List<Alert>> {
  const list: List<Alert> = { items: [], next: filter.cursor ?? filter.next ?? null };
  for (let reads = 0; reads < MOST_READS_A_PAGE && list.items.length < filter.limit; reads++) {
    const page = await listPage<Alert>(services, queries, {
      limit: filter.limit - list.items.length,
      cursor: list.next ?? undefined,
    });
    list.items.push(...page.items.filter((alert) => matchesFilter(alert, filter)));
    list.next = page.next;
    if (!page.next || JSON.stringify(list.items).length > MOST_BYTES_A_PAGE) break;
  }
  return list;
}

/** One page of the queries' alerts, each with its patient, leaving out any whose patient is in none of the teams. */
export async function listAlerts(
  services: Services,
  teams: string[],
  queries: Query[],
  filter: AlertFilter,
): Promise<List<ListedAlert>> {
  const { items, next } = await (filter.sort === "danger" ? listByDanger : listByTime)(services, queries, filter);
  return { items: await joinPatients(services, teams, items), next };
}
