import * as z from "zod";
import { isTimeZone } from "../../../core/time/zones.ts";
import type { Services } from "../../services.ts";
import { getRecords } from "../dynamodb/batch-get.ts";
import { type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, type IndexAttributes, type Query, queryAll, updateRecord } from "../dynamodb/table.ts";
import { isPatientId, newPatientId } from "../ids.ts";
import { teamSchema } from "../teams.ts";

/** An empty form field, or null, stands for no value. */
const orNone = (schema: z.ZodType<string, string>) =>
  z
    .string()
    .trim()
    .nullable()
    .transform((text) => text || undefined)
    .pipe(schema.optional())
    .optional();

export const enrolmentSchema = z.object({
  name: z.string().trim().min(1).max(200),
  team: teamSchema,
  timeZone: z.string().refine(isTimeZone, "expected an IANA time zone, such as Australia/Sydney"),
  recordNumber: orNone(z.string().max(64)).describe("The patient's number in the health record"),
  birthDate: orNone(z.iso.date("expected a date such as 1948-03-21")).describe("A date such as 1948-03-21"),
  phone: orNone(
    z
      .string()
      .max(64)
      .regex(/^(?:\P{Nd}*\p{Nd}){3}/u, "expected a phone number, such as +61 2 5550 0100"),
  ),
  requestId: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe("Any text of your own. Sent again that day, it enrols nobody"),
});

export const detailsSchema = enrolmentSchema.omit({ requestId: true });

export const patientSchema = z.object({
  id: z.string(),
  name: z.string(),
  team: z.string(),
  timeZone: z.string(),
  recordNumber: z.string().optional(),
  birthDate: z.string().optional(),
  phone: z.string().optional(),
  status: z.enum(["active", "discharged"]),
  enrolledAt: z.string(),
  version: z.number().optional().describe("Rises with each change. Send it with yours, and a stale one gets 409"),
  updatedAt: z.string().optional(),
  dischargedAt: z.string().optional(),
  /** Reminders and trends are off from `at` until `until`, or until monitoring is resumed. Dangers still alert. */
  paused: z
    .object({ at: z.string(), by: z.string(), until: z.string().optional(), note: z.string().optional() })
    .optional(),
});

export type Patient = z.infer<typeof patientSchema> & {
  /** Enrolled by a release that keeps the `changes` index, so it holds all their recordings. */
  changesIndexed?: true;
};

/** A patient who was stored without a version is at their first. */
export const versionOf = ({ version = 1 }: Patient): number => version;

/** A pause that has run out is no pause. */
export function withoutEndedPause(patient: Patient, now: Date): Patient {
  const until = patient.paused?.until;
  return until && Date.parse(until) <= now.getTime() ? { ...patient, paused: undefined } : patient;
}

export const profileKey = (id: string): Key => patientKey(id, "PROFILE");

/** Escaped, so that one team's prefix is never the start of another's. */
const teamPrefix = (team: string): string => `${encodeURIComponent(team)}#`;

/** Enrolments change seldom, so one list holds them all, team by team. */
function indexPatient({ team, id }: Patient): IndexAttributes {
  return { listKey: "PATIENTS", listOrder: `${teamPrefix(team)}${id}` };
}

/** One team's patients, or everyone. Discharged patients are among them. */
export function patientsQuery(team?: string): Query {
  return { index: "list", partition: "PATIENTS", prefix: team && teamPrefix(team) };
}

/** Gives undefined, and changes nothing, where the id is taken. */
export async function createPatient(
  services: Services,
  enrolment: z.infer<typeof detailsSchema>,
  id = newPatientId(),
): Promise<Patient | undefined> {
  const enrolledAt = services.now().toISOString();
  const patient: Patient = { id, ...enrolment, status: "active", enrolledAt, version: 1, changesIndexed: true };
  const stored = await updateRecord<Patient>(
    services,
    profileKey(id),
    (taken) => (taken ? undefined : patient),
    indexPatient,
  );
  return stored === patient ? patient : undefined;
}

export async function getPatient(services: Services, id: string): Promise<Patient | undefined> {
  return isPatientId(id) ? getRecord<Patient>(services, profileKey(id)) : undefined;
}

/** From the index, which can lag behind a move: pass those who are to be shown through `confirmPatients`. */
export async function listTeamPatients(services: Services, teams: readonly string[]): Promise<Patient[]> {
  return (await Promise.all(teams.map((team) => queryAll<Patient>(services, patientsQuery(team))))).flat();
}

/** Those of the patients whom a consistent read finds in one of the teams, by id. */
export async function confirmPatients(
  services: Services,
  teams: readonly string[],
  ids: readonly string[],
): Promise<Map<string, Patient>> {
  const found = await getRecords<Patient>(services, [...new Set(ids)].map(profileKey));
  return new Map(found.filter(({ team }) => teams.includes(team)).map((patient) => [patient.id, patient]));
}

/** Never brings back a patient who was erased meanwhile. */
export function updatePatient(
  services: Services,
  id: string,
  change: (current: Patient) => Patient | undefined,
): Promise<Patient | undefined> {
  const updatedAt = services.now().toISOString();
  const changeAndStamp = (current: Patient | undefined): Patient | undefined => {
    const changed = current && change(current);
    return changed && { ...changed, updatedAt, version: versionOf(current) + 1 };
  };
  return updateRecord(services, profileKey(id), changeAndStamp, indexPatient);
}
