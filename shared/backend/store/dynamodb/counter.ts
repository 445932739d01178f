import { UpdateCommand } from "@aws-sdk/lib-dynamodb";
import type { Services } from "../../services.ts";
import { expiryAttribute, type Key } from "./keys.ts";
import { ITEM_FORMAT } from "./table.ts";

/** Adds one atomically, and gives the new count. */
export async function addToCounter({ dynamo, settings }: Services, key: Key, expiry: Date): Promise<number> {
  const { Attributes } = await dynamo.send(
    new UpdateCommand({
      TableName: settings.TABLE_NAME,
      Key: key,
      UpdateExpression: "SET #format = :format, expiresAt = :expiresAt ADD tally :one",
      ExpressionAttributeNames: { "#format": "format" },
      ExpressionAttributeValues: { ":format": ITEM_FORMAT, ":expiresAt": expiryAttribute(expiry).expiresAt, ":one": 1 },
      ReturnValues: "UPDATED_NEW",
    }),
  );
  return Attributes?.tally;
}
