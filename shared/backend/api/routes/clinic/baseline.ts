import * as z from "zod";
import { DAY_MS, isoDate, localDay } from "../../../../core/time/days.ts";
import { policySchema } from "../../../../core/triage/policy.ts";
import { baselinesSchema, describeBaselines } from "../../../../core/triage/rules/baselines.ts";
import { startWorker } from "../../../pipeline/triage/store-events.ts";
import { runMachine } from "../../../pipeline/triage/triage.ts";
import type { Services } from "../../../services.ts";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { addJournalEntry, type JournalEntry, journalQuery } from "../../../store/items/journal.ts";
import type { Patient } from "../../../store/items/patients.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { getTriageRecord, type TriageRecord } from "../../../store/items/triage-record.ts";
import { requireTeamPatient } from "../../auth/access.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";

const MOST_RESETS = 10;

const resetSchema = z.object({
  from: z.iso.date().describe("The first local day that the new baseline is learned from"),
  at: z.string(),
  by: z.string().optional(),
  note: z.string().optional(),
});

const baselineViewSchema = baselinesSchema
  .extend({
    resets: z.array(resetSchema).describe("The latest ten, newest first"),
    policy: policySchema.describe("The limits in force"),
  })
  .meta({ title: "Baselines" });

async function viewBaselines(
  services: Services,
  patient: Patient,
  { state, resets = [] }: TriageRecord,
): Promise<z.infer<typeof baselineViewSchema>> {
  const policy = await getPolicyInForce(services, patient);
  const journal = await queryAll<JournalEntry>(services, journalQuery(patient.id));
  const later = journal.flatMap(({ from, at, by, text }) => (from ? { from, at, by, note: text } : []));
  return {
    ...describeBaselines({ ...state, policy, now: services.now().getTime() }),
    resets: [...later, ...resets.toReversed()].slice(0, MOST_RESETS),
    policy,
  };
}

export const baselineRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/baseline",
    summary: "Get a patient's learned baselines, and the limits in force",
    roles: ["clinician"],
    answer: baselineViewSchema,
    async handle(request) {
      const patient = await requireTeamPatient(request, request.path.id);
      return viewBaselines(request.services, patient, await getTriageRecord(request.services, patient));
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/baseline/reset",
    summary: "Learn a patient's baselines afresh, as after a change of medication: from tomorrow, or from a day past",
    roles: ["clinician"],
    body: z.strictObject({ from: resetSchema.shape.from.optional(), note: z.string().trim().max(500).optional() }),
    answer: baselineViewSchema,
    async handle(request) {
      const { services, caller, body } = request;
      const patient = await requireTeamPatient(request, request.path.id);
      const now = services.now();
      const tomorrow = localDay(now.getTime(), patient.timeZone) + 1;
      const fromDay = body.from ? Date.parse(body.from) / DAY_MS : tomorrow;
      if (fromDay > tomorrow) throw new Problem(400, `\`from\` must be no later than tomorrow, ${isoDate(tomorrow)}.`);
      const { record } = await runMachine(await startWorker(services, patient), [{ type: "baseline-reset", fromDay }]);
      const text = body.note || undefined;
      await addJournalEntry(services, patient.id, {
        type: "baseline-reset",
        by: caller.id,
        from: isoDate(fromDay),
        text,
      });
      return viewBaselines(services, patient, record);
    },
  }),
];
