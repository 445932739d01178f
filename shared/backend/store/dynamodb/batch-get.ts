import { BatchGetCommand } from "@aws-sdk/lib-dynamodb";
import type { Services } from "../../services.ts";
import type { Key } from "./keys.ts";
import { getRecord, openItem } from "./table.ts";

/** DynamoDB's limit on one batch. */
const BATCH_KEYS = 100;

async function getBatch<T>(services: Services, Keys: Key[]): Promise<T[]> {
  const table = services.settings.TABLE_NAME;
  const { Responses, UnprocessedKeys } = await services.dynamo.send(
    new BatchGetCommand({ RequestItems: { [table]: { Keys, ConsistentRead: true } } }),
  );
  // A throttled batch hands back some of its keys. Single reads of those have the client's own backoff.
  const left = (UnprocessedKeys?.[table]?.Keys ?? []) as Key[];
  const late = await Promise.all(left.map((key) => getRecord<T>(services, key)));
  return [
    ...(Responses?.[table] ?? []).map((item) => openItem<T>(item).data),
    ...late.filter((one) => one !== undefined),
  ];
}

/** As `getRecord`, for many distinct keys. Gives the records that exist, in no order. */
export async function getRecords<T>(services: Services, keys: readonly Key[]): Promise<T[]> {
  const records: T[] = [];
  for (let at = 0; at < keys.length; at += BATCH_KEYS)
    records.push(...(await getBatch<T>(services, keys.slice(at, at + BATCH_KEYS))));
  return records;
}
