import { GetQueueAttributesCommand, StartMessageMoveTaskCommand } from "@aws-sdk/client-sqs";
import type { Services } from "../../services.ts";
import { QUEUES, type QueueName } from "../../wiring.ts";

async function describeDeadLetters(
  { sqs, settings }: Services,
  queue: QueueName,
): Promise<{ arn?: string; messages: number }> {
  const { Attributes } = await sqs.send(
    new GetQueueAttributesCommand({
      QueueUrl: settings[QUEUES[queue].deadLetterSetting],
      AttributeNames: ["QueueArn", "ApproximateNumberOfMessages"],
    }),
  );
  return { arn: Attributes?.QueueArn, messages: Number(Attributes?.ApproximateNumberOfMessages) };
}

/** Has SQS move a queue's dead letters back to it, and gives about how many there are. */
export async function redriveDeadLetters(services: Services, queue: QueueName): Promise<number> {
  const { arn, messages } = await describeDeadLetters(services, queue);
  if (messages === 0) return 0;
  await services.sqs.send(new StartMessageMoveTaskCommand({ SourceArn: arn })).catch((error: Error) => {
    // SQS allows one move at a time, and has no error name for a second.
    if (!/already a task running/.test(error.message)) throw error;
  });
  return messages;
}
