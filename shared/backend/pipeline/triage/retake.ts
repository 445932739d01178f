import * as z from "zod";
import { isoTime } from "../../../core/time/days.ts";
import { openDoubts, planRetake } from "../../../core/triage/engine/retakes.ts";
import { screenReading } from "../../../core/triage/reading.ts";
import type { Services } from "../../services.ts";
import { getPatient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { getTriageRecord } from "../../store/items/triage-record.ts";
import { toIncomingReading } from "./reading.ts";

export const retakeSchema = z.object({
  /** For the device to show to the patient. */
  message: z.string(),
  /** The team is told if no usable reading has come by then. */
  by: z.string(),
});

export type RetakeRequest = z.infer<typeof retakeSchema>;

const MESSAGE =
  "This reading was unusual, but could not be trusted. Sit quietly for five minutes, then measure again. " +
  "If you feel unwell, seek medical help now.";

/** Worked out afresh, since the device asks as soon as there is a verdict, which is before triage has run. */
export async function findRetakeRequest(
  services: Services,
  recording: StoredRecording,
): Promise<RetakeRequest | undefined> {
  if (recording.status === "pending" || verdictOf(recording) === "reliable") return undefined;
  const patient = await getPatient(services, recording.patientId);
  if (patient?.status !== "active") return undefined;
  const incoming = toIncomingReading(recording, patient);
  const policy = await getPolicyInForce(services, patient);
  const retake = planRetake(screenReading(incoming.reading), incoming, policy);
  if (services.now().getTime() >= Math.min(retake.dueAt, retake.takenBy)) return undefined;
  const { history } = (await getTriageRecord(services, patient)).state;
  return openDoubts(retake, history, policy).length > 0 ? { message: MESSAGE, by: isoTime(retake.dueAt) } : undefined;
}
