import * as z from "zod";
import { explainIssues } from "../shared/core/error-text.ts";

const concurrencySchema = z.number().int().min(2).max(1000);

const configSchema = z
  .strictObject({
    /** Names the stack and its sign-in domain. */
    stage: z
      .string()
      .regex(/^[a-z][a-z0-9]{0,19}$/, "expected up to 20 lower-case letters and digits")
      .refine(
        (stage) => !/aws|amazon|cognito/.test(stage),
        "Cognito refuses a domain with aws, amazon or cognito in it",
      ),
    /** Keeps the data, its key and the staff accounts when the stack is deleted, and guards against deleting it. */
    production: z.boolean(),
    account: z
      .string()
      .regex(/^\d{12}$/, "expected 12 digits")
      .optional(),
    region: z
      .string()
      .regex(/^[a-z]{2}(-[a-z]+)+-\d$/, "expected a region such as eu-west-2")
      .optional(),
    /** Who is told when an alarm goes off. */
    alarmEmails: z.array(z.email()).default([]),
    logRetentionDays: z.literal([7, 14, 30, 60, 90, 180, 365, 731, 1096, 1827, 2192, 2557, 3653]).default(365),
    throttle: z
      .strictObject({
        requestsPerSecond: z.number().positive().default(100),
        burst: z.number().int().positive().default(200),
        /** For each route that devices call. Far above what one device can send, since all devices share it. */
        deviceRequestsPerSecond: z.number().int().positive().default(1000),
        /** API Gateway refuses more than the account's burst quota, which is 1,250 in its 13 smaller regions. */
        deviceBurst: z.number().int().positive().default(1250),
      })
      .prefault({}),
    /** The most copies of each function at once. `api` is bounded by the throttle unless `reserveConcurrency` is set. */
    concurrency: z
      .strictObject({
        api: concurrencySchema.default(50),
        analyze: concurrencySchema.default(20),
        triage: concurrencySchema.default(20),
      })
      .prefault({}),
    /** Sets that concurrency aside in the account. A new account's quota is too low for it. */
    reserveConcurrency: z.boolean().default(false),
    /** A name of your own for the API and the page. With `hostedZoneId`, the stack adds its Route 53 record. */
    domain: z
      .strictObject({
        name: z.string().regex(/^([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z]{2,}$/, "expected a lower-case host name"),
        certificateArn: z
          .string()
          .regex(/^arn:aws[\w-]*:acm:[\w-]+:\d{12}:certificate\/./, "expected an ACM certificate's ARN"),
        hostedZoneId: z
          .string()
          .regex(/^Z[A-Z0-9]+$/, "expected a Route 53 zone's id")
          .optional(),
      })
      .optional(),
    /** An address verified in SES. With it, emails go by SES and not by SNS. */
    emailSender: z.email().optional(),
    /** Lets the sweep text reminders to any phone number that a team gives it. */
    textPatients: z.boolean().optional(),
    /** Deletes raw uploads this long after they arrive. Results and alerts stay. It must outlast a dead letter. */
    uploadRetentionDays: z.number().int().min(30).optional(),
    /** Has X-Ray trace the functions. */
    tracing: z.boolean().default(false),
    /** A table restored from a backup, which the functions use in place of the stack's own. */
    restoredTableName: z
      .string()
      .regex(/^[\w.-]{3,255}$/, "expected a table's name, not its ARN")
      .optional(),
  })
  .refine(({ production, alarmEmails }) => !production || alarmEmails.length > 0, {
    path: ["alarmEmails"],
    error: "a production stage needs someone to hear its alarms",
  })
  .refine(({ production, reserveConcurrency }) => !production || reserveConcurrency, {
    path: ["reserveConcurrency"],
    error: "a production stage must reserve concurrency, so that nothing else in the account can starve triage",
  })
  .refine(({ domain, region }) => !domain || !region || domain.certificateArn.split(":")[3] === region, {
    path: ["domain", "certificateArn"],
    error: "the certificate must be in the stage's own region",
  });

export type SteadybeatConfig = z.input<typeof configSchema>;
export type Config = z.output<typeof configSchema>;

export function parseConfig(config: SteadybeatConfig): Config {
  const parsed = configSchema.safeParse(config);
  if (!parsed.success)
    throw new Error(`The config of stage "${config.stage}" is not valid: ${explainIssues(parsed.error)}`);
  return parsed.data;
}
