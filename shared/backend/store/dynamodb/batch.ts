import { setTimeout as sleep } from "node:timers/promises";
import { BatchWriteCommand, type BatchWriteCommandInput } from "@aws-sdk/lib-dynamodb";
import type { Services } from "../../services.ts";
import type { Key } from "./keys.ts";
import { type IndexAttributes, ITEM_FORMAT } from "./table.ts";

/** DynamoDB's limit on one batch. */
const BATCH_ITEMS = 25;
const RETRY_DELAYS_MS = [20, 50, 100, 200, 400, 800];

type Writes = NonNullable<BatchWriteCommandInput["RequestItems"]>[string];

/** A throttled batch succeeds in part, and hands back the rest. */
async function writeBatch({ dynamo, settings }: Services, batch: Writes): Promise<void> {
  let left = batch;
  for (let attempt = 0; ; attempt++) {
    const answer = await dynamo.send(new BatchWriteCommand({ RequestItems: { [settings.TABLE_NAME]: left } }));
    left = answer.UnprocessedItems?.[settings.TABLE_NAME] ?? [];
    if (left.length === 0) return;
    if (attempt === RETRY_DELAYS_MS.length) throw new Error(`DynamoDB left ${left.length} writes unprocessed`);
    await sleep(RETRY_DELAYS_MS[attempt]);
  }
}

async function writeAll(services: Services, writes: Writes): Promise<void> {
  for (let at = 0; at < writes.length; at += BATCH_ITEMS)
    await writeBatch(services, writes.slice(at, at + BATCH_ITEMS));
}

/** As `putRecord`, for many. It is not atomic: if it throws, some may be written. */
export function putRecords<T>(services: Services, records: (Key & IndexAttributes & { data: T })[]): Promise<void> {
  return writeAll(
    services,
    records.map((record) => ({ PutRequest: { Item: { ...record, format: ITEM_FORMAT, version: 1 } } })),
  );
}

export function deleteRecords(services: Services, keys: readonly Key[]): Promise<void> {
  return writeAll(
    services,
    keys.map(({ pk, sk }) => ({ DeleteRequest: { Key: { pk, sk } } })),
  );
}
