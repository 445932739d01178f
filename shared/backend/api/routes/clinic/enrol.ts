import { createHmac } from "node:crypto";
import type * as z from "zod";
import type { Services } from "../../../services.ts";
import { readPartition } from "../../../store/dynamodb/partition.ts";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { newPatientId } from "../../../store/ids.ts";
import {
  createPatient,
  type enrolmentSchema,
  getPatient,
  type Patient,
  patientsQuery,
} from "../../../store/items/patients.ts";
import { getCursorSecret } from "../../../store/items/secret.ts";
import { foldWords } from "../../../views/patient/search.ts";
import { Problem } from "../../http/problem.ts";
import type { RouteRequest } from "../../http/route.ts";

type Identity = Pick<Patient, "name" | "recordNumber" | "birthDate">;

function foldIdentity({ name, recordNumber = "", birthDate = "" }: Identity): string[] {
  return [foldWords(name).sort().join(" ") || name, foldWords(recordNumber).join(""), birthDate];
}

/** The name is the same, and so is the record number or the birth date, and neither of those differs. */
function isSamePerson(one: Identity, other: Identity): boolean {
  const [[name, ...details], [otherName, ...others]] = [one, other].map(foldIdentity);
  const compared = details.flatMap((detail, at) => (detail && others[at] ? [detail === others[at]] : []));
  return name === otherName && compared.length > 0 && compared.every(Boolean);
}

export function refuseDuplicate({ id, team, status }: Patient): never {
  const detail =
    status === "active"
      ? `This patient is enrolled already, in team ${team}, as ${id}.`
      : `This patient was enrolled as ${id}, and then discharged. Readmit them instead.`;
  throw new Problem(409, `${detail} A namesake needs a record number of their own.`, { patientId: id });
}

async function findEnrolled(services: Services, identity: Identity): Promise<Patient | undefined> {
  const listed = (await queryAll<Patient>(services, patientsQuery())).filter((one) => isSamePerson(one, identity));
  const current = await Promise.all(listed.map(({ id }) => getPatient(services, id)));
  return current.find((one) => one && isSamePerson(one, identity));
}

/**
 * Enrols a patient unless they are enrolled already. The list of patients can lag, so one day's requests for the same
 * person also try the same ids, and only one can take each. The ids are keyed, so they tell nothing of the person.
 */
export async function enrolOnce(
  request: RouteRequest<z.infer<typeof enrolmentSchema>>,
): Promise<{ patient: Patient; isDuplicate?: boolean }> {
  const { services, trail } = request;
  const { requestId, ...enrolment } = request.body;
  const identified = isSamePerson(enrolment, enrolment);
  const enrolled = identified && (await findEnrolled(services, enrolment));
  if (enrolled) return { patient: enrolled, isDuplicate: true };
  const seed = [
    foldIdentity(enrolment),
    identified || (requestId ?? newPatientId()),
    services.now().toISOString().slice(0, 10),
  ];
  const secret = await getCursorSecret(services);
  for (let attempt = 0; ; attempt++) {
    const id = createHmac("sha256", secret)
      .update(JSON.stringify(["patient", seed, attempt]))
      .digest("hex")
      .slice(0, 20);
    // An erasure leaves its mark in the partition.
    if ((await readPartition(services, id, { limit: 1 })).items.length === 0) {
      await trail.concerns(id);
      const created = await createPatient(services, enrolment, id);
      if (created) return { patient: created };
    }
    const holder = await getPatient(services, id);
    if (holder && (!identified || isSamePerson(holder, enrolment))) return { patient: holder, isDuplicate: identified };
  }
}
