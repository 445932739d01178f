import type { MiddlewareObj } from "@middy/core";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Services } from "../../shared/backend/services.ts";
import { retrySooner } from "../../shared/backend/store/messaging/queues.ts";
import { QUEUE_NAMES, QUEUES, type QueueName } from "../../shared/backend/wiring.ts";

/** For each try so far. */
const RETRY_SECONDS = 5;

export const triesOf = ({ attributes }: SQSRecord): number => Number(attributes.ApproximateReceiveCount ?? 1);

/** A function may consume several queues, and a record names its own by ARN alone. */
function sourceOf({ settings }: Services, { eventSourceARN }: SQSRecord): QueueName | undefined {
  return QUEUE_NAMES.find(
    (name) => settings[QUEUES[name].setting].split("/").at(-1) === eventSourceARN?.split(":").at(-1),
  );
}

/** Brings failed messages back in seconds. The queue's own timeout, which is minutes, does so where this fails too. */
export function retrySoon(services: Services, usualQueue: QueueName): MiddlewareObj<SQSEvent, SQSBatchResponse> {
  return {
    async after({ event, response }) {
      const failed = new Set(response?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier));
      await Promise.allSettled(
        event.Records.filter(({ messageId }) => failed.has(messageId)).map((record) => {
          const queue = sourceOf(services, record) ?? usualQueue;
          const seconds = RETRY_SECONDS * triesOf(record);
          return QUEUES[queue].urgent && retrySooner(services, queue, record.receiptHandle, seconds);
        }),
      );
    },
  };
}
