import * as z from "zod";
import { hasStatement } from "../../../core/recording/statement.ts";
import { isoTime } from "../../../core/time/days.ts";
import { adviseOn, wordAdvice } from "../../../core/triage/promise/advice.ts";
import { findDangers } from "../../../core/triage/promise/dangers.ts";
import { assessDoubt, countsFrom, startDoubt } from "../../../core/triage/promise/doubts.ts";
import { screenReading } from "../../../core/triage/reading.ts";
import type { Services } from "../../services.ts";
import { getPatient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { type StoredRecording, statementOf } from "../../store/items/recordings.ts";
import { getTriageRecord } from "../../store/items/triage-record.ts";
import { toIncomingReading } from "./reading.ts";

export const retakeSchema = z.object({
  /** For the device to show to the patient. */
  message: z.string(),
  /** The team is told if no usable reading has cleared it by then. */
  by: z.string(),
});

export interface Guidance {
  advice?: string;
  retake?: z.infer<typeof retakeSchema>;
}

/** What the device should tell the patient. It is worked out afresh, since the device asks before triage has run. */
export async function findGuidance(services: Services, recording: StoredRecording): Promise<Guidance> {
  if (recording.status === "pending" && !hasStatement(statementOf(recording))) return {};
  const patient = await getPatient(services, recording.patientId);
  if (!patient) return {};
  const incoming = toIncomingReading(recording, patient);
  const reading = screenReading(incoming.reading);
  const policy = await getPolicyInForce(services, patient);
  const dangers = findDangers(reading, policy);
  // The answer to the first copy may have been lost, so a later one is advised on too.
  const asFirst = reading.excluded === "duplicate" ? findDangers({ ...reading, excluded: undefined }, policy) : dangers;
  const advice = adviseOn(asFirst, policy);
  const doubt = startDoubt(reading, incoming, policy);
  // A file on its way will most likely be trusted, so no retake is asked for until it is overdue.
  const now = services.now().getTime();
  const inDoubt = dangers.some((danger) => danger.doubt);
  if (!advice || !inDoubt || now < countsFrom(doubt) || now >= doubt.dueAt) return { advice };
  const { state } = await getTriageRecord(services, patient);
  if (!assessDoubt(doubt, { ...state, policy }).some(({ standing }) => standing === "open")) return { advice };
  return { advice, retake: { message: wordAdvice("retake", policy), by: isoTime(doubt.dueAt) } };
}
