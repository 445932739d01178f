import { ArnFormat, RemovalPolicy, Stack } from "aws-cdk-lib";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import type { Config } from "../config.ts";

/** What every construct of a stage starts from. */
export interface Foundation {
  config: Config;
  key: Key;
  /** For whatever holds data. */
  removalPolicy: RemovalPolicy;
}

/** The stage's one key, with a policy for the AWS services that write encrypted data on their own behalf. */
export class Encryption extends Construct {
  readonly foundation: Foundation;

  constructor(scope: Construct, id: string, config: Config) {
    super(scope, id);
    const stack = Stack.of(this);
    // A rollback must not try to delete a protected table or pool, or a bucket with logs in it: it would fail and stick.
    const removalPolicy = config.production ? RemovalPolicy.RETAIN : RemovalPolicy.DESTROY;
    const key = new Key(this, "Key", {
      description: `Steadybeat ${config.stage}`,
      enableKeyRotation: true,
      removalPolicy,
    });
    key.addToResourcePolicy(
      new PolicyStatement({
        sid: "UploadEventsAndAlarms",
        principals: [new ServicePrincipal("s3.amazonaws.com"), new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["kms:GenerateDataKey*", "kms:Decrypt"],
        resources: ["*"],
        conditions: { StringEquals: { "aws:SourceAccount": stack.account } },
      }),
    );
    key.addToResourcePolicy(
      new PolicyStatement({
        sid: "Receipts",
        principals: [new ServicePrincipal("sns.amazonaws.com")],
        actions: ["kms:GenerateDataKey*", "kms:Decrypt"],
        resources: ["*"],
        conditions: { StringEqualsIfExists: { "aws:SourceAccount": stack.account } },
      }),
    );
    const logGroups = stack.formatArn({
      service: "logs",
      resource: "log-group",
      resourceName: "*",
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
    key.addToResourcePolicy(
      new PolicyStatement({
        sid: "Logs",
        principals: [new ServicePrincipal(`logs.${stack.region}.amazonaws.com`)],
        actions: ["kms:Encrypt", "kms:Decrypt", "kms:ReEncrypt*", "kms:GenerateDataKey*", "kms:DescribeKey"],
        resources: ["*"],
        conditions: { ArnLike: { "kms:EncryptionContext:aws:logs:arn": logGroups } },
      }),
    );
    this.foundation = { config, key, removalPolicy };
  }
}

export function createLogGroup(scope: Construct, { config, key, removalPolicy }: Foundation): LogGroup {
  return new LogGroup(scope, "Logs", { encryptionKey: key, retention: config.logRetentionDays, removalPolicy });
}
