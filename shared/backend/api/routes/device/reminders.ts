import * as z from "zod";
import { getReminders, reminderRequestSchema, remindersViewSchema } from "../../../reminders/record.ts";
import { findMissingSetup } from "../../../reminders/send.ts";
import { startReminders, stopReminders, stopRemindersByCode } from "../../../reminders/switch.ts";
import { requireEnrolment } from "../../auth/access.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";

const FOR_STAFF = {
  path: "/v1/patients/{id}/reminders",
  roles: ["admin", "clinician"],
  answer: remindersViewSchema,
} as const;

export const reminderRoutes: Route[] = [
  defineRoute({
    ...FOR_STAFF,
    method: "GET",
    summary: "Get whether a patient is reminded to measure, and how",
    async handle(request) {
      const { id } = await requireEnrolment(request, request.path.id);
      return (await getReminders(request.services, id)) ?? { patientId: id, status: "off" as const };
    },
  }),
  defineRoute({
    ...FOR_STAFF,
    method: "PUT",
    summary: "Remind a patient, who has agreed to it, when a reading or a retake is overdue",
    body: reminderRequestSchema,
    async handle(request) {
      const { services, body, caller } = request;
      const patient = await requireEnrolment(request, request.path.id);
      if (patient.status !== "active") throw new Problem(409, "The patient is discharged. Readmit them first.");
      const missing = findMissingSetup(services, body.address);
      if (missing) throw new Problem(409, missing);
      return startReminders(services, patient, body, caller.id);
    },
  }),
  defineRoute({
    ...FOR_STAFF,
    method: "DELETE",
    summary: "Stop a patient's reminders",
    async handle(request) {
      const { id } = await requireEnrolment(request, request.path.id);
      return (await stopReminders(request.services, id, "team")) ?? { patientId: id, status: "off" as const };
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/reminders/stop",
    summary: "Stop a patient's reminders, with the code from the link in any of them",
    roles: "public",
    body: z.object({ code: z.string().max(100) }),
    answer: z.object({ stopped: z.boolean().describe("False if the code is nobody's") }),
    handle: async ({ services, body }) => ({ stopped: await stopRemindersByCode(services, body.code) }),
  }),
];
