import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { lambdaContext } from "../../../infra/local/context.ts";
import { QUEUE_NAMES, QUEUES } from "../../../shared/backend/wiring.ts";

/** Takes everything off a manual backend's queues, so that a test can lose, repeat or reorder it. */
export async function takeMessages({ services }) {
  const taken = [];
  for (const queue of QUEUE_NAMES) {
    const QueueUrl = services.settings[QUEUES[queue].setting];
    for (;;) {
      const { Messages = [] } = await services.sqs.send(
        new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, MessageSystemAttributeNames: ["All"] }),
      );
      if (Messages.length === 0) break;
      for (const { MessageId, Body, Attributes, ReceiptHandle } of Messages) {
        taken.push({ queue, record: { messageId: MessageId, body: Body, attributes: Attributes } });
        await services.sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
      }
    }
  }
  return taken;
}

/** Gives whether the handler dealt with the message. */
export async function deliver({ handlers }, { queue, record }) {
  const { consumer } = QUEUES[queue];
  return (await handlers[consumer]({ Records: [record] }, lambdaContext(consumer))).batchItemFailures.length === 0;
}

/** Delivers until nothing is left, and a failed message again, as SQS would. */
export async function deliverAll(backend) {
  let waiting = await takeMessages(backend);
  for (let round = 0; waiting.length > 0; round++) {
    if (round > 20) throw new Error("The queues never empty");
    const failed = [];
    for (const message of waiting) if (!(await deliver(backend, message))) failed.push(message);
    waiting = [...failed, ...(await takeMessages(backend))];
  }
}
