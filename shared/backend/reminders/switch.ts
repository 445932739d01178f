import { randomBytes } from "node:crypto";
import type { Services } from "../services.ts";
import { isPatientId, patientIdOf, sha256Hex } from "../store/ids.ts";
import type { Patient } from "../store/items/patients.ts";
import { getReminders, type ReminderRequest, type Reminders, updateReminders } from "./record.ts";
import { findNextCheck } from "./schedule.ts";

export async function startReminders(
  services: Services,
  patient: Patient,
  { address, everyDays }: ReminderRequest,
  by: string,
): Promise<Reminders> {
  const fresh: Reminders = {
    patientId: patient.id,
    status: "on",
    address,
    everyDays,
    agreed: { at: services.now().toISOString(), by },
    stopCode: `${patient.id}-${randomBytes(8).toString("hex")}`,
    readingDueAt: findNextCheck(patient, services.now()),
  };
  // Whoever got the reminders at another address has no say over these.
  const keepCode = (current?: Reminders): Reminders =>
    current?.address === address ? { ...fresh, stopCode: current.stopCode } : fresh;
  return (await updateReminders(services, patient.id, keepCode)) ?? fresh;
}

export function stopReminders(
  services: Services,
  patientId: string,
  by: NonNullable<Reminders["stopped"]>["by"],
): Promise<Reminders | undefined> {
  const stopped = { at: services.now().toISOString(), by };
  return updateReminders(services, patientId, (current) =>
    current?.status === "on" ? { ...current, status: "off", stopped } : undefined,
  );
}

/** Gives whether the code is a patient's. */
export async function stopRemindersByCode(services: Services, code: string): Promise<boolean> {
  const patientId = patientIdOf(code);
  const reminders = isPatientId(patientId) ? await getReminders(services, patientId) : undefined;
  // Digests, so that the time taken says nothing of the code.
  if (!reminders || sha256Hex(reminders.stopCode) !== sha256Hex(code)) return false;
  await stopReminders(services, patientId, "patient");
  return true;
}
