import { setTimeout as sleep } from "node:timers/promises";
import {
  CreateTableCommand,
  DescribeTableCommand,
  type KeySchemaElement,
  ListTablesCommand,
} from "@aws-sdk/client-dynamodb";
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { CreateTopicCommand, SubscribeCommand } from "@aws-sdk/client-sns";
import { CreateQueueCommand, GetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import type { Settings } from "../../shared/backend/settings.ts";
import type { Clients } from "../../shared/backend/store/clients.ts";
import { PROBE_FILTER } from "../../shared/backend/store/messaging/filters.ts";
import {
  MOST_RECEIVES,
  QUEUE_NAMES,
  QUEUES,
  type QueueName,
  type QueueSetting,
  TABLE,
  UPLOAD_PREFIX,
} from "../../shared/backend/wiring.ts";

export const NAME = "steadybeat";

/** Short, so that what a killed server held in flight is soon offered again. */
const VISIBILITY_SECONDS = 15;

export type Resources = Pick<
  Settings,
  "TABLE_NAME" | "BUCKET_NAME" | "TOPIC_ARN" | "RECEIPTS_QUEUE_ARN" | QueueSetting
>;

function keySchema({ partitionKey, sortKey }: { partitionKey: string; sortKey: string }): KeySchemaElement[] {
  return [
    { AttributeName: partitionKey, KeyType: "HASH" },
    { AttributeName: sortKey, KeyType: "RANGE" },
  ];
}

async function createTable({ dynamo }: Clients): Promise<void> {
  if ((await dynamo.send(new ListTablesCommand({}))).TableNames?.includes(NAME)) return;
  const keys = [TABLE, ...Object.values(TABLE.indexes)].flatMap(keySchema);
  await dynamo.send(
    new CreateTableCommand({
      TableName: NAME,
      BillingMode: "PAY_PER_REQUEST",
      KeySchema: keySchema(TABLE),
      AttributeDefinitions: [...new Set(keys.map(({ AttributeName }) => AttributeName))].map((AttributeName) => ({
        AttributeName,
        AttributeType: "S",
      })),
      GlobalSecondaryIndexes: Object.entries(TABLE.indexes).map(([IndexName, index]) => ({
        IndexName,
        KeySchema: keySchema(index),
        Projection: { ProjectionType: index.projection },
      })),
    }),
  );
  while ((await dynamo.send(new DescribeTableCommand({ TableName: NAME }))).Table?.TableStatus !== "ACTIVE")
    await sleep(5);
}

export async function createQueue(
  { sqs }: Clients,
  name: string,
  attributes: Record<string, string> = {},
): Promise<{ url: string; arn: string }> {
  const { QueueUrl = "" } = await sqs.send(new CreateQueueCommand({ QueueName: name, Attributes: attributes }));
  const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ["QueueArn"] }));
  return { url: QueueUrl, arn: Attributes?.QueueArn ?? "" };
}

async function createWorkQueue(clients: Clients, name: QueueName): Promise<{ arn: string; urls: Partial<Resources> }> {
  const { fifo, setting, deadLetterSetting } = QUEUES[name];
  const [suffix, kind] = fifo ? [".fifo", { FifoQueue: "true" }] : ["", undefined];
  const deadLetters = await createQueue(clients, `${name}-dead${suffix}`, kind);
  const { url, arn } = await createQueue(clients, `${name}${suffix}`, {
    ...kind,
    VisibilityTimeout: String(VISIBILITY_SECONDS),
    RedrivePolicy: JSON.stringify({ deadLetterTargetArn: deadLetters.arn, maxReceiveCount: MOST_RECEIVES }),
  });
  return { arn, urls: { [setting]: url, [deadLetterSetting]: deadLetters.url } };
}

/** Creates on the local engines what the stack creates in AWS. What exists already is kept. */
export async function provision(clients: Clients): Promise<Resources> {
  await createTable(clients);
  const queues = await Promise.all(QUEUE_NAMES.map((name) => createWorkQueue(clients, name)));
  const uploads = queues[QUEUE_NAMES.indexOf("uploads")];
  const { TopicArn = "" } = await clients.sns.send(new CreateTopicCommand({ Name: "alerts" }));
  const receipts = queues[QUEUE_NAMES.indexOf("receipts")].arn;
  const Attributes = { FilterPolicy: JSON.stringify(PROBE_FILTER) };
  await clients.sns.send(new SubscribeCommand({ TopicArn, Protocol: "sqs", Endpoint: receipts, Attributes }));
  await clients.s3.send(new CreateBucketCommand({ Bucket: NAME })).catch((error: Error) => {
    if (error.name !== "BucketAlreadyOwnedByYou") throw error;
  });
  const Filter = { Key: { FilterRules: [{ Name: "prefix" as const, Value: UPLOAD_PREFIX }] } };
  await clients.s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: NAME,
      NotificationConfiguration: {
        QueueConfigurations: [{ QueueArn: uploads.arn, Events: ["s3:ObjectCreated:*"], Filter }],
      },
    }),
  );
  return Object.assign(
    { TABLE_NAME: NAME, BUCKET_NAME: NAME, TOPIC_ARN: TopicArn, RECEIPTS_QUEUE_ARN: receipts },
    ...queues.map(({ urls }) => urls),
  );
}
