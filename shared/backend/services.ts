import type { Logger } from "@aws-lambda-powertools/logger";
import type { S3Client } from "@aws-sdk/client-s3";
import type { SESv2Client } from "@aws-sdk/client-sesv2";
import type { SNSClient } from "@aws-sdk/client-sns";
import type { SQSClient } from "@aws-sdk/client-sqs";
import type { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import type { JWTVerifyGetKey } from "jose";
import type { Settings } from "./settings.ts";

/** Everything outside a handler that it may touch. Lambda and the local runner each build one. */
export interface Services {
  settings: Settings;
  dynamo: DynamoDBDocumentClient;
  s3: S3Client;
  sqs: SQSClient;
  sns: SNSClient;
  /** Only `notify` and `sweep` have one, which keeps it out of the other bundles. */
  ses?: SESv2Client;
  /** Only the local backend has one. It takes what would go straight to a patient's phone or email address. */
  mailbox?: {
    receive(message: {
      address: string;
      subject: string;
      text: string;
      attributes: Record<string, string>;
    }): Promise<void>;
  };
  /** The public keys that staff tokens must be signed with. */
  staffKeys: JWTVerifyGetKey;
  /** For ids and codes only: never a name or a reading. */
  logger: Logger;
  now(): Date;
}

export function secondsFromNow(services: Services, seconds: number): Date {
  return new Date(services.now().getTime() + 1000 * seconds);
}
