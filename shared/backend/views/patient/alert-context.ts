import * as z from "zod";
import { groupBy } from "../../../core/group-by.ts";
import { DAY_MS, localTimeOf } from "../../../core/time/local-time.ts";
import { type Alert, alertSchema } from "../../../core/triage/alerts/alert.ts";
import { policySchema } from "../../../core/triage/policy.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { toUtc } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { type Patient, patientSchema, withoutEndedPause } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { isOfUnknownAge } from "../../store/items/reading.ts";
import { recordingsQuery, type StoredRecording } from "../../store/items/recordings.ts";
import { withStaffNames } from "../../store/items/staff-names.ts";
import { meansSchema } from "../report/schema.ts";
import { averagePressures } from "../report/tally.ts";
import { worstReadingOf } from "../worklist/danger.ts";
import { type BriefReading, briefReadingSchema, toBriefReading, withLimitsMarked } from "./brief-reading.ts";
import { loadTimeline, timelineEntrySchema } from "./timeline.ts";

/** Set by hand, to what fits on one screen. `mostRecordings` bounds each read, whatever a device has sent. */
const SHOWN = { neighbours: 5, notes: 5, symptoms: 200, trendDays: 30, mostRecordings: 500 };

export const alertContextSchema = z.object({
  alert: alertSchema,
  patient: patientSchema,
  symptoms: z.array(z.string()).describe("Reported with the alert's readings, or in the day around its worst one"),
  reading: briefReadingSchema.optional().describe("The alert's worst reading"),
  advice: z.string().optional().describe("What the patient was advised on that reading"),
  before: z.array(briefReadingSchema).describe("The five readings before that one, oldest first"),
  after: z.array(briefReadingSchema).describe("The five after it, oldest first"),
  latest: briefReadingSchema.optional().describe("The patient's newest reading"),
  trend: z
    .array(meansSchema.extend({ date: z.string() }))
    .describe("Each day's usable mean, from 30 days before the worst reading to 30 days after, oldest first"),
  notes: z.array(timelineEntrySchema).describe("The last five things that staff wrote on the patient, newest first"),
  staff: z.record(z.string(), z.string()).describe("The name for each `by` in the alert"),
  policy: policySchema.describe("The limits in force now"),
});

function averageByDay(recordings: StoredRecording[], timeZone: string, policy: Policy) {
  const days = groupBy(recordings, ({ time }) => localTimeOf(Date.parse(time), timeZone).date);
  return [...days]
    .map(([date, day]) => ({ date, ...averagePressures(day, policy) }))
    .filter(({ readings }) => readings);
}

/** The judged recordings of the month on either side of a time, oldest first, and the newest of all. */
async function loadAround(
  services: Services,
  patientId: string,
  timeMs: number,
): Promise<{ around: StoredRecording[]; latest?: StoredRecording }> {
  const [reach, limit] = [SHOWN.trendDays * DAY_MS, SHOWN.mostRecordings];
  const lists = await Promise.all(
    [
      { ...recordingsQuery(patientId, toUtc(timeMs - reach), toUtc(timeMs)), limit },
      { ...recordingsQuery(patientId, toUtc(timeMs + 1), toUtc(timeMs + reach)), limit, descending: false },
      { ...recordingsQuery(patientId), limit: SHOWN.neighbours },
    ].map((query) => queryAll<StoredRecording>(services, query)),
  );
  const [earlier, later, newest] = lists.map((list) => list.filter(({ status }) => status !== "pending"));
  return {
    around: [...earlier.toReversed(), ...later],
    latest: newest.find((one) => !one.excluded && !isOfUnknownAge(one)),
  };
}

/** All that someone needs to act on an alert. */
export async function loadAlertContext(
  services: Services,
  patient: Patient,
  alert: Alert,
): Promise<z.infer<typeof alertContextSchema>> {
  const worst = worstReadingOf(alert) ?? alert.discarded.at(-1);
  const time = worst?.time ?? alert.lastSeenAt;
  const [{ around, latest }, policy, timeline, events] = await Promise.all([
    loadAround(services, patient.id, Date.parse(time)),
    getPolicyInForce(services, patient),
    loadTimeline(services, patient),
    withStaffNames(services, alert.events),
  ]);
  const show = (recording: StoredRecording): BriefReading => withLimitsMarked(toBriefReading(recording), policy);
  const own = around.find(({ id }) => id === worst?.recordingId);
  const others = around.filter((one) => one !== own && one.excluded !== "duplicate");
  const inAlert = new Set([...alert.readings, ...alert.discarded].map(({ recordingId }) => recordingId));
  const related = around.filter(
    (one) => inAlert.has(one.id) || Math.abs(Date.parse(one.time) - Date.parse(time)) <= DAY_MS,
  );
  const notes = timeline.filter(({ by, text }) => by && text).sort((one, other) => (one.order < other.order ? 1 : -1));
  return {
    alert,
    patient: withoutEndedPause(patient, services.now()),
    symptoms: [...new Set(related.flatMap((one) => toBriefReading(one).symptoms ?? []))].slice(-SHOWN.symptoms),
    reading: own && show(own),
    advice: own?.advised?.advice,
    before: others
      .filter((one) => one.time <= time)
      .slice(-SHOWN.neighbours)
      .map(show),
    after: others
      .filter((one) => one.time > time)
      .slice(0, SHOWN.neighbours)
      .map(show),
    latest: latest && show(latest),
    trend: averageByDay(around, patient.timeZone, policy),
    notes: await withStaffNames(services, notes.slice(0, SHOWN.notes)),
    staff: Object.fromEntries(events.flatMap(({ by, byName }) => (by && byName ? [[by, byName]] : []))),
    policy,
  };
}
