import * as z from "zod";
import { alertSchema } from "../../../core/triage/alerts/alert.ts";
import { type PolicyOverrides, policySchema, resolvePolicy } from "../../../core/triage/policy.ts";
import { replay } from "../../../core/triage/replay.ts";
import { readRecentPeriod } from "../../api/http/period.ts";
import { toIncomingReading } from "../../pipeline/triage/reading.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyChange } from "../../store/items/policies.ts";
import { recordingsQuery, type StoredRecording } from "../../store/items/recordings.ts";

const PREVIEW_DAYS = 90;

const outcomeSchema = z.object({
  policy: policySchema,
  alerts: z
    .array(alertSchema.pick({ rule: true, severity: true, summary: true }).extend({ time: z.string() }))
    .describe("Those that would have opened, oldest first, had nobody handled any"),
});

export const policyPreviewSchema = z.object({
  from: z.string(),
  to: z.string(),
  readings: z.number().describe("How many recordings were replayed"),
  current: outcomeSchema,
  proposed: outcomeSchema,
});

/** Replays a patient's recent recordings twice: with their own overrides, and with these in their place. */
export async function previewPolicy(
  services: Services,
  patient: Patient,
  overrides: PolicyOverrides,
): Promise<z.infer<typeof policyPreviewSchema>> {
  const { id, team, timeZone } = patient;
  const now = services.now();
  const { from } = readRecentPeriod({}, { days: PREVIEW_DAYS, now, timeZone });
  const [teams, own, recordings] = await Promise.all([
    getPolicyChange(services, { team }),
    getPolicyChange(services, { patientId: id }),
    queryAll<StoredRecording>(services, { ...recordingsQuery(id, from), descending: false }),
  ]);
  const rows = recordings
    .filter(({ status }) => status !== "pending")
    .map((recording) => ({ ...toIncomingReading(recording, patient).reading, patient: id }));
  const [current, proposed] = [own?.overrides, overrides].map((layer) => {
    const policy = resolvePolicy(teams?.overrides, layer);
    return { policy, alerts: replay(rows, { policy, timeZone, until: now.getTime() }) };
  });
  return { from, to: now.toISOString(), readings: rows.length, current, proposed };
}
