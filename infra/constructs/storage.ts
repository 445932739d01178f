import { Duration, Stack } from "aws-cdk-lib";
import {
  type Attribute,
  AttributeType,
  BillingMode,
  type ITable,
  ProjectionType,
  Table,
  TableEncryption,
} from "aws-cdk-lib/aws-dynamodb";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  type CfnBucket,
  type LifecycleRule,
  ObjectOwnership,
} from "aws-cdk-lib/aws-s3";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { patientUploadPrefix } from "../../shared/backend/store/s3/uploads.ts";
import { PROBE, TABLE, UPLOAD_PREFIX } from "../../shared/backend/wiring.ts";
import { acknowledge } from "./acknowledge.ts";
import type { Foundation } from "./encryption.ts";

function keysOf(index: { partitionKey: string; sortKey: string }): { partitionKey: Attribute; sortKey: Attribute } {
  return {
    partitionKey: { name: index.partitionKey, type: AttributeType.STRING },
    sortKey: { name: index.sortKey, type: AttributeType.STRING },
  };
}

/** In a versioned bucket, expiry leaves an old version, which must go too. S3 then clears the delete marker itself. */
function expireObjects(prefix: string, days: number): LifecycleRule {
  return { prefix, expiration: Duration.days(days), noncurrentVersionExpiration: Duration.days(1) };
}

/** The table, and the bucket whose new objects are announced on the uploads queue. */
export class Storage extends Construct {
  readonly table: Table;
  /** The table that the functions use: a restored one, or else the stack's own. */
  readonly tableInUse: ITable;
  readonly bucket: Bucket;

  constructor(scope: Construct, id: string, foundation: Foundation, uploads: Queue) {
    super(scope, id);
    this.table = this.createTable(foundation);
    const { restoredTableName } = foundation.config;
    this.tableInUse = restoredTableName ? Table.fromTableName(this, "Restored", restoredTableName) : this.table;
    this.bucket = this.createBucket(foundation);
    this.announceUploads(uploads);
  }

  private createTable({ config, key, removalPolicy }: Foundation): Table {
    const table = new Table(this, "Table", {
      ...keysOf(TABLE),
      timeToLiveAttribute: TABLE.expiryKey,
      billingMode: BillingMode.PAY_PER_REQUEST,
      encryption: TableEncryption.CUSTOMER_MANAGED,
      encryptionKey: key,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      deletionProtection: config.production,
      removalPolicy,
    });
    for (const [indexName, index] of Object.entries(TABLE.indexes)) {
      table.addGlobalSecondaryIndex({ indexName, ...keysOf(index), projectionType: ProjectionType[index.projection] });
    }
    acknowledge(table, {
      "HIPAA.Security-DynamoDBInBackupPlan":
        "Point-in-time recovery covers 35 days. Longer-lived backups would keep erased patients, so they are the operator's choice.",
    });
    return table;
  }

  private createBucket({ config, key, removalPolicy }: Foundation): Bucket {
    const common = {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
      enforceSSL: true,
      minimumTLSVersion: 1.2,
      versioned: true,
      removalPolicy,
    };
    // Without this, CDK grants log delivery with an ACL, which these buckets refuse.
    const logged = new Construct(this, "Uploads");
    logged.node.setContext("@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy", true);
    const accessLogs = new Bucket(logged, "AccessLogs", {
      ...common,
      encryption: BucketEncryption.S3_MANAGED,
      lifecycleRules: [
        { expiration: Duration.days(config.logRetentionDays), noncurrentVersionExpiration: Duration.days(1) },
      ],
    });
    const bucket = new Bucket(logged, "Bucket", {
      ...common,
      encryption: BucketEncryption.KMS,
      encryptionKey: key,
      bucketKeyEnabled: true,
      serverAccessLogsBucket: accessLogs,
      lifecycleRules: [
        expireObjects(patientUploadPrefix(PROBE.patientId), 1),
        ...(config.uploadRetentionDays ? [expireObjects(UPLOAD_PREFIX, config.uploadRetentionDays)] : []),
      ],
    });
    acknowledge(accessLogs, {
      "HIPAA.Security-S3DefaultEncryptionKMS":
        "S3 delivers access logs only to a bucket with S3-managed keys. They hold ids, not readings.",
    });
    acknowledge(logged, {
      "HIPAA.Security-S3BucketReplicationEnabled":
        "A stage stays in one region, and erasing a patient must reach every copy. Versioning guards against overwrites.",
    });
    return bucket;
  }

  /** Set on the bucket itself: `addEventNotification` would add a custom resource that may configure any bucket. */
  private announceUploads(uploads: Queue): void {
    const { policyDependable } = uploads.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("s3.amazonaws.com")],
        actions: ["sqs:SendMessage"],
        resources: [uploads.queueArn],
        // Naming the bucket here would be circular: S3 tests this policy while it creates the bucket.
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      }),
    );
    const resource = this.bucket.node.defaultChild as CfnBucket;
    if (policyDependable) resource.node.addDependency(policyDependable);
    const filter = { s3Key: { rules: [{ name: "prefix", value: UPLOAD_PREFIX }] } };
    resource.notificationConfiguration = {
      queueConfigurations: [{ event: "s3:ObjectCreated:*", queue: uploads.queueArn, filter }],
    };
  }
}
