import type { Services } from "../services.ts";
import { sendEmail } from "../store/messaging/email.ts";
import { sendText } from "../store/messaging/text.ts";
import { PATIENT_PAGE_PATH } from "../wiring.ts";
import type { Reminders } from "./record.ts";
import { stopReminders } from "./switch.ts";

/** Begins the tag that comes back with a bounced reminder. The patient's id follows it. */
const REMINDER_DISPATCH = "reminder-";

/** Anyone may see a phone's lock screen, so these hold no name, no reading and no token. */
const REQUESTS = {
  reading: "Your care team is expecting a reading. Please measure when you can.",
  retake: "Please rest for five minutes and measure again now. If you feel unwell, get help at once.",
};

export type ReminderKind = keyof typeof REQUESTS;

/** Why this stage cannot send to an address, if it cannot. */
export function findMissingSetup({ settings, mailbox }: Services, address: string): string | undefined {
  const [isSet, cause] = address.includes("@")
    ? [settings.EMAIL_SENDER, "email patients until it is deployed with an `emailSender`"]
    : [settings.TEXTS_PATIENTS, "text patients until it is deployed with `textPatients`"];
  return isSet || mailbox ? undefined : `This stage cannot ${cause}.`;
}

/** Gives whether it left. A failure is shown to the team on the patient's record, and fails no sweep. */
export async function sendReminder(services: Services, reminders: Reminders, kind: ReminderKind): Promise<boolean> {
  const { patientId, address, stopCode } = reminders;
  const page = `${services.settings.PUBLIC_URL}${PATIENT_PAGE_PATH}`;
  const text = `Steadybeat: ${REQUESTS[kind]}\n${page}\n\nTo stop these reminders: ${page}#stop=${stopCode}`;
  const message = { subject: "A reminder from your care team", text };
  const dispatch = `${REMINDER_DISPATCH}${patientId}`;
  try {
    if (services.mailbox) await services.mailbox.receive({ address, ...message, attributes: { dispatch } });
    else if (address.includes("@")) return await sendEmail(services, address, dispatch, message);
    else await sendText(services, address, text);
    return true;
  } catch (error) {
    // Only the error's name, since its message may quote the address.
    services.logger.warn("A patient's reminder was not sent", { patientId, cause: (error as Error).name });
    return false;
  }
}

/** Gives whether one of SES's events is about a reminder. An address that is gone for good gets no more. */
export async function readReminderReceipt(services: Services, dispatch: string, bounceType?: string): Promise<boolean> {
  if (!dispatch.startsWith(REMINDER_DISPATCH)) return false;
  if (bounceType === "Permanent") await stopReminders(services, dispatch.slice(REMINDER_DISPATCH.length), "bounce");
  return true;
}
