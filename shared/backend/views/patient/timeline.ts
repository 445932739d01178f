import * as z from "zod";
import { type Alert, type AlertEvent, alertSchema } from "../../../core/triage/alerts/alert.ts";
import { policyOverridesSchema } from "../../../core/triage/policy.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { joinHistory, listAlertEvents } from "../../store/items/alert-history.ts";
import { patientAlertsQuery } from "../../store/items/alerts.ts";
import { type JournalEntry, journalEntrySchema, journalQuery } from "../../store/items/journal.ts";
import type { Patient } from "../../store/items/patients.ts";
import { type PolicyChange, policyChangesQuery } from "../../store/items/policies.ts";
import { getTriageRecord } from "../../store/items/triage-record.ts";

export const timelineEntrySchema = journalEntrySchema.omit({ number: true }).extend({
  type: z.enum([...journalEntrySchema.shape.type.options, "enrolled", "alert", "policy"]),
  by: z.string().optional().describe("Absent where Steadybeat itself acted"),
  byName: z.string().optional(),
  event: z.string().optional().describe("What happened to the alert, such as `opened` or `resolved`"),
  alert: alertSchema
    .pick({ id: true, rule: true, severity: true, status: true, summary: true })
    .optional()
    .describe("With the severity and the summary of that moment"),
  overrides: policyOverridesSchema.optional().describe("The patient's own policy from then on"),
  previous: policyOverridesSchema.optional().describe("Their own policy until then"),
  reviewOn: z.string().optional(),
  count: z.number().optional().describe("How many reminders in a row it stands for"),
});

/** `order` is the time, then whatever keeps entries of one instant in the order in which they happened. */
export type TimelineEntry = z.infer<typeof timelineEntrySchema> & { order: string };

const ordered = (entry: Omit<TimelineEntry, "order">, source: string, number: number): TimelineEntry => ({
  ...entry,
  order: `${entry.at}#${source}#${String(number).padStart(9, "0")}`,
});

/** Earlier releases kept no numbers with an event, so the alert's own stand in. */
function toAlertEntry({ id, rule, status, ...alert }: Alert, event: AlertEvent & { number: number }): TimelineEntry {
  const { type, at, by, note: text, count, number, severity = alert.severity, summary = alert.summary } = event;
  return ordered(
    { type: "alert", event: type, at, by, text, count, alert: { id, rule, severity, status, summary } },
    `1${id}`,
    number,
  );
}

/** The ends of the pauses that ran out by themselves. `journal` is newest first. */
function listEndedPauses(journal: readonly JournalEntry[], now: string): TimelineEntry[] {
  const changes = journal.filter(({ type }) => ["paused", "resumed", "discharged"].includes(type));
  return changes.flatMap(({ until, number }, at) =>
    until && until <= (changes[at - 1]?.at ?? now) ? ordered({ type: "resumed", at: until }, "3", number) : [],
  );
}

export const toTimelineEntry = (entry: JournalEntry): TimelineEntry => ordered(entry, "4", entry.number);

/** Every alert, note and change of a patient's, in no order. */
export async function loadTimeline(services: Services, patient: Patient): Promise<TimelineEntry[]> {
  const [alerts, events, policies, { resets = [] }, journal] = await Promise.all([
    queryAll<Alert>(services, patientAlertsQuery(patient.id)),
    listAlertEvents(services, patient.id),
    queryAll<PolicyChange>(services, policyChangesQuery({ patientId: patient.id })),
    getTriageRecord(services, patient),
    queryAll<JournalEntry>(services, journalQuery(patient.id)),
  ]);
  return [
    ordered({ type: "enrolled", at: patient.enrolledAt }, "0", 0),
    ...alerts.flatMap((alert) => joinHistory(alert, events).map((event) => toAlertEntry(alert, event))),
    ...policies.map(({ version, note, ...change }, at) =>
      ordered({ ...change, type: "policy", text: note, previous: policies[at + 1]?.overrides ?? {} }, "2", version),
    ),
    ...resets.map(({ note, ...reset }, at) => ordered({ ...reset, type: "baseline-reset", text: note }, "3", at)),
    ...journal.map(toTimelineEntry),
    ...listEndedPauses(journal, services.now().toISOString()),
  ];
}
