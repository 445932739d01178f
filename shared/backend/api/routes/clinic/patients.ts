import * as z from "zod";
import { localTimeOf } from "../../../../core/time/local-time.ts";
import type { Services } from "../../../services.ts";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { addJournalEntry, type JournalContent } from "../../../store/items/journal.ts";
import {
  detailsSchema,
  enrolmentSchema,
  type Patient,
  patientSchema,
  patientsQuery,
  updatePatient,
  versionOf,
  withoutEndedPause,
} from "../../../store/items/patients.ts";
import { leaveForSweep } from "../../../store/items/triage-record.ts";
import { getPackedRow } from "../../../store/items/worklist.ts";
import { sendToTriage } from "../../../store/messaging/queues.ts";
import { teamSchema } from "../../../store/teams.ts";
import { matchesSearch, nameOrder, searchSchema } from "../../../views/patient/search.ts";
import { attentionSchema } from "../../../views/worklist/attention.ts";
import { tryRefreshingRow } from "../../../views/worklist/refresh.ts";
import { buildRow, viewAttention } from "../../../views/worklist/row.ts";
import { chooseTeams, requireAnyPatient, requireEnrolment } from "../../auth/access.ts";
import { type List, listPage, listSchema, pageQuerySchema, sortPage } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";
import { enrolOnce, refuseDuplicate } from "./enrol.ts";

const EARLIEST_BIRTH_DATE = "1900-01-01";

const filterSchema = pageQuerySchema.extend({
  team: teamSchema.optional(),
  status: patientSchema.shape.status.optional(),
  search: searchSchema.optional(),
});

/** Why monitoring is paused is clinical, so an admin outside the team does not see it. */
function viewEnrolment({ services, caller }: RouteRequest, stored: Patient): Patient {
  const patient = { ...withoutEndedPause(stored, services.now()), version: versionOf(stored) };
  if (caller.teams.includes(patient.team) || !patient.paused) return patient;
  return { ...patient, paused: { ...patient.paused, note: undefined } };
}

function checkBirthDate(services: Services, { birthDate, timeZone }: Pick<Patient, "birthDate" | "timeZone">): void {
  const today = localTimeOf(services.now().getTime(), timeZone).date;
  if (birthDate && (birthDate < EARLIEST_BIRTH_DATE || birthDate > today))
    throw new Problem(400, `The birthDate must be between ${EARLIEST_BIRTH_DATE} and today, ${today}.`, {
      errors: [{ path: "birthDate", message: "expected a date between 1900 and today" }],
    });
}

export const versionSchema = z
  .int()
  .min(0)
  .optional()
  .describe("The patient's, as you read it. The answer is 409 if it is stale");

/** Lets a change go ahead only on the version that its caller read, if they named one. */
export function ifVersion(
  version: number | undefined,
  before: Patient,
  change: (current: Patient) => Patient,
): (current: Patient) => Patient {
  const conflict = new Problem(409, "Someone has changed this patient meanwhile. Read the patient again first.");
  if ((version ?? versionOf(before)) !== versionOf(before)) throw conflict;
  return (current) => {
    const changed = change(current);
    // A write whose answer was lost is tried again on its own result.
    if (version === undefined || version === versionOf(current) || JSON.stringify(changed) === JSON.stringify(current))
      return changed;
    throw conflict;
  };
}

/** Changes an enrolment, writes the entries in the patient's journal, and has the rules and the worklist follow. */
export async function changePatient(
  request: RouteRequest,
  before: Patient,
  change: (current: Patient) => Patient,
  entries: Omit<JournalContent, "by">[],
): Promise<Patient> {
  const { services, caller } = request;
  await leaveForSweep(services, before);
  const patient = await updatePatient(services, before.id, change);
  if (!patient) throw new Problem(404, "No patient has this id.");
  for (const entry of entries) await addJournalEntry(services, patient.id, { ...entry, by: caller.id });
  await tryRefreshingRow(services, patient.id);
  await sendToTriage(services, { patientId: patient.id });
  return viewEnrolment(request, patient);
}

