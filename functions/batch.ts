import {
  BatchProcessor,
  EventType,
  processPartialResponse,
  SqsFifoPartialProcessorAsync,
} from "@aws-lambda-powertools/batch";
import middy from "@middy/core";
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Services } from "../shared/backend/services.ts";
import { retrySooner } from "../shared/backend/store/messaging/queues.ts";
import { QUEUES, type QueueName } from "../shared/backend/wiring.ts";
import type { Handler } from "./runtime.ts";

export type QueueHandler = Handler<SQSEvent, SQSBatchResponse>;

/** For each try so far. While a failed FIFO message is invisible, SQS delivers nothing else of its patient's. */
const RETRY_SECONDS = 5;

const triesOf = ({ attributes }: SQSRecord): number => Number(attributes.ApproximateReceiveCount ?? 1);

/**
 * Reports failed messages one by one. On a FIFO queue a first failure holds back the rest of its own group, and no
 * other. From the second try on it holds back nothing, or it would take an emergency with it into the dead letters.
 */
export function createQueueHandler(
  services: Services,
  queue: QueueName,
  handle: (message: unknown) => Promise<void>,
): QueueHandler {
  const { fifo } = QUEUES[queue];

  async function handleRecord({ body, messageId }: SQSRecord): Promise<void> {
    try {
      await handle(JSON.parse(body));
    } catch (error) {
      services.logger.error("A message failed and will be tried again", { queue, messageId, error });
      throw error;
    }
  }

  function handleBatch(event: SQSEvent, context: Context): Promise<SQSBatchResponse> {
    const options = { context, throwOnFullBatchFailure: false };
    return fifo && event.Records.every((record) => triesOf(record) === 1)
      ? processPartialResponse(event, handleRecord, new SqsFifoPartialProcessorAsync(), {
          ...options,
          skipGroupOnError: true,
        })
      : processPartialResponse(event, handleRecord, new BatchProcessor(EventType.SQS), {
          ...options,
          processInParallel: false,
        });
  }

  return middy<SQSEvent, SQSBatchResponse>().handler(async (event, context) => {
    const answer = await handleBatch(event, context);
    const failed = event.Records.filter(
      ({ messageId }) => fifo && answer.batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === messageId),
    );
    // Where this fails too, the queue's own timeout brings the message back.
    await Promise.allSettled(
      failed.map((record) => retrySooner(services, queue, record.receiptHandle, RETRY_SECONDS * triesOf(record))),
    );
    return answer;
  });
}
