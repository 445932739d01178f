import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { verdictSchema } from "../../../core/quality/result.ts";
import { MINUTE_MS } from "../../../core/time/local-time.ts";
import type { Services } from "../../services.ts";
import { patientKey, patientPartition } from "../dynamodb/keys.ts";
import { type Query, queryPage, updateRecord } from "../dynamodb/table.ts";

/** What staff have written about a patient, or changed. Entries are only ever added. */
export const journalEntrySchema = z.object({
  number: z.number().describe("Counts a patient's entries from 1"),
  type: z.enum([
    "note",
    "paused",
    "resumed",
    "edited",
    "moved",
    "discharged",
    "readmitted",
    "overruled",
    "treatment-change",
    "baseline-reset",
  ]),
  at: z.string(),
  by: z.string(),
  text: z.string().optional(),
  until: z.string().optional().describe("When a pause ends"),
  fields: z.array(z.string()).optional().describe("Which of the enrolment's fields were edited"),
  team: z.string().optional().describe("The team that the patient moved to"),
  from: z.string().optional().describe("The first day of a new baseline"),
  recordingId: z.string().optional(),
  verdict: verdictSchema.optional(),
});

export type JournalEntry = z.infer<typeof journalEntrySchema>;

export type JournalContent = Omit<JournalEntry, "number" | "at">;

/** A patient's entries, newest first. */
export function journalQuery(patientId: string): Query {
  return { partition: patientPartition(patientId), prefix: "JOURNAL#", descending: true };
}

function repeats(content: JournalContent, now: Date, { number: _number, at, ...earlier }: JournalEntry): boolean {
  return now.getTime() - Date.parse(at) < MINUTE_MS && isDeepStrictEqual(earlier, JSON.parse(JSON.stringify(content)));
}

/** The same entry again within a minute is taken for a request that was sent twice, and is stored once. */
export async function addJournalEntry(
  services: Services,
  patientId: string,
  content: JournalContent,
): Promise<JournalEntry> {
  const now = services.now();
  let latest = (await queryPage<JournalEntry>(services, { ...journalQuery(patientId), limit: 1 })).items.at(0);
  while (!latest || !repeats(content, now, latest)) {
    const entry: JournalEntry = { ...content, number: (latest?.number ?? 0) + 1, at: now.toISOString() };
    const key = patientKey(patientId, "JOURNAL", String(entry.number).padStart(9, "0"));
    latest = await updateRecord<JournalEntry>(services, key, (taken) => (taken ? undefined : entry));
    if (latest === entry) break;
  }
  return latest;
}
