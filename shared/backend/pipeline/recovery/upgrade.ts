import type { Services } from "../../services.ts";
import { getRecord, type Position, putRecord, queryPage } from "../../store/dynamodb/table.ts";
import { type Patient, patientsQuery } from "../../store/items/patients.ts";
import { sendToTriage } from "../../store/messaging/queues.ts";

/** Raise this in a release whose triage must look at every patient once, even those who have no timer running. */
const UPGRADE_NUMBER = 2;

/** Few enough that the readings queue is never far behind because of them. */
const PATIENTS_A_SWEEP = 200;

const PROGRESS_KEY = { pk: "UPGRADE", sk: String(UPGRADE_NUMBER) };

/** Sends each patient to triage once after an upgrade, a page at each sweep. After the last page it costs one read. */
export async function wakePatientsAfterUpgrade(services: Services, hasTime: () => boolean): Promise<void> {
  const { after, done } = (await getRecord<{ after?: Position; done?: boolean }>(services, PROGRESS_KEY)) ?? {};
  if (done) return;
  const { items, next } = await queryPage<Patient>(services, { ...patientsQuery(), limit: PATIENTS_A_SWEEP, after });
  for (const { id } of items) {
    if (!hasTime()) return;
    await sendToTriage(services, { patientId: id }, "timers");
  }
  await putRecord(services, PROGRESS_KEY, { after: next, done: !next });
}
