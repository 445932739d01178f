import * as z from "zod";
import { type Action, type Alert, alertSchema } from "../../../../core/triage/alerts/alert.ts";
import { acknowledgeAlert, resolveAlert, withEvent } from "../../../../core/triage/alerts/lifecycle.ts";
import { reopenStoredAlert } from "../../../pipeline/outbox/reopen.ts";
import { patientIdOf } from "../../../store/ids.ts";
import { getAlert, type StoredAlert, updateAlert } from "../../../store/items/alerts.ts";
import type { Patient } from "../../../store/items/patients.ts";
import { teamSchema } from "../../../store/teams.ts";
import { alertFilterSchema, listedAlertSchema, listPatientAlerts, listTeamAlerts } from "../../../views/alert-list.ts";
import { alertContextSchema, loadAlertContext } from "../../../views/patient/alert-context.ts";
import { refreshWorklistRow } from "../../../views/worklist/refresh.ts";
import { chooseTeams, requireTeamPatient } from "../../auth/access.ts";
import { listSchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const actionSchema = z
  .object({
    note: z.string().trim().max(2000).optional(),
    lastSeenAt: z
      .string()
      .optional()
      .describe("The alert's, as you saw it. The answer is 409 if a later reading has joined"),
  })
  .meta({ title: "AlertActionInput" });

async function requireAlert(request: RouteRequest): Promise<{ alert: StoredAlert; patient: Patient }> {
  const absent = new Problem(404, "No alert of your teams has this id.");
  const patient = await requireTeamPatient(request, patientIdOf(request.path.id)).catch((error) => {
    throw error instanceof Problem && error.status === 404 ? absent : error;
  });
  const alert = await getAlert(request.services, request.path.id);
  if (!alert) throw absent;
  return { alert: { ...alert, team: patient.team }, patient };
}

/** The first to act stays on the alert. A later note is kept among its events, and a repeat changes nothing. */
async function recordAction(
  request: RouteRequest<z.infer<typeof actionSchema>>,
  status: "acknowledged" | "resolved",
): Promise<Alert> {
  const { services, caller, body } = request;
  const { alert: found } = await requireAlert(request);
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
  await refreshWorklistRow(services, found.patientId);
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
    summary: "List your teams' alerts, newest first or by danger: the unresolved ones by default",
    roles: ["clinician"],
    query: alertFilterSchema.extend({ team: teamSchema.optional() }),
    answer: listSchema(listedAlertSchema),
    handle: (request) => listTeamAlerts(request.services, chooseTeams(request, request.query.team), request.query),
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/alerts",
    summary: "List a patient's alerts, newest first: the unresolved ones by default",
    roles: ["clinician"],
    query: alertFilterSchema,
    answer: listSchema(listedAlertSchema),
    async handle(request) {
      return listPatientAlerts(request.services, await requireTeamPatient(request, request.path.id), request.query);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/alerts/{id}",
    summary: "Get an alert",
    roles: ["clinician"],
    answer: alertSchema,
    handle: async (request) => (await requireAlert(request)).alert,
  }),
  defineRoute({
    method: "GET",
    path: "/v1/alerts/{id}/context",
    summary:
      "Get an alert with all that is needed to act on it: the patient, symptoms, nearby readings, trend and notes",
    roles: ["clinician"],
    answer: alertContextSchema,
    async handle(request) {
      const { alert, patient } = await requireAlert(request);
      return loadAlertContext(request.services, patient, alert);
    },
  }),
  actionRoute("acknowledge", "acknowledged", "Say that you have seen an alert, which stops its escalation"),
  actionRoute("resolve", "resolved", "Close an alert"),
  defineRoute({
    method: "POST",
    path: "/v1/alerts/{id}/reopen",
    summary: "Open an acknowledged or resolved alert again. An urgent one is sent again until it is acknowledged",
    roles: ["clinician"],
    body: actionSchema.pick({ note: true }),
    answer: alertSchema,
    async handle(request) {
      const { services, caller, body } = request;
      const { alert, patient } = await requireAlert(request);
      const action = { at: services.now().toISOString(), by: caller.id, note: body.note || undefined };
      const reopened = await reopenStoredAlert(services, patient, alert.id, action);
      await refreshWorklistRow(services, patient.id);
      return { ...(reopened ?? alert), team: patient.team };
    },
  }),
];
