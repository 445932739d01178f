import type { Services } from "../../services.ts";
import { deleteRecords } from "../../store/dynamodb/batch.ts";
import { readPartition } from "../../store/dynamodb/partition.ts";
import { putRecord } from "../../store/dynamodb/table.ts";
import { sha256Hex } from "../../store/ids.ts";
import { createDevice } from "../../store/items/devices.ts";
import { type Patient, profileKey } from "../../store/items/patients.ts";
import { signUpload } from "../../store/s3/uploads.ts";
import { PROBE } from "../../wiring.ts";
import { announceUpload } from "../ingest/announce.ts";

const UPLOAD_TIMEOUT_MS = 10_000;

/** A patient who is in no list and no real team, and has no past that could quieten an alert. */
async function resetProbePatient(services: Services): Promise<void> {
  await deleteRecords(services, (await readPartition(services, PROBE.patientId, { limit: 1000 })).items);
  const enrolledAt = services.now().toISOString();
  const patient: Patient = {
    id: PROBE.patientId,
    name: "Probe",
    team: PROBE.team,
    timeZone: "UTC",
    status: "active",
    enrolledAt,
  };
  await putRecord(services, profileKey(patient.id), patient);
}

/**
 * Uploads a made-up severe reading as a device would. Analysis and triage treat it as any other, and its notification
 * goes through the topic to the receipts queue alone. An alarm goes off when none arrives there.
 */
export async function sendProbe(services: Services): Promise<void> {
  await resetProbePatient(services);
  const { device } = await createDevice(services, PROBE.patientId, {});
  const reported = { systolic: 220, diastolic: 130 };
  const body = JSON.stringify({
    format: 1,
    kind: "blood-pressure",
    recordedAt: services.now().toISOString(),
    reported,
  });
  const recording = await announceUpload(services, device, { sha256: sha256Hex(body), bytes: body.length });
  const { url, method, headers } = await signUpload(services, recording);
  const { ok, status } = await fetch(url, { method, headers, body, signal: AbortSignal.timeout(UPLOAD_TIMEOUT_MS) });
  if (!ok) throw new Error(`S3 refused the probe's upload with status ${status}`);
}
