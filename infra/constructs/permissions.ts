import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { Key } from "aws-cdk-lib/aws-kms";
import { patientUploadPrefix } from "../../shared/backend/store/s3/uploads.ts";
import { type FunctionName, PROBE, QUEUE_NAMES, UPLOAD_PREFIX } from "../../shared/backend/wiring.ts";
import type { Email } from "./email.ts";
import type { Messaging } from "./messaging.ts";
import type { Storage } from "./storage.ts";

const RECONCILE = ["ListSubscriptionsByTopic", "GetSubscriptionAttributes", "SetSubscriptionAttributes"];
const CONSUME = ["ReceiveMessage", "DeleteMessage", "GetQueueAttributes"];

function allow(service: string, actions: readonly string[], ...resources: string[]): PolicyStatement {
  return new PolicyStatement({ actions: actions.map((action) => `${service}:${action}`), resources });
}

/** All that each function may do, beside writing its own log. A test compares this with the calls that they make. */
export function permissionsOf(
  { tableInUse: table, bucket }: Storage,
  { queues, topic }: Messaging,
  key: Key,
  email?: Email,
  textPatients?: boolean,
): Record<FunctionName, PolicyStatement[]> {
  const items = (...actions: string[]): PolicyStatement => allow("dynamodb", actions, table.tableArn);
  const index = (name: string): PolicyStatement => allow("dynamodb", ["Query"], `${table.tableArn}/index/${name}`);
  const objects = (...actions: string[]): PolicyStatement =>
    allow("s3", actions, bucket.arnForObjects(`${UPLOAD_PREFIX}*`));
  // Without ListBucket, S3 answers a missing object with 403 in place of 404.
  const listing = (...actions: string[]): PolicyStatement => allow("s3", ["ListBucket", ...actions], bucket.bucketArn);
  const useKey = (): PolicyStatement => allow("kms", ["Decrypt", "GenerateDataKey"], key.keyArn);
  const [uploads, reprocess, readings, timers, notices, receipts] = QUEUE_NAMES.map(
    (name) => queues[name].queue.queueArn,
  );
  return {
    page: [],
    api: [
      items("GetItem", "BatchGetItem", "PutItem", "UpdateItem", "DeleteItem", "Query", "BatchWriteItem"),
      index("list"),
      index("changes"),
      objects("PutObject", "GetObject", "GetObjectVersion", "DeleteObject", "DeleteObjectVersion"),
      listing("ListBucketVersions"),
      allow("sqs", ["SendMessage"], uploads, reprocess, readings, timers, notices, receipts),
      allow(
        "sqs",
        ["StartMessageMoveTask", ...CONSUME],
        ...QUEUE_NAMES.map((name) => queues[name].deadLetters.queueArn),
      ),
      allow("sns", ["Subscribe", "ConfirmSubscription", "Unsubscribe", "Publish", ...RECONCILE], topic.topicArn),
      useKey(),
    ],
    analyze: [
      items("GetItem", "PutItem", "Query"),
      objects("GetObject"),
      listing(),
      allow("sqs", CONSUME, uploads, reprocess),
      allow("sqs", ["ChangeMessageVisibility"], uploads),
      allow("sqs", ["SendMessage"], readings),
      useKey(),
    ],
    triage: [
      items("GetItem", "PutItem", "Query", "BatchWriteItem"),
      index("list"),
      allow("sqs", [...CONSUME, "ChangeMessageVisibility"], readings, timers),
      allow("sqs", ["SendMessage"], notices),
      allow("sns", ["Publish"], topic.topicArn),
      useKey(),
    ],
    notify: [
      items("GetItem", "BatchGetItem", "PutItem", "Query", "BatchWriteItem"),
      allow("sqs", CONSUME, notices, receipts),
      allow("sqs", ["SendMessage", "ChangeMessageVisibility"], notices),
      allow("sns", ["Publish"], topic.topicArn),
      ...(email ? [email.sending] : []),
      useKey(),
    ],
    probe: [
      items("GetItem", "PutItem", "Query", "BatchWriteItem"),
      allow("s3", ["PutObject"], bucket.arnForObjects(`${patientUploadPrefix(PROBE.patientId)}*`)),
      useKey(),
    ],
    sweep: [
      items("GetItem", "PutItem", "UpdateItem", "DeleteItem", "Query", "BatchWriteItem"),
      index("due"),
      index("list"),
      objects("GetObject", "DeleteObject", "DeleteObjectVersion"),
      listing("ListBucketVersions"),
      allow("sqs", ["SendMessage"], uploads, readings, timers, notices),
      allow("sns", ["Unsubscribe", ...RECONCILE], topic.topicArn),
      ...(email ? [email.sending] : []),
      // A phone number has no ARN, so this is all that is not a topic or an app.
      ...(textPatients ? [new PolicyStatement({ actions: ["sns:Publish"], notResources: ["arn:*:sns:*:*:*"] })] : []),
      useKey(),
    ],
  };
}
