import * as z from "zod";
import { type List, sortPage } from "../../api/http/paging.ts";
import type { Services } from "../../services.ts";
import { confirmPatients, listTeamPatients, type Patient, updatePatient } from "../../store/items/patients.ts";
import type { PolicyOwner } from "../../store/items/policies.ts";
import { mapConcurrently } from "../concurrently.ts";
import { matchesSearch, nameOrder } from "../patient/search.ts";
import { RECORD_NUMBER } from "./codes.ts";
import { matchesToken, overlaps, readDates, searchControlShape, sortSchema } from "./parameters.ts";
import type { FhirPatient } from "./schema.ts";

export const patientSearchSchema = z.object({
  _id: z.string().optional(),
  identifier: z.string().optional().describe("A record number"),
  name: z.string().max(200).optional().describe("Words of the name, in any order"),
  birthdate: z
    .string()
    .regex(/^(eq)?\d{4}(-\d\d){0,2}$/, "expected a year, a month or a day")
    .optional()
    .describe("A year, a month or a day"),
  active: z.enum(["true", "false"]).optional(),
  _sort: sortSchema("name", "_lastUpdated"),
  ...searchControlShape,
});

type PatientSearch = z.infer<typeof patientSearchSchema>;

/** Enrolments of earlier releases have no `updatedAt`. */
const changedAt = ({ updatedAt, dischargedAt, enrolledAt }: Patient): string => updatedAt ?? dischargedAt ?? enrolledAt;

/**
 * Moves `lastUpdated` on each patient whom a policy covers, so that a sync reads their averages again. Call it before
 * the policy is stored: a retry then repeats it, and a sync's margin covers the moment between.
 */
export async function markAveragesChanged(services: Services, owner: PolicyOwner): Promise<void> {
  const patients = "team" in owner ? await listTeamPatients(services, [owner.team]) : [{ id: owner.patientId }];
  await mapConcurrently(patients, ({ id }) => updatePatient(services, id, (patient) => patient));
}

/** A name is stored as one text, and no rule can tell the family name in it. So FHIR gets the text alone. */
export function toFhirPatient(patient: Patient): FhirPatient {
  const { id, name, recordNumber, phone, birthDate, status, team } = patient;
  return {
    resourceType: "Patient",
    id,
    meta: { lastUpdated: changedAt(patient) },
    identifier: recordNumber ? [{ type: RECORD_NUMBER, value: recordNumber }] : undefined,
    active: status === "active",
    name: [{ text: name }],
    telecom: phone ? [{ system: "phone", value: phone }] : undefined,
    birthDate,
    managingOrganization: { display: team },
  };
}

export async function searchPatients(
  services: Services,
  teams: string[],
  search: PatientSearch,
): Promise<List<FhirPatient>> {
  const { _id, identifier, name, birthdate, active, _lastUpdated, _sort = "name", _count: limit, cursor } = search;
  const updates = readDates(_lastUpdated, "UTC");
  const found = (await listTeamPatients(services, teams)).filter(
    (patient) =>
      matchesToken(_id, patient.id) &&
      matchesToken(identifier, patient.recordNumber) &&
      matchesToken(active, String(patient.status === "active")) &&
      (!name || matchesSearch({ name: patient.name }, name)) &&
      (!birthdate || patient.birthDate?.startsWith(birthdate.replace("eq", ""))) &&
      overlaps(updates, changedAt(patient)),
  );
  const { items, next } = await sortPage(services, ["fhir-patients", teams, _sort], found, {
    limit,
    cursor,
    descending: _sort.startsWith("-"),
    orderOf: (patient) => (_sort.endsWith("name") ? nameOrder(patient) : `${changedAt(patient)}#${patient.id}`),
  });
  const patients = await confirmPatients(
    services,
    teams,
    items.map(({ id }) => id),
  );
  return { items: items.flatMap(({ id }) => patients.get(id) ?? []).map(toFhirPatient), next };
}
