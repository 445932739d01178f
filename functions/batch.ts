import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Services } from "../shared/backend/services.ts";
import type { QueueName } from "../shared/backend/wiring.ts";
import { baseHandler } from "./middleware/base.ts";
import { retrySoon, triesOf } from "./middleware/retry-soon.ts";
import type { Handler } from "./runtime.ts";

export type QueueHandler = Handler<SQSEvent, SQSBatchResponse>;

/** Enough to hand unfinished messages back. Those of a function that times out stay hidden for minutes. */
const HAND_BACK_MS = 5000;

/** Rejects when it is time to hand back what is unfinished. */
function startDeadline(context: Context): { passed: Promise<never>; cancel(): void } {
  const delayMs = Math.max(0, context.getRemainingTimeInMillis() - HAND_BACK_MS);
  let timer: NodeJS.Timeout;
  const passed = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error("The function is about to time out")), delayMs);
  });
  return { passed, cancel: () => clearTimeout(timer) };
}

/** A body that is not JSON is handed over as its text. */
function parseBody(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

/**
 * Handles a batch's message groups side by side, so that one patient never waits for another, and each group in order.
 * A first failure holds back the rest of its group. From the second try on it holds back nothing, or it would take
 * an emergency with it into the dead letters.
 */
export function createQueueHandler(
  services: Services,
  queue: QueueName,
  handle: (message: unknown) => Promise<void>,
): QueueHandler {
  async function handleBatch(event: SQSEvent, context: Context): Promise<SQSBatchResponse> {
    const deadline = startDeadline(context);
    const lastOfGroup = new Map<string, Promise<unknown>>();

    async function handleAfter(earlier: Promise<unknown> | undefined, { body, messageId }: SQSRecord): Promise<void> {
      await Promise.race([deadline.passed, earlier]);
      try {
        await Promise.race([deadline.passed, handle(parseBody(body))]);
      } catch (error) {
        services.logger.error("A message failed and will be tried again", { queue, messageId, error });
        throw error;
      }
    }

    function handleInTurn(record: SQSRecord): Promise<void> {
      const group = record.attributes.MessageGroupId ?? record.messageId;
      const handled = handleAfter(lastOfGroup.get(group), record);
      lastOfGroup.set(group, triesOf(record) === 1 ? handled : Promise.allSettled([handled]));
      return handled;
    }

    const options = { context, throwOnFullBatchFailure: false };
    return processPartialResponse(event, handleInTurn, new BatchProcessor(EventType.SQS), options).finally(
      deadline.cancel,
    );
  }

  return baseHandler<SQSEvent, SQSBatchResponse>(services).use(retrySoon(services, queue)).handler(handleBatch);
}
