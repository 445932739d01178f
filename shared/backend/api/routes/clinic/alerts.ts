import * as z from "zod";
import { type Action, type Alert, alertSchema, alertStatusSchema } from "../../../../core/triage/alerts/alert.ts";
import { acknowledgeAlert, resolveAlert, withEvent } from "../../../../core/triage/alerts/lifecycle.ts";
import type { Query } from "../../../store/dynamodb/table.ts";
import { patientIdOf } from "../../../store/ids.ts";
import {
  getAlert,
  patientAlertsQuery,
  type StoredAlert,
  teamAlertsQuery,
  teamResolvedAlertsQuery,
  updateAlert,
} from "../../../store/items/alerts.ts";
import { getPatient } from "../../../store/items/patients.ts";
import { teamSchema } from "../../../store/teams.ts";
import { chooseTeams, requireTeamPatient } from "../../auth/access.ts";
import { type List, listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

/** A filtered page is topped up this often. After that it is short, and has a `next`. */
const MOST_READS_A_PAGE = 20;

const filterSchema = pageQuerySchema.extend({
  status: z.enum([...alertStatusSchema.options, "unresolved", "all"]).default("unresolved"),
});

const actionSchema = z.object({
  note: z.string().trim().max(2000).optional(),
  lastSeenAt: z
    .string()
    .optional()
    .describe("The alert's, as you saw it. The answer is 409 if a later reading has joined"),
});

type Filter = z.infer<typeof filterSchema>;

async function listAlerts(
  { services, caller, query }: RouteRequest<unknown, Filter>,
  queries: Query[],
): Promise<List<Alert>> {
  const isWanted = ({ status }: Alert): boolean =>
    query.status === "unresolved" ? status !== "resolved" : query.status === "all" || query.status === status;
  const teams = new Map<string, string | undefined>();
  const list: List<Alert> = { items: [], next: query.cursor ?? query.next ?? null };
  for (let reads = 0; reads < MOST_READS_A_PAGE && list.items.length < query.limit; reads++) {
    const page = await listPage<Alert>(services, queries, {
      limit: query.limit - list.items.length,
      cursor: list.next ?? undefined,
    });
    const wanted = page.items.filter(isWanted);
    // The index can lag behind a move, so the enrolment decides whose alert it is.
    const unknown = new Set(wanted.map(({ patientId }) => patientId).filter((id) => !teams.has(id)));
    await Promise.all([...unknown].map(async (id) => teams.set(id, (await getPatient(services, id))?.team)));
    const kept = wanted.flatMap((alert) => {
      const team = teams.get(alert.patientId);
      return team !== undefined && caller.teams.includes(team) ? [{ ...alert, team }] : [];
    });
    list.items.push(...kept);
    list.next = page.next;
    // With nothing filtered out, a short page has met the limit on size, which must hold for the answer too.
    if (!page.next || kept.length === page.items.length || JSON.stringify(list.items).length > 2 ** 20) break;
  }
  return list;
}

async function requireAlert(request: RouteRequest): Promise<StoredAlert> {
  const absent = new Problem(404, "No alert of your teams has this id.");
  const { team } = await requireTeamPatient(request, patientIdOf(request.path.id)).catch((error) => {
    throw error instanceof Problem && error.status === 404 ? absent : error;
  });
  const alert = await getAlert(request.services, request.path.id);
  if (!alert) throw absent;
  return { ...alert, team };
}

/** The first to act stays on the alert. A later note is kept among its events, and a repeat changes nothing. */
async function recordAction(
  request: RouteRequest<z.infer<typeof actionSchema>>,
  status: "acknowledged" | "resolved",
): Promise<Alert> {
  const { services, caller, body } = request;
  const found = await requireAlert(request);
  const action: Action = { at: services.now().toISOString(), by: caller.id, note: body.note || undefined };
  const alert = await updateAlert(services, found.id, (current) => {
    if (!current) return undefined;
    if (current.status === status) {
      const noted = current.events.some(
        ({ type, by, note }) => type === status && by === action.by && note === action.note,
      );
      return noted || !action.note ? undefined : withEvent(current, { type: status, ...action });
    }
    if (current.status === "resolved") throw new Problem(409, "The alert is resolved already.");
    if (body.lastSeenAt !== undefined && body.lastSeenAt !== current.lastSeenAt) {
      throw new Problem(409, "A later reading has joined the alert. Read it again first.");
    }
    return (status === "resolved" ? resolveAlert : acknowledgeAlert)(current, action);
  });
  return { ...(alert ?? found), team: found.team };
}

function actionRoute(verb: string, status: "acknowledged" | "resolved", summary: string): Route {
  return defineRoute({
    method: "POST",
    path: `/v1/alerts/{id}/${verb}`,
    summary,
    roles: ["clinician"],
    body: actionSchema,
    answer: alertSchema,
    handle: (request) => recordAction(request, status),
  });
}

export const alertRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/alerts",
    summary: "List your teams' alerts, team by team and newest first: the unresolved ones by default",
    roles: ["clinician"],
    query: filterSchema.extend({ team: teamSchema.optional() }),
    answer: listSchema(alertSchema),
    handle(request) {
      const { status, team } = request.query;
      const teams = chooseTeams(request, team);
      return listAlerts(request, [
        ...(status === "resolved" ? [] : teams.map(teamAlertsQuery)),
        ...(status === "resolved" || status === "all" ? teams.map(teamResolvedAlertsQuery) : []),
      ]);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/alerts",
    summary: "List a patient's alerts, newest first: the unresolved ones by default",
    roles: ["clinician"],
    query: filterSchema,
    answer: listSchema(alertSchema),
    handle: async (request) =>
      listAlerts(request, [patientAlertsQuery((await requireTeamPatient(request, request.path.id)).id)]),
  }),
  defineRoute({
    method: "GET",
    path: "/v1/alerts/{id}",
    summary: "Get an alert",
    roles: ["clinician"],
    answer: alertSchema,
    handle: requireAlert,
  }),
  actionRoute("acknowledge", "acknowledged", "Say that you have seen an alert, which stops its escalation"),
  actionRoute("resolve", "resolved", "Close an alert"),
];
