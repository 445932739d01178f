import { findGuidance, type Guidance } from "../pipeline/triage/guidance.ts";
import type { Services } from "../services.ts";
import { queryAll } from "../store/dynamodb/table.ts";
import type { Patient } from "../store/items/patients.ts";
import { recordingsQuery, type StoredRecording } from "../store/items/recordings.ts";

export async function findPendingRetake(services: Services, patient: Patient): Promise<Guidance["retake"]> {
  const newest = await queryAll<StoredRecording>(services, { ...recordingsQuery(patient.id), limit: 3 });
  const guidance = await Promise.all(newest.map((recording) => findGuidance(services, recording)));
  return guidance.find(({ retake }) => retake)?.retake;
}
