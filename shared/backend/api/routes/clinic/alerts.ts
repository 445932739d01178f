import * as z from "zod";
import { MINUTE_MS } from "../../../../core/time/days.ts";
import { type Alert, alertSchema } from "../../../../core/triage/alerts/alert.ts";
import type { Refusal } from "../../../../core/triage/machine/lifecycle.ts";
import type { ClinicianAction } from "../../../../core/triage/machine/state.ts";
import { startWorker } from "../../../pipeline/triage/store-events.ts";
import { runMachine } from "../../../pipeline/triage/triage.ts";
import { patientIdOf, sha256Hex } from "../../../store/ids.ts";
import { withWholeHistory } from "../../../store/items/alert-history.ts";
import { getAlert, type StoredAlert } from "../../../store/items/alerts.ts";
import type { Patient } from "../../../store/items/patients.ts";
import { teamSchema } from "../../../store/teams.ts";
import { recallAlert } from "../../../store/upgrade/alert-state.ts";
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
    version: z.int().min(0).optional().describe("The alert's, as you saw it. The answer is 409 if it is stale"),
    lastSeenAt: z
      .string()
      .optional()
      .describe("The alert's, as you saw it. The answer is 409 if a later reading has joined"),
  })
  .meta({ title: "AlertActionInput" });

type ActionBody = z.infer<typeof actionSchema>;

async function requireAlert(request: RouteRequest): Promise<{ alert: StoredAlert; patient: Patient }> {
  const absent = new Problem(404, "No alert of your teams has this id.");
  const patient = await requireTeamPatient(request, patientIdOf(request.path.id)).catch((error) => {
    throw error instanceof Problem && error.status === 404 ? absent : error;
  });
  const alert = await getAlert(request.services, request.path.id);
  if (!alert) throw absent;
  return { alert: { ...alert, team: patient.team }, patient };
}

const CONFLICTS: Record<Refusal, string> = {
  stale: "The alert has changed since you read it. Read it again first.",
  resolved: "The alert is resolved already.",
  unknown: "The alert cannot be changed.",
};

const STATUS_AFTER = { acknowledge: "acknowledged", resolve: "resolved", reopen: "open" } as const;

/** The same person's last action, with the same note and within a minute, is taken for a request that was sent twice. */
function isRepeat({ status, events }: Alert, { type, by, note }: Omit<ClinicianAction, "id">, now: number): boolean {
  const last = events.findLast((event) => event.by);
  return (
    status === STATUS_AFTER[type] &&
    last?.by === by &&
    last?.note === note &&
    now - Date.parse(last?.at ?? "") < MINUTE_MS
  );
}

function isStale(alert: StoredAlert, type: ClinicianAction["type"], { version, lastSeenAt }: ActionBody): boolean {
  const current = alert.version ?? 0;
  if (version !== undefined) return version > current || version < (alert.actionableFrom ?? current);
  return lastSeenAt !== undefined && lastSeenAt !== alert.lastSeenAt && alert.status !== STATUS_AFTER[type];
}

async function takeAction(request: RouteRequest<ActionBody>, type: ClinicianAction["type"]): Promise<Alert> {
  const { services, caller, body } = request;
  const { alert, patient } = await requireAlert(request);
  const [worker, now] = [await startWorker(services, patient), services.now().getTime()];
  const action = { type, alertId: alert.id, by: caller.id, note: body.note || undefined };
  const repeats = isRepeat(alert, action, now);
  if (!repeats && isStale(alert, type, body)) throw new Problem(409, CONFLICTS.stale);
  const id = sha256Hex(JSON.stringify([action, alert.sequence])).slice(0, 16);
  const saw = (body.version ?? body.lastSeenAt) === undefined ? undefined : alert.sequence;
  const event = { ...action, id, saw, recalled: recallAlert(alert, now, worker.policy) };
  const { refused } = await runMachine(worker, repeats ? [] : [event]);
  await refreshWorklistRow(services, patient.id);
  if (refused) throw new Problem(409, CONFLICTS[refused]);
  return withWholeHistory(services, { ...((await getAlert(services, alert.id)) ?? alert), team: patient.team });
}

function defineActionRoute(type: ClinicianAction["type"], summary: string): Route {
  return defineRoute({
    method: "POST",
    path: `/v1/alerts/{id}/${type}`,
    summary,
    roles: ["clinician"],
    body: actionSchema,
    answer: alertSchema,
    handle: (request) => takeAction(request, type),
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
    handle: async (request) => withWholeHistory(request.services, (await requireAlert(request)).alert),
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
      return loadAlertContext(request.services, patient, await withWholeHistory(request.services, alert));
    },
  }),
  defineActionRoute("acknowledge", "Say that you have seen an alert, which stops its escalation"),
  defineActionRoute("resolve", "Close an alert"),
  defineActionRoute(
    "reopen",
    "Open an acknowledged or resolved alert again. An urgent one is sent again until it is acknowledged",
  ),
];
