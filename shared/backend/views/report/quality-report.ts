import { groupBy } from "../../../core/group-by.ts";
import { addDays, daysBetween, type LocalTime, localTimeOf, mondayOf } from "../../../core/time/local-time.ts";
import type { Counting } from "../../../core/triage/reading.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import { type Period, readRecentPeriod } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { loadRecordings } from "../../store/items/current-recordings.ts";
import { type Device, devicesQuery } from "../../store/items/devices.ts";
import { type JournalEntry, journalQuery } from "../../store/items/journal.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { usableValuesOf } from "../../store/items/reading.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import { listMonitoredDates } from "./monitored-days.ts";
import { deviceDetailsSchema, type QualityReport } from "./schema.ts";
import { averagePressures, rankCauses, tallyRecordings } from "./tally.ts";

/**
 * Local hours, set by hand around the morning and evening sittings that home monitoring asks for.
 * A reading soon after midnight is a bedtime one; one in the early afternoon is in neither part.
 */
const DAY_PARTS = { morningFrom: 4, morningUntil: 12, eveningFrom: 16 };

const REPORT_DAYS = 30;

/** Without `from`, the period is `days` long. */
export type AskedPeriod = Partial<Period> & { days?: number };

export interface ReportInput {
  patient: Patient;
  policy: Policy;
  journal: readonly JournalEntry[];
  devices: readonly Device[];
  /** Those of the period, newest first. */
  recordings: readonly StoredRecording[];
  from: string;
  to: string;
  now: string;
}

type LocalRecording = StoredRecording & LocalTime;

const hasData = ({ status, excluded }: StoredRecording): boolean => status === "judged" && !excluded;

function countDays(
  recordings: readonly LocalRecording[],
  policy: Counting,
): { withData: number; withUsableData: number } {
  const days = (some: LocalRecording[]): number => new Set(some.map(({ date }) => date)).size;
  return {
    withData: days(recordings.filter(hasData)),
    withUsableData: days(recordings.filter((one) => usableValuesOf(one, policy))),
  };
}

function meansByDayPart(recordings: readonly LocalRecording[], policy: Counting): QualityReport["means"] {
  const { morningFrom, morningUntil, eveningFrom } = DAY_PARTS;
  return {
    all: averagePressures(recordings, policy),
    morning: averagePressures(
      recordings.filter(({ hour }) => hour >= morningFrom && hour < morningUntil),
      policy,
    ),
    evening: averagePressures(
      recordings.filter(({ hour }) => hour >= eveningFrom || hour < morningFrom),
      policy,
    ),
  };
}

/** Every week of the period in which there could be data, so that a silent week shows as one. */
function trendByWeek(
  { patient, policy, from, to, now }: ReportInput,
  recordings: readonly LocalRecording[],
): QualityReport["weeks"] {
  const known = [patient.enrolledAt, now, ...recordings.map(({ time }) => time)].sort();
  const [first, last] = [[from, known[0]].sort()[1], [to, known[known.length - 1]].sort()[0]];
  if (first > last) return [];
  const mondayAt = (time: string): string => mondayOf(localTimeOf(Date.parse(time), patient.timeZone).date);
  const [byWeek, lastMonday] = [groupBy(recordings, ({ date }) => mondayOf(date)), mondayAt(last)];
  const weeks: QualityReport["weeks"] = [];
  for (let start = mondayAt(first); start <= lastMonday; start = addDays(start, 7)) {
    const week = byWeek.get(start) ?? [];
    weeks.push({
      start,
      ...tallyRecordings(week, policy),
      days: countDays(week, policy),
      means: averagePressures(week, policy),
    });
  }
  return weeks;
}

function breakDownByDevice(
  { devices, policy }: ReportInput,
  recordings: readonly LocalRecording[],
): QualityReport["devices"] {
  return [...groupBy(recordings, ({ deviceId }) => deviceId)]
    .map(([deviceId, own]) => ({
      deviceId,
      ...deviceDetailsSchema.parse(
        devices.find(({ id }) => id === deviceId) ?? { label: own[0].enteredBy && "Entered by the team" },
      ),
      ...tallyRecordings(own, policy),
      mainCause: rankCauses(own).at(0),
      causes: rankCauses(own).map(({ code, count }) => ({ code, count })),
    }))
    .sort((a, b) => b.recordings - a.recordings);
}

/** How far a period's readings can be trusted, and what to coach. Days, weeks and hours are the patient's own. */
export function buildQualityReport(input: ReportInput): Omit<QualityReport, "treatmentChanges"> {
  const { patient, policy, journal, from, to, now } = input;
  const localAt = (time: string): LocalTime => localTimeOf(Date.parse(time), patient.timeZone);
  const recordings = input.recordings
    .filter(({ status }) => status !== "pending")
    .map((recording) => ({ ...recording, ...localAt(recording.time) }));
  const ofKind = (kind: string): LocalRecording[] => recordings.filter(({ summary }) => summary?.kind === kind);
  const [first, last] = [localAt(from).date, localAt(to).date];
  const monitored = new Set([
    ...listMonitoredDates(patient, journal, input, new Date(now)),
    ...recordings.filter(hasData).map(({ date }) => date),
  ]).size;
  return {
    patientId: patient.id,
    name: patient.name,
    recordNumber: patient.recordNumber,
    birthDate: patient.birthDate,
    timeZone: patient.timeZone,
    from,
    to,
    days: { first, last, inPeriod: daysBetween(first, last) + 1, monitored, ...countDays(recordings, policy) },
    totals: tallyRecordings(recordings, policy),
    byKind: {
      "blood-pressure": tallyRecordings(ofKind("blood-pressure"), policy),
      cardiac: tallyRecordings(ofKind("cardiac"), policy),
    },
    causes: rankCauses(recordings),
    means: meansByDayPart(recordings, policy),
    weeks: trendByWeek(input, recordings),
    devices: breakDownByDevice(input, recordings),
  };
}

/** By default the last 30 of the zone's days. */
export function readReportPeriod({ days = REPORT_DAYS, ...asked }: AskedPeriod, now: Date, timeZone: string): Period {
  return readRecentPeriod(asked, { days, now, timeZone });
}

/** Reads no recording from outside the period. */
export async function loadReportInput(services: Services, patient: Patient, asked: AskedPeriod): Promise<ReportInput> {
  const now = services.now();
  const period = readReportPeriod(asked, now, patient.timeZone);
  const [recordings, devices, policy, journal] = await Promise.all([
    loadRecordings(services, patient.id, period),
    queryAll<Device>(services, devicesQuery(patient.id)),
    getPolicyInForce(services, patient),
    queryAll<JournalEntry>(services, journalQuery(patient.id)),
  ]);
  return { patient, policy, journal, devices, recordings, ...period, now: now.toISOString() };
}
