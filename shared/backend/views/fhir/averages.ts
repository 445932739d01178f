import { groupBy } from "../../../core/group-by.ts";
import { addDays, localTimeOf, mondayOf } from "../../../core/time/local-time.ts";
import { type Period, spanOf, toUtc } from "../../api/http/period.ts";
import type { Patient } from "../../store/items/patients.ts";
import { trustOf, usablePressureOf } from "../../store/items/reading.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import { averagePressures } from "../report/tally.ts";
import { ABSENT_IN_ERROR, CODES, labelTrust, mmHg, VITAL_SIGNS } from "./codes.ts";
import { lastUpdatedOf, wasRevised } from "./observations.ts";
import type { Observation } from "./schema.ts";

/** The readings that FHIR itself gives, whatever the policy, so that a receiver can check an average against them. */
const COUNTING = { countUnverified: true };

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

function describeBasis(readings: number, days: number): string {
  const basis = `The mean of ${readings} home readings on ${days} ${days === 1 ? "day" : "days"}.`;
  if (readings >= SOUND.readings && days >= SOUND.days) return basis;
  return `${basis} That is fewer than the ${SOUND.readings} readings on ${SOUND.days} days that a home average should have.`;
}

function averageWeek({ id, timeZone }: Patient, monday: string, week: StoredRecording[], now: string): Observation[] {
  const { from: start, to: end } = weekFrom(monday, timeZone);
  const used = week.filter((recording) => usablePressureOf(recording, COUNTING));
  const { systolic, diastolic } = averagePressures(used, COUNTING);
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
export function toAverages(patient: Patient, recordings: readonly StoredRecording[], now: Date): Observation[] {
  const weeks = groupBy(
    recordings.filter(({ summary }) => summary?.kind === "blood-pressure"),
    ({ time }) => mondayOf(localTimeOf(Date.parse(time), patient.timeZone).date),
  );
  return [...weeks].flatMap(([monday, week]) => averageWeek(patient, monday, week, now.toISOString()));
}
