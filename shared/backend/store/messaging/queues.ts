import { randomUUID } from "node:crypto";
import { ChangeMessageVisibilityCommand, SendMessageCommand } from "@aws-sdk/client-sqs";
import * as z from "zod";
import type { Services } from "../../services.ts";
import { QUEUES, type QueueName } from "../../wiring.ts";

/** Asks the rules to look at a patient: at one recording, or with none at what the passing of time has brought. */
export const triageMessageSchema = z.object({ patientId: z.string(), recordingId: z.string().optional() });

export type TriageMessage = z.infer<typeof triageMessageSchema>;

export async function sendToTriage(
  { sqs, settings }: Services,
  message: TriageMessage,
  queue: "readings" | "timers" = "readings",
): Promise<void> {
  await sqs.send(
    new SendMessageCommand({
      QueueUrl: settings[QUEUES[queue].setting],
      MessageBody: JSON.stringify(message),
      MessageGroupId: message.patientId,
      // Triage is idempotent, so a repeat is harmless; SQS dropping a wanted one within its five-minute window is not.
      MessageDeduplicationId: randomUUID(),
    }),
  );
}

/** Asks for a recording to be judged: for the first time where S3's own event was lost, or `again`. */
export const analysisMessageSchema = z.object({ recordingId: z.string(), again: z.boolean() });

export async function sendToAnalysis(
  { sqs, settings }: Services,
  message: z.infer<typeof analysisMessageSchema>,
): Promise<void> {
  const QueueUrl = message.again ? settings.REPROCESS_QUEUE_URL : settings.UPLOADS_QUEUE_URL;
  await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: JSON.stringify(message) }));
}

/** Asks for an email address or a phone to be sent what is ready for it. */
export const deliveryMessageSchema = z.object({ subscriptionId: z.string() });

export async function sendToDelivery(
  { sqs, settings }: Services,
  message: z.infer<typeof deliveryMessageSchema>,
  DelaySeconds?: number,
): Promise<void> {
  await sqs.send(
    new SendMessageCommand({
      QueueUrl: settings.NOTICES_QUEUE_URL,
      MessageBody: JSON.stringify(message),
      DelaySeconds,
    }),
  );
}

/** Brings a received message back after this long, in place of the queue's visibility timeout. */
export async function retrySooner(
  { sqs, settings }: Services,
  queue: QueueName,
  ReceiptHandle: string,
  seconds: number,
): Promise<void> {
  const QueueUrl = settings[QUEUES[queue].setting];
  await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: seconds }));
}
