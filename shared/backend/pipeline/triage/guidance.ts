import * as z from "zod";
import { hasStatement } from "../../../core/recording/statement.ts";
import { isoTime } from "../../../core/time/days.ts";
import { advance } from "../../../core/triage/machine/advance.ts";
import { countsFrom, findEarlier, readingOf } from "../../../core/triage/machine/obligations.ts";
import type { Obligation } from "../../../core/triage/machine/state.ts";
import { screenReading } from "../../../core/triage/reading.ts";
import { adviseOn, wordAdvice } from "../../../core/triage/rules/advice.ts";
import { findDangers } from "../../../core/triage/rules/dangers.ts";
import type { AdviceCode, Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { getPatient, type Patient } from "../../store/items/patients.ts";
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
  adviceCode?: AdviceCode;
  retake?: z.infer<typeof retakeSchema>;
}

/** The advice that a recording was given on its receipt. No later verdict or policy changes it. */
export async function adviseOnRecording(
  services: Services,
  recording: StoredRecording,
  patient: Patient,
  policy: Policy,
): Promise<Guidance> {
  const { advised, status, receivedAt, excluded } = recording;
  if (advised?.status === status) return { advice: advised.advice, adviceCode: advised.adviceCode };
  // The answer to the first copy may have been lost, so a later one is advised on too.
  const asFirst = { ...recording, overruled: undefined, excluded: excluded === "duplicate" ? undefined : excluded };
  const reading = screenReading(toIncomingReading(asFirst, patient).reading);
  const record = policy.rules.symptom.pregnancy ? await getTriageRecord(services, patient) : undefined;
  const dangers = findDangers(reading, policy, record && findEarlier(record.state, reading, policy));
  return adviseOn(dangers, policy, Date.parse(receivedAt));
}

/** A file on its way will most likely be trusted, so no retake is asked for until it is overdue. */
function askForRetake(obligations: readonly Obligation[], now: number, policy: Policy): Guidance["retake"] {
  const open = obligations.filter(
    (one) => one.doubt && !one.answer && !one.late && countsFrom(one) <= now && now < one.dueAt,
  );
  const by = Math.min(...open.map(({ dueAt }) => dueAt));
  return open.length > 0 ? { message: wordAdvice("retake", policy), by: isoTime(by) } : undefined;
}

/** The retake that is awaited of a patient, if any. */
export async function findPendingRetake(services: Services, patient: Patient): Promise<Guidance["retake"]> {
  const [{ state }, policy] = await Promise.all([
    getTriageRecord(services, patient),
    getPolicyInForce(services, patient),
  ]);
  return askForRetake(state.obligations, services.now().getTime(), policy);
}

/** What the device should tell the patient. The device may ask before triage has run, so the machine is asked directly. */
export async function findGuidance(services: Services, recording: StoredRecording): Promise<Guidance> {
  if (recording.status === "pending" && !hasStatement(statementOf(recording))) return {};
  const patient = await getPatient(services, recording.patientId);
  if (!patient) return {};
  const policy = await getPolicyInForce(services, patient, recording.receivedAt);
  const advised = await adviseOnRecording(services, recording, patient, policy);
  const arrival = toIncomingReading(recording, patient);
  if (!findDangers(screenReading(arrival.reading), policy).some(({ doubt }) => doubt)) return advised;
  const [{ state }, now] = [await getTriageRecord(services, patient), services.now().getTime()];
  const { obligations } = recording.dueAt
    ? advance({ ...state, policy }, { type: "reading", ...arrival }, now).state
    : state;
  const own = obligations.filter((one) => readingOf(one).id === recording.id);
  return { ...advised, retake: askForRetake(own, now, policy) };
}
