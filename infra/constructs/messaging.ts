import { Duration } from "aws-cdk-lib";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { CfnSubscription, Topic } from "aws-cdk-lib/aws-sns";
import { DeduplicationScope, FifoThroughputLimit, Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { PROBE_FILTER } from "../../shared/backend/store/messaging/filters.ts";
import { FUNCTIONS, MOST_RECEIVES, QUEUE_NAMES, QUEUES, type QueueName } from "../../shared/backend/wiring.ts";
import type { Foundation } from "./encryption.ts";

/** AWS's advice for a queue that feeds Lambda, which leaves room for throttled invocations. */
const VISIBILITY_IN_TIMEOUTS = 6;

export interface WorkQueue {
  queue: Queue;
  deadLetters: Queue;
}

/** The queues between the functions, and the topic that tells care teams. */
export class Messaging extends Construct {
  readonly queues: Record<QueueName, WorkQueue>;
  readonly topic: Topic;

  constructor(scope: Construct, id: string, foundation: Foundation) {
    super(scope, id);
    const entries = QUEUE_NAMES.map((name) => [name, this.createQueue(name, foundation)]);
    this.queues = Object.fromEntries(entries);
    this.topic = new Topic(this, "Alerts", { displayName: "Steadybeat", masterKey: foundation.key, enforceSSL: true });
    this.sendToReceipts("Probe", this.topic, { filterPolicy: PROBE_FILTER });
  }

  /** Subscribes the receipts queue to a topic. The same grant lets the topic's other subscriptions leave dead letters there. */
  sendToReceipts(
    id: string,
    { topicArn }: Topic,
    options: { filterPolicy?: object; rawMessageDelivery?: boolean },
  ): void {
    const { queue } = this.queues.receipts;
    const { policyDependable } = queue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("sns.amazonaws.com")],
        actions: ["sqs:SendMessage"],
        resources: [queue.queueArn],
        conditions: { ArnEquals: { "aws:SourceArn": topicArn } },
      }),
    );
    const subscription = new CfnSubscription(this, id, {
      topicArn,
      protocol: "sqs",
      endpoint: queue.queueArn,
      ...options,
    });
    if (policyDependable) subscription.node.addDependency(policyDependable);
  }

  private createQueue(name: QueueName, { key }: Foundation): WorkQueue {
    const { fifo, consumer } = QUEUES[name];
    const common = {
      encryption: QueueEncryption.KMS,
      encryptionMasterKey: key,
      enforceSSL: true,
      ...(fifo && {
        fifo,
        deduplicationScope: DeduplicationScope.MESSAGE_GROUP,
        fifoThroughputLimit: FifoThroughputLimit.PER_MESSAGE_GROUP_ID,
      }),
    };
    // A dead letter keeps its first timestamp, so its queue must keep messages for longer than the source does.
    const deadLetters = new Queue(this, `${name}DeadLetters`, { ...common, retentionPeriod: Duration.days(14) });
    const queue = new Queue(this, name, {
      ...common,
      retentionPeriod: Duration.days(7),
      visibilityTimeout: Duration.seconds(VISIBILITY_IN_TIMEOUTS * FUNCTIONS[consumer].timeoutSeconds),
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: MOST_RECEIVES },
    });
    return { queue, deadLetters };
  }
}
