import * as z from "zod";
import { explainIssues } from "../core/error-text.ts";

/** The environment that the stack gives every function. */
const settingsSchema = z.object({
  TABLE_NAME: z.string().min(1),
  BUCKET_NAME: z.string().min(1),
  UPLOADS_QUEUE_URL: z.url(),
  UPLOADS_DEAD_LETTERS_URL: z.url(),
  REPROCESS_QUEUE_URL: z.url(),
  REPROCESS_DEAD_LETTERS_URL: z.url(),
  READINGS_QUEUE_URL: z.url(),
  READINGS_DEAD_LETTERS_URL: z.url(),
  TIMERS_QUEUE_URL: z.url(),
  TIMERS_DEAD_LETTERS_URL: z.url(),
  NOTICES_QUEUE_URL: z.url(),
  NOTICES_DEAD_LETTERS_URL: z.url(),
  RECEIPTS_QUEUE_URL: z.url(),
  RECEIPTS_DEAD_LETTERS_URL: z.url(),
  RECEIPTS_QUEUE_ARN: z.string().min(1),
  /** Both are set where the stage sends email by SES. */
  EMAIL_SENDER: z.email().optional(),
  EMAIL_CONFIGURATION_SET: z.string().min(1).optional(),
  /** Set where the stage may text reminders to patients. */
  TEXTS_PATIENTS: z.literal("true").optional(),
  TOPIC_ARN: z.string().min(1),
  /** Where the care team's page is: the start of the link in each notification. */
  PUBLIC_URL: z.url(),
  /** Where upload tickets point, and so the one other place that the patient's page may send to. */
  UPLOAD_ORIGIN: z.url().optional(),
  TOKEN_ISSUER: z.url(),
  TOKEN_CLIENT_ID: z.string().min(1),
  /** Cognito's hosted sign-in pages. Absent locally, where a printed link signs in. */
  SIGN_IN_URL: z.url().optional(),
});

export type Settings = z.infer<typeof settingsSchema>;

export function readSettings(environment: Record<string, string | undefined>): Settings {
  const parsed = settingsSchema.safeParse(environment);
  if (!parsed.success) throw new Error(`The function's environment is incomplete: ${explainIssues(parsed.error)}`);
  return parsed.data;
}
