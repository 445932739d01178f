import { Problem } from "../../api/http/problem.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { getPatient, type Patient, patientsQuery } from "../../store/items/patients.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import {
  getCompleteEdition,
  getPackedRow,
  markEditionComplete,
  type PackedRow,
  replaceRow,
  unpackRow,
  worklistQuery,
} from "../../store/items/worklist.ts";
import { mapConcurrently } from "../concurrently.ts";
import { buildRow, ROW_EDITION, type WorklistRow } from "./row.ts";

const MOST_ATTEMPTS = 25;

/** Well inside the API's timeout. The rows made by then stay, so the next request carries on. */
const BACKFILL_SECONDS = 15;

/**
 * Brings a patient's row up to date. Call it after anything that changes their enrolment, alerts or recordings.
 * Give it any recording that has just changed. The row is read before its sources, so a slow worker cannot write an old state over a new one.
 */
export async function refreshWorklistRow(
  services: Services,
  patientId: string,
  known?: StoredRecording,
): Promise<WorklistRow | undefined> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const read = await getPackedRow(services, patientId);
    const patient = await getPatient(services, patientId);
    if (!patient) return undefined;
    const { row } = await buildRow(
      services,
      patient,
      read?.unindexed,
      known?.patientId === patientId ? known : undefined,
    );
    if (await replaceRow(services, read, row)) return row;
  }
  throw new Error(`The worklist row of patient ${patientId} kept changing`);
}

/** For a route that has made its change and sent the patient to triage, which refreshes the row if this fails. */
export async function tryRefreshingRow(services: Services, patientId: string, known?: StoredRecording): Promise<void> {
  await refreshWorklistRow(services, patientId, known).catch((error) =>
    services.logger.error("A worklist row was not refreshed", { patientId, error }),
  );
}

/** Makes the rows that are missing, or older than an edition, as after an upgrade. It does work once for each team. */
export async function backfillWorklist(services: Services, team: string, edition = ROW_EDITION): Promise<void> {
  if ((await getCompleteEdition(services, team)) >= edition) return;
  const deadline = secondsFromNow(services, BACKFILL_SECONDS);
  const [patients, rows] = await Promise.all([
    queryAll<Patient>(services, patientsQuery(team)),
    queryAll<PackedRow>(services, worklistQuery(team)),
  ]);
  const editions = new Map(rows.map((row) => [row.patientId, unpackRow<WorklistRow>(row).edition ?? 1]));
  // A discharged patient gets a row when an alert outlives the discharge, and until then needs none.
  const missing = patients.filter(
    ({ id, status }) => (editions.get(id) ?? (status === "active" ? 0 : edition)) < edition,
  );
  await mapConcurrently(missing, async ({ id }) => {
    if (services.now() > deadline) throw new Problem(503, "The team's worklist is being prepared. Ask again.");
    await refreshWorklistRow(services, id);
  });
  await markEditionComplete(services, team, edition);
}
