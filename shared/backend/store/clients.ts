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

/** Clients for AWS, configured by the environment, or for the local engines where their endpoints are given. */
export function createClients(local?: LocalEndpoints): Clients {
  // The SDK waits for ever by default. A stalled connection must fail while there is time to try again.
  const requestHandler = { connectionTimeout: 5000, socketTimeout: 20_000 };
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
