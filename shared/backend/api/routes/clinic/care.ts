import * as z from "zod";
import { addJournalEntry } from "../../../store/items/journal.ts";
import { type Patient, patientSchema, withoutEndedPause } from "../../../store/items/patients.ts";
import { withStaffNames } from "../../../store/items/staff-names.ts";
import { loadTimeline, timelineEntrySchema, toTimelineEntry } from "../../../views/patient/timeline.ts";
import { requireTeamPatient } from "../../auth/access.ts";
import { listSchema, pageQuerySchema, sortPage } from "../../http/paging.ts";
import { boundSchema, spanOf, toUtc } from "../../http/period.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";
import { changePatient, ifVersion, versionSchema } from "./patients.ts";

const noteSchema = z.string().trim().max(2000).nullish();

const pauseSchema = z.strictObject({
  until: boundSchema
    .nullish()
    .describe(
      "An instant, or the pause's last date in the patient's time zone. Without it, the pause lasts until resumed",
    ),
  note: noteSchema,
  version: versionSchema,
});

async function pauseMonitoring(request: RouteRequest<z.infer<typeof pauseSchema>>): Promise<Patient> {
  const { services, caller, body } = request;
  const patient = await requireTeamPatient(request, request.path.id);
  if (patient.status !== "active") throw new Problem(409, "The patient is discharged, so there is nothing to pause.");
  const now = services.now();
  const until = body.until ? toUtc(spanOf(body.until, patient.timeZone)[1]) : undefined;
  if (until && until <= now.toISOString())
    throw new Problem(400, `\`until\` must be in the future, and ${body.until} is past.`, {
      errors: [{ path: "until", message: "expected a date that is not past" }],
    });
  const note = body.note || undefined;
  const pause = (current: Patient): Patient => {
    // A pause that is extended keeps its start.
    const at = withoutEndedPause(current, now).paused?.at ?? now.toISOString();
    return { ...current, paused: { at, by: caller.id, until, note } };
  };
  return changePatient(request, patient, ifVersion(body.version, patient, pause), [
    { type: "paused", until, text: note },
  ]);
}

function writingRoute(segment: string, type: "note" | "treatment-change", summary: string): Route {
  return defineRoute({
    method: "POST",
    path: `/v1/patients/{id}/${segment}`,
    summary,
    roles: ["clinician"],
    body: z.strictObject({ text: z.string().trim().min(1, "write the note").max(10_000) }),
    answer: timelineEntrySchema,
    status: 201,
    async handle(request) {
      const { services, caller, body } = request;
      const { id } = await requireTeamPatient(request, request.path.id);
      const entry = await addJournalEntry(services, id, { type, by: caller.id, text: body.text });
      return (await withStaffNames(services, [toTimelineEntry(entry)]))[0];
    },
  });
}

export const careRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/pause",
    summary: "Pause a patient's reminders and trends, as for a hospital stay, or change a pause. A danger still alerts",
    roles: ["clinician"],
    body: pauseSchema,
    answer: patientSchema,
    handle: pauseMonitoring,
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/resume",
    summary: "End a pause",
    roles: ["clinician"],
    body: z.object({ note: noteSchema, version: versionSchema }),
    answer: patientSchema,
    async handle(request) {
      const patient = await requireTeamPatient(request, request.path.id);
      const { paused } = withoutEndedPause(patient, request.services.now());
      const text = request.body.note || undefined;
      const entries = paused || text ? [{ type: paused ? ("resumed" as const) : ("note" as const), text }] : [];
      const resume = ifVersion(request.body.version, patient, (current) => ({ ...current, paused: undefined }));
      return changePatient(request, patient, resume, entries);
    },
  }),
  writingRoute("notes", "note", "Write a note on a patient. It cannot be changed afterwards"),
  writingRoute(
    "treatment-changes",
    "treatment-change",
    "Record a change of treatment, as of now. The reports compare the means before and after it",
  ),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/timeline",
    summary: "List a patient's alerts, notes and changes, newest first, with staff by name",
    roles: ["clinician"],
    query: pageQuerySchema,
    answer: listSchema(timelineEntrySchema),
    async handle(request) {
      const { services, query } = request;
      const patient = await requireTeamPatient(request, request.path.id);
      const { items, next } = await sortPage(
        services,
        ["timeline", patient.id],
        await loadTimeline(services, patient),
        {
          ...query,
          orderOf: ({ order }) => order,
          descending: true,
        },
      );
      return { items: await withStaffNames(services, items), next };
    },
  }),
];
