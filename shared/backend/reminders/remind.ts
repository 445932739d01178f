import { DAY_MS, MINUTE_MS } from "../../core/time/local-time.ts";
import { findPendingRetake } from "../pipeline/triage/guidance.ts";
import { type Services, secondsFromNow } from "../services.ts";
import { queryAll } from "../store/dynamodb/table.ts";
import { getPatient, type Patient, withoutEndedPause } from "../store/items/patients.ts";
import { recordingsQuery, type StoredRecording } from "../store/items/recordings.ts";
import { getReminders, type Reminders, updateReminders } from "./record.ts";
import { findNextCheck, isDaytime, REMINDING } from "./schedule.ts";
import { sendReminder } from "./send.ts";

/** Set by hand: enough to see past a partner's readings on a shared monitor. */
const NEWEST_RECORDINGS = 20;

/** By the backend's clock, so that a cuff whose clock is slow does not get its owner nagged. */
async function findSilenceStart(services: Services, patient: Patient): Promise<string> {
  const query = { ...recordingsQuery(patient.id), limit: NEWEST_RECORDINGS };
  const own = (await queryAll<StoredRecording>(services, query)).filter(({ excluded }) => excluded !== "other-user");
  const heard = own.map(({ imported, time, receivedAt }) => (imported ? time : receivedAt));
  return heard.sort().at(-1) ?? patient.enrolledAt;
}

/** Each of these two sends its reminder if one is owed, and gives what that changes in the record. */

async function remindOfRetake(services: Services, patient: Patient, reminders: Reminders): Promise<Partial<Reminders>> {
  if (!isDaytime(patient, services.now()) || !(await findPendingRetake(services, patient))) return {};
  return { failedAt: (await sendReminder(services, reminders, "retake")) ? undefined : services.now().toISOString() };
}

async function remindOfReading(
  services: Services,
  patient: Patient,
  reminders: Reminders,
): Promise<Partial<Reminders>> {
  const now = services.now();
  if (!isDaytime(patient, now) || withoutEndedPause(patient, now).paused) return {};
  const since = await findSilenceStart(services, patient);
  const reminded = reminders.silence?.since === since ? reminders.silence.reminded : 0;
  const isOverdue = now.getTime() - Date.parse(since) > reminders.everyDays * DAY_MS;
  if (!isOverdue || reminded >= REMINDING.mostForOneSilence) return {};
  if (await sendReminder(services, reminders, "reading"))
    return { silence: { since, reminded: reminded + 1 }, failedAt: undefined };
  const readingDueAt = secondsFromNow(services, 60 * REMINDING.retryMinutes).toISOString();
  return { failedAt: now.toISOString(), readingDueAt };
}

/**
 * Sends a patient whatever reminder has come due. The record moves on before anything is sent: unlike an alert,
 * a reminder is better lost in a crash than sent again and again.
 */
export async function remindPatient(services: Services, patientId: string): Promise<void> {
  const patient = await getPatient(services, patientId);
  if (!patient) return;
  const now = services.now();
  const isDue = (time?: string): boolean => time !== undefined && Date.parse(time) <= now.getTime();
  let due = { reading: false, retake: false };
  const reminders = await updateReminders(services, patientId, (current) => {
    due = { reading: isDue(current?.readingDueAt), retake: isDue(current?.retakeDueAt) };
    if (!current || !(due.reading || due.retake)) return undefined;
    return {
      ...current,
      ...(due.reading && { readingDueAt: findNextCheck(patient, now) }),
      ...(due.retake && { retakeDueAt: undefined }),
    };
  });
  if (reminders?.status !== "on" || patient.status !== "active") return;
  const changes = {
    ...(due.retake && (await remindOfRetake(services, patient, reminders))),
    ...(due.reading && (await remindOfReading(services, patient, reminders))),
  };
  if (Object.keys(changes).length > 0)
    await updateReminders(services, patientId, (current) => current && { ...current, ...changes });
}

/** After triage: sets a time to remind the patient of a retake that it awaits. A fault here must not fail triage. */
export async function watchRetake(services: Services, patientId: string): Promise<void> {
  try {
    if ((await getReminders(services, patientId))?.status !== "on") return;
    const patient = await getPatient(services, patientId);
    const retake = patient && (await findPendingRetake(services, patient));
    if (!retake) return;
    const now = services.now().getTime();
    // Early enough that the patient can still answer before the team is told.
    const waitMs = Math.min(REMINDING.retakeAfterMinutes * MINUTE_MS, (Date.parse(retake.by) - now) / 2);
    const watched = { retakeBy: retake.by, retakeDueAt: new Date(now + waitMs).toISOString() };
    await updateReminders(services, patientId, (current) =>
      current && current.retakeBy !== retake.by ? { ...current, ...watched } : undefined,
    );
  } catch (error) {
    services.logger.warn("No reminder could be set for a retake", { patientId, error });
  }
}
