import { setTimeout as sleep } from "node:timers/promises";
import { DeleteMessageCommand, type Message, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import type { SQSRecord } from "aws-lambda";
import type { QueueHandler } from "../../functions/batch.ts";
import type { Services } from "../../shared/backend/services.ts";
import { QUEUES, type QueueName } from "../../shared/backend/wiring.ts";
import { lambdaContext } from "./context.ts";

function toRecord({ MessageId, ReceiptHandle, Body, Attributes }: Message, queueUrl: string): SQSRecord {
  return {
    messageId: MessageId,
    receiptHandle: ReceiptHandle,
    body: Body,
    attributes: Attributes,
    eventSource: "aws:sqs",
    eventSourceARN: `arn:aws:sqs:us-east-1:000000000000:${queueUrl.split("/").at(-1)}`,
  } as SQSRecord;
}

/** Receives one batch, invokes the handler, and deletes what it did not report as failed. Gives the batch's size. */
export async function deliverBatch(
  services: Services,
  queue: QueueName,
  handler: QueueHandler,
  wait?: { seconds: number; signal: AbortSignal },
): Promise<number> {
  const QueueUrl = services.settings[QUEUES[queue].setting];
  const { batchSize, consumer } = QUEUES[queue];
  const { Messages = [] } = await services.sqs.send(
    new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: batchSize,
      WaitTimeSeconds: wait?.seconds,
      MessageSystemAttributeNames: ["All"],
    }),
    { abortSignal: wait?.signal },
  );
  if (Messages.length === 0) return 0;
  const { batchItemFailures } = await handler(
    { Records: Messages.map((message) => toRecord(message, QueueUrl)) },
    lambdaContext(consumer),
  );
  const failed = new Set(batchItemFailures.map(({ itemIdentifier }) => itemIdentifier));
  for (const { MessageId = "", ReceiptHandle } of Messages) {
    if (!failed.has(MessageId)) await services.sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
  }
  return Messages.length;
}

/** Does what Lambda's event source mapping does, until the signal aborts. */
export async function pollQueue(
  services: Services,
  queue: QueueName,
  handler: QueueHandler,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    try {
      await deliverBatch(services, queue, handler, { seconds: 2, signal });
    } catch (error) {
      if (signal.aborted) return;
      services.logger.error("Polling a queue failed", { queue, error });
      await sleep(500);
    }
  }
}
