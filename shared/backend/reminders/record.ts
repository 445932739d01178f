import * as z from "zod";
import type { Services } from "../services.ts";
import { dueAttributes, type Key, patientKey } from "../store/dynamodb/keys.ts";
import { getRecord, updateRecord } from "../store/dynamodb/table.ts";

const addressSchema = z
  .string()
  .trim()
  .max(254)
  .transform((text) => (text.includes("@") ? text : text.replace(/[\s().-]/g, "")))
  .refine(
    (address) => z.email().safeParse(address).success || z.e164().safeParse(address).success,
    "expected an email address, or a phone number with its country code, such as +44 7700 900123",
  );

export const reminderRequestSchema = z.strictObject({
  address: addressSchema.describe("An email address, or a phone number for texts"),
  everyDays: z.int().min(1).max(30).default(1).describe("A reading is overdue after this many days without one"),
  agreed: z.literal(true, "the patient must have agreed to reminders"),
});

export type ReminderRequest = z.infer<typeof reminderRequestSchema>;

export const remindersViewSchema = z.object({
  patientId: z.string(),
  status: z.enum(["on", "off"]),
  address: z.string().optional(),
  everyDays: z.number().optional(),
  agreed: z.object({ at: z.string(), by: z.string() }).optional().describe("Who recorded the patient's agreement"),
  stopped: z.object({ at: z.string(), by: z.enum(["patient", "team", "bounce"]) }).optional(),
  failedAt: z.string().optional().describe("Set if the last reminder could not be sent"),
});

export type RemindersView = z.infer<typeof remindersViewSchema>;

export interface Reminders extends RemindersView {
  address: string;
  everyDays: number;
  agreed: { at: string; by: string };
  /** Stops the reminders, and opens nothing else. It never changes, so the link in an old reminder works. */
  stopCode: string;
  /** When to look next for an overdue reading. */
  readingDueAt: string;
  /** When to look whether a retake is still awaited. */
  retakeDueAt?: string;
  /** The deadline of the retake that was last watched, so that each gets one reminder. */
  retakeBy?: string;
  /** The silence that the last reminders were about, and how many it has had. */
  silence?: { since: string; reminded: number };
}

const remindersKey = (patientId: string): Key => patientKey(patientId, "REMINDERS");

export function getReminders(services: Services, patientId: string): Promise<Reminders | undefined> {
  return getRecord<Reminders>(services, remindersKey(patientId));
}

export function updateReminders(
  services: Services,
  patientId: string,
  change: (current: Reminders | undefined) => Reminders | undefined,
): Promise<Reminders | undefined> {
  return updateRecord(services, remindersKey(patientId), change, ({ status, readingDueAt, retakeDueAt }) =>
    dueAttributes(patientId, status === "on" ? [readingDueAt, retakeDueAt].sort()[0] : undefined),
  );
}
