import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SNSClient } from "@aws-sdk/client-sns";
import { SQSClient } from "@aws-sdk/client-sqs";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import type { Services } from "../services.ts";

export type Clients = Pick<Services, "dynamo" | "s3" | "sqs" | "sns">;

export interface LocalEndpoints {
  dynamo: string;
  /** S3, SQS and SNS. */
  messaging: string;
}

const LOCAL_IDENTITY = { region: "us-east-1", credentials: { accessKeyId: "local", secretAccessKey: "local" } };

/**
 * The SDK waits for ever by default. These let all three of its attempts fail within a third of the shortest
 * function's time. `socketTimeout` bounds a silence, not a transfer, so a large download is not cut short.
 */
export const AWS_TIMEOUTS = { connectionTimeout: 1500, socketTimeout: 3000 };

/** The local engines share a thread with the analyses, and may be silent for as long as one takes. */
const LOCAL_TIMEOUTS = { connectionTimeout: 20_000, socketTimeout: 20_000 };

/** Clients for AWS, configured by the environment, or for the local engines where their endpoints are given. */
export function createClients(local?: LocalEndpoints, requestHandler = local ? LOCAL_TIMEOUTS : AWS_TIMEOUTS): Clients {
  const at = (engine: keyof LocalEndpoints): object => ({
    requestHandler,
    ...(local && { ...LOCAL_IDENTITY, endpoint: local[engine] }),
  });
  return {
    dynamo: DynamoDBDocumentClient.from(new DynamoDBClient(at("dynamo")), {
      marshallOptions: { removeUndefinedValues: true, allowImpreciseNumbers: true },
      unmarshallOptions: { wrapNumbers: Number },
    }),
    s3: new S3Client({
      ...at("messaging"),
      forcePathStyle: Boolean(local),
      requestChecksumCalculation: "WHEN_REQUIRED",
    }),
    sqs: new SQSClient({ ...at("messaging"), useQueueUrlAsEndpoint: false }),
    sns: new SNSClient(at("messaging")),
  };
}
