import { groupBy } from "../../../core/group-by.ts";
import { addDays, localTimeOf, mondayOf } from "../../../core/time/local-time.ts";
import type { Counting } from "../../../core/triage/reading.ts";
import { type Period, spanOf, toUtc } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { loadRecordings } from "../../store/items/current-recordings.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { trustOf, usablePressureOf } from "../../store/items/reading.ts";
import { lastUpdatedOf, type StoredRecording } from "../../store/items/recordings.ts";
import { mapConcurrently } from "../concurrently.ts";
import { averagePressures } from "../report/tally.ts";
import { ABSENT_IN_ERROR, CODES, labelTrust, mmHg, VITAL_SIGNS } from "./codes.ts";
import { wasRevised } from "./observations.ts";
import type { Observation } from "./schema.ts";

const FEWEST_READINGS = 2;

/** ESH: a home mean that guides treatment rests on at least 12 readings over 3 days. */
const SOUND = { readings: 12, days: 3 };

export function parseAverageId(id: string): { patientId: string; monday: string } | undefined {
  const [, patientId, monday] = /^(\w+)\.average\.(\d{4}-\d\d-\d\d)$/.exec(id) ?? [];
  return monday && !Number.isNaN(Date.parse(monday)) ? { patientId, monday } : undefined;
}

export function weekFrom(monday: string, timeZone: string): Period {
  return { from: toUtc(spanOf(monday, timeZone)[0]), to: toUtc(spanOf(addDays(monday, 6), timeZone)[1]) };
}

const mondayAt = (time: string, timeZone: string): string => mondayOf(localTimeOf(Date.parse(time), timeZone).date);

function describeBasis(readings: number, days: number): string {
  const basis = `The mean of ${readings} home readings on ${days} ${days === 1 ? "day" : "days"}.`;
  if (readings >= SOUND.readings && days >= SOUND.days) return basis;
  return `${basis} That is fewer than the ${SOUND.readings} readings on ${SOUND.days} days that a home average should have.`;
}

function averageWeek(
  { id, timeZone }: Patient,
  monday: string,
  week: StoredRecording[],
  policy: Counting,
  now: string,
): Observation[] {
  const { from: start, to: end } = weekFrom(monday, timeZone);
  const used = week.filter((recording) => usablePressureOf(recording, policy));
  const { systolic, diastolic } = averagePressures(used, policy);
  // The end of the week changes the status, and so is an update too.
  const lastUpdated = [...week.map(lastUpdatedOf), ...(end < now ? [toUtc(Date.parse(end) + 1)] : [])]
    .sort()
    .reverse()[0];
  const shared = {
    resourceType: "Observation" as const,
    id: `${id}.average.${monday}`,
    category: [VITAL_SIGNS],
    code: CODES.average,
    subject: { reference: `Patient/${id}` },
    effectivePeriod: { start, end },
  };
  if (used.length < FEWEST_READINGS || systolic === null || diastolic === null) {
    const meta = { lastUpdated, security: labelTrust("unreliable") };
    return week.some(wasRevised)
      ? [{ ...shared, meta, status: "entered-in-error", dataAbsentReason: ABSENT_IN_ERROR }]
      : [];
  }
  const trust = used.every((recording) => trustOf(recording, "pressure") === "reliable") ? "reliable" : "unverified";
  const days = new Set(used.map(({ time }) => localTimeOf(Date.parse(time), timeZone).date)).size;
  const isAmended = week.some((recording) => wasRevised(recording) && lastUpdatedOf(recording) > end);
  return [
    {
      ...shared,
      meta: { lastUpdated, security: labelTrust(trust) },
      status: end >= now ? "preliminary" : isAmended ? "amended" : "final",
      note: [{ text: describeBasis(used.length, days) }],
      method: { text: "The mean of the week's sittings. Readings within 15 minutes of each other are one sitting" },
      component: [
        { code: CODES.meanSystolic, valueQuantity: mmHg(systolic) },
        { code: CODES.meanDiastolic, valueQuantity: mmHg(diastolic) },
      ],
    },
  ];
}

/** One home average for each of the patient's weeks, Monday to Sunday. Give it whole weeks of recordings. */
export async function averageWeeks(
  services: Services,
  patient: Patient,
  recordings: readonly StoredRecording[],
): Promise<Observation[]> {
  if (recordings.length === 0) return [];
  const policy = await getPolicyInForce(services, patient);
  const weeks = groupBy(
    recordings.filter(({ summary }) => summary?.kind === "blood-pressure"),
    ({ time }) => mondayAt(time, patient.timeZone),
  );
  return [...weeks].flatMap(([monday, week]) =>
    averageWeek(patient, monday, week, policy, services.now().toISOString()),
  );
}

/**
 * The whole of each week whose average may have changed in a period: those that hold one of the recordings that changed
 * in it, and those that ended in it.
 */
export async function loadChangedWeeks(
  services: Services,
  { id, timeZone }: Patient,
  changed: StoredRecording[],
  period: Period,
): Promise<StoredRecording[]> {
  const weekAt = (time: string): Period => weekFrom(mondayAt(time, timeZone), timeZone);
  const justBefore = (time: string): string => toUtc(Date.parse(time) - 1);
  const last = [period.to, services.now().toISOString()].sort()[0];
  const ended = { from: weekAt(justBefore(period.from)).from, to: justBefore(weekAt(last).from) };
  const others = changed.filter(({ time }) => time < ended.from || time > ended.to).map(({ time }) => weekAt(time));
  const spans = new Map([ended, ...others].filter(({ from, to }) => from < to).map((span) => [span.from, span]));
  const weeks = await mapConcurrently([...spans.values()], (span) => loadRecordings(services, id, span));
  return [...new Map([...weeks.flat(), ...changed].map((recording) => [recording.id, recording])).values()];
}
