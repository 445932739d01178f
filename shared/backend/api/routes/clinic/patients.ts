import type { Services } from "../../../services.ts";
import { newPatientId } from "../../../store/ids.ts";
import {
  createPatient,
  enrolmentSchema,
  type Patient,
  patientSchema,
  patientsQuery,
  updatePatient,
} from "../../../store/items/patients.ts";
import { requestReconciliation, updateTriageRecord } from "../../../store/items/triage-record.ts";
import { sendToTriage } from "../../../store/messaging/queues.ts";
import { teamSchema } from "../../../store/teams.ts";
import { attentionSchema, loadAlertsByPatient, loadAttention } from "../../../views/attention.ts";
import { chooseTeams, requireAnyPatient, requireEnrolment } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

/** Leaves the patient due, so that the sweep sends them to triage if this request's own message is lost. */
async function leaveForSweep(services: Services, patient: Patient): Promise<void> {
  await updateTriageRecord(services, patient, requestReconciliation);
}

async function changePatient(request: RouteRequest, change: (current: Patient) => Patient): Promise<Patient> {
  const before = await requireAnyPatient(request, request.path.id);
  await leaveForSweep(request.services, before);
  const patient = await updatePatient(request.services, before.id, change);
  if (!patient) throw new Problem(404, "No patient has this id.");
  await sendToTriage(request.services, { patientId: patient.id });
  return patient;
}

export const patientRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/patients",
    summary: "Enrol a patient",
    roles: ["admin"],
    body: enrolmentSchema,
    answer: patientSchema,
    status: 201,
    async handle({ services, trail, body }) {
      const id = newPatientId();
      await trail.concerns(id);
      const patient = await createPatient(services, body, id);
      // Failing here would have the admin enrol the patient a second time.
      await sendToTriage(services, { patientId: id }).catch(() => leaveForSweep(services, patient));
      return patient;
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients",
    summary: "List enrolments: everyone's for an admin, and their own teams' for a clinician",
    roles: ["admin", "clinician"],
    query: pageQuerySchema.extend({ team: teamSchema.optional(), status: patientSchema.shape.status.optional() }),
    answer: listSchema(patientSchema),
    async handle(request) {
      const { services, caller, query } = request;
      const teams = caller.roles.includes("admin") ? [query.team] : chooseTeams(request, query.team);
      const { items, next } = await listPage<Patient>(services, teams.map(patientsQuery), query);
      return { items: items.filter(({ status }) => status === (query.status ?? status)), next };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}",
    summary: "Get a patient's enrolment. Their team also gets `attention`",
    roles: ["admin", "clinician"],
    answer: patientSchema.extend({ attention: attentionSchema.optional() }),
    async handle(request) {
      const patient = await requireEnrolment(request, request.path.id);
      if (!request.caller.teams.includes(patient.team)) return patient;
      const alerts = await loadAlertsByPatient(request.services, [patient.team]);
      return { ...patient, attention: await loadAttention(request.services, patient, alerts.get(patient.id)) };
    },
  }),
  defineRoute({
    method: "PATCH",
    path: "/v1/patients/{id}",
    summary: "Move a patient to another team, or correct their name or time zone",
    roles: ["admin"],
    body: enrolmentSchema
      .partial()
      .strict()
      .refine((changes) => Object.keys(changes).length > 0, "give a team, a name or a timeZone"),
    answer: patientSchema,
    handle: (request) => changePatient(request, (current) => ({ ...current, ...request.body })),
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/discharge",
    summary: "Discharge a patient: their devices are refused and their alerts close. Their data stays",
    roles: ["admin"],
    answer: patientSchema,
    handle: (request) =>
      changePatient(request, (current) => ({
        ...current,
        status: "discharged",
        dischargedAt: current.dischargedAt ?? request.services.now().toISOString(),
      })),
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/readmit",
    summary: "Undo a discharge. Device tokens that were not revoked work again",
    roles: ["admin"],
    answer: patientSchema,
    handle: (request) =>
      changePatient(request, (current) => ({ ...current, status: "active", dischargedAt: undefined })),
  }),
];