async function amendEnrolment(
  request: RouteRequest<Partial<z.infer<typeof detailsSchema>> & { version?: number }>,
): Promise<Patient> {
  const { services } = request;
  const { version, ...body } = request.body;
  const before = await requireAnyPatient(request, request.path.id);
  checkBirthDate(services, { birthDate: body.birthDate, timeZone: body.timeZone ?? before.timeZone });
  const changed = (Object.keys(body) as (keyof typeof body)[]).filter((field) => body[field] !== before[field]);
  const fields = changed.filter((field) => field !== "team");
  return changePatient(
    request,
    before,
    ifVersion(version, before, (current) => ({ ...current, ...body })),
    [
      ...(fields.length > 0 ? [{ type: "edited" as const, fields }] : []),
      ...(changed.includes("team") ? [{ type: "moved" as const, team: body.team }] : []),
    ],
  );
}

async function setStatus(request: RouteRequest, status: Patient["status"]): Promise<Patient> {
  const before = await requireAnyPatient(request, request.path.id);
  const [discharging, now] = [status === "discharged", request.services.now().toISOString()];
  return changePatient(
    request,
    before,
    (current) =>
      discharging
        ? { ...current, status, dischargedAt: current.dischargedAt ?? now, paused: undefined }
        : { ...current, status, dischargedAt: undefined },
    before.status === status ? [] : [{ type: discharging ? "discharged" : "readmitted" }],
  );
}

async function listEnrolments(request: RouteRequest<unknown, z.infer<typeof filterSchema>>): Promise<List<Patient>> {
  const { services, caller, query } = request;
  const { search } = query;
  const queries = (caller.roles.includes("admin") ? [query.team] : chooseTeams(request, query.team)).map(patientsQuery);
  const hasStatus = ({ status }: Patient): boolean => status === (query.status ?? status);
  if (!search) {
    const { items, next } = await listPage<Patient>(services, queries, query);
    return { items: items.filter(hasStatus), next };
  }
  const everyone = (await Promise.all(queries.map((one) => queryAll<Patient>(services, one)))).flat();
  const found = everyone.filter((patient) => hasStatus(patient) && matchesSearch(patient, search));
  return sortPage(services, [queries, search], found, { ...query, orderOf: nameOrder });
}

export const patientRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/patients",
    summary: "Enrol a patient. The answer is 409, with their `patientId`, for one who is enrolled already",
    roles: ["admin"],
    body: enrolmentSchema,
    answer: patientSchema,
    status: 201,
    async handle(request) {
      const { services, body } = request;
      checkBirthDate(services, body);
      const { patient, isDuplicate } = await enrolOnce(request);
      const { id } = patient;
      // A repeat does this too, since the first request may have stopped short of it.
      await tryRefreshingRow(services, id);
      await sendToTriage(services, { patientId: id }).catch(() => leaveForSweep(services, patient));
      return isDuplicate ? refuseDuplicate(patient) : patient;
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients",
    summary: "List or search enrolments: everyone's for an admin, and their own teams' for a clinician",
    roles: ["admin", "clinician"],
    query: filterSchema,
    answer: listSchema(patientSchema),
    async handle(request) {
      const { items, next } = await listEnrolments(request);
      return { items: items.map((patient) => viewEnrolment(request, patient)), next };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}",
    summary: "Get a patient's enrolment. Their team also gets `attention`",
    roles: ["admin", "clinician"],
    answer: patientSchema.extend({ attention: attentionSchema.optional() }),
    async handle(request) {
      const patient = viewEnrolment(request, await requireEnrolment(request, request.path.id));
      if (!request.caller.teams.includes(patient.team)) return patient;
      const stored = await getPackedRow(request.services, patient.id);
      const { row, policy } = await buildRow(request.services, patient, stored?.unindexed);
      return { ...patient, attention: viewAttention(row, policy, request.services.now()) };
    },
  }),
  defineRoute({
    method: "PATCH",
    path: "/v1/patients/{id}",
    summary: "Move a patient to another team, or correct their details. null clears an optional one",
    roles: ["admin"],
    body: detailsSchema
      .partial()
      .extend({ version: versionSchema })
      .strict()
      .refine(
        (changes) => Object.keys(changes).some((field) => field !== "version"),
        `give at least one of ${Object.keys(detailsSchema.shape).join(", ")}`,
      ),
    answer: patientSchema,
    handle: amendEnrolment,
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/discharge",
    summary: "Discharge a patient: their devices are refused, and their alerts close, except dangers. Their data stays",
    roles: ["admin"],
    answer: patientSchema,
    handle: (request) => setStatus(request, "discharged"),
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/readmit",
    summary: "Undo a discharge. Device tokens that were not revoked work again",
    roles: ["admin"],
    answer: patientSchema,
    handle: (request) => setStatus(request, "active"),
  }),
];
