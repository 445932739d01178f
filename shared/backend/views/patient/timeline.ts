import * as z from "zod";
import { type Alert, alertSchema } from "../../../core/triage/alerts/alert.ts";
import { policyOverridesSchema } from "../../../core/triage/policy.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import { type JournalEntry, journalEntrySchema, journalQuery } from "../../store/items/journal.ts";
import type { Patient } from "../../store/items/patients.ts";
import { type PolicyChange, policyChangesQuery } from "../../store/items/policies.ts";
import { getTriageRecord } from "../../store/items/triage-record.ts";

export const timelineEntrySchema = journalEntrySchema.omit({ number: true }).extend({
  type: z.enum([...journalEntrySchema.shape.type.options, "enrolled", "alert", "policy", "baseline-reset"]),
  by: z.string().optional().describe("Absent where Steadybeat itself acted"),
  byName: z.string().optional(),
  event: z.string().optional().describe("What happened to the alert, such as `opened` or `resolved`"),
  alert: alertSchema.pick({ id: true, rule: true, severity: true, status: true, summary: true }).optional(),
  overrides: policyOverridesSchema.optional().describe("The patient's own policy from then on"),
  from: z.string().optional().describe("The first day of a new baseline"),
});

/** `order` is the time, then whatever keeps entries of one instant in the order in which they happened. */
export type TimelineEntry = z.infer<typeof timelineEntrySchema> & { order: string };

const ordered = (entry: Omit<TimelineEntry, "order">, source: string, number: number): TimelineEntry => ({
  ...entry,
  order: `${entry.at}#${source}#${String(number).padStart(9, "0")}`,
});

function listAlertEvents({ id, rule, severity, status, summary, events }: Alert): TimelineEntry[] {
  const alert = { id, rule, severity, status, summary };
  return events.map(({ type: event, at, by, note: text }, number) =>
    ordered({ type: "alert", event, at, by, text, alert }, `1${id}`, number),
  );
}

export const toTimelineEntry = (entry: JournalEntry): TimelineEntry => ordered(entry, "4", entry.number);

/** Every alert, note and change of a patient's, in no order. */
export async function loadTimeline(services: Services, patient: Patient): Promise<TimelineEntry[]> {
  const [alerts, policies, { resets }, journal] = await Promise.all([
    queryAll<Alert>(services, patientAlertsQuery(patient.id)),
    queryAll<PolicyChange>(services, policyChangesQuery({ patientId: patient.id })),
    getTriageRecord(services, patient),
    queryAll<JournalEntry>(services, journalQuery(patient.id)),
  ]);
  return [
    ordered({ type: "enrolled", at: patient.enrolledAt }, "0", 0),
    ...alerts.flatMap(listAlertEvents),
    ...policies.map(({ version, note, ...change }) => ordered({ ...change, type: "policy", text: note }, "2", version)),
    ...resets.map(({ note, ...reset }, at) => ordered({ ...reset, type: "baseline-reset", text: note }, "3", at)),
    ...journal.map(toTimelineEntry),
  ];
}
