import { DeleteCommand, GetCommand, PutCommand, QueryCommand } from "@aws-sdk/lib-dynamodb";
import { clamp } from "../../../core/signal/statistics.ts";
import type { Services } from "../../services.ts";
import { TABLE } from "../../wiring.ts";
import type { Key } from "./keys.ts";

/** The format of every stored item. Raising it needs a tested migration in `openItem`. */
export const ITEM_FORMAT = 1;

const MOST_UPDATE_ATTEMPTS = 25;

/** DynamoDB refuses a whole item for one number beyond about 1e126, or nearer to zero than 1e-130. */
const LARGEST_NUMBER = 1e100;

/** An item is its keys, its format, a version for conditional writes, and the record itself under `data`. */
export interface Item<T> extends Key {
  format: number;
  version: number;
  data: T;
}

export interface IndexAttributes {
  listKey?: string;
  listOrder?: string;
  changeOrder?: string;
  dueShard?: string;
  dueAt?: string;
  expiresAt?: number;
}

/** A copy with every number inside DynamoDB's range, which JSON's exceeds. For what comes from a device's file. */
export function withStorableNumbers<T extends object>(record: T): T {
  const limit = (value: number): number =>
    Math.abs(value) < 1 / LARGEST_NUMBER ? 0 : clamp(value, -LARGEST_NUMBER, LARGEST_NUMBER);
  return JSON.parse(JSON.stringify(record, (_key, value) => (typeof value === "number" ? limit(value) : value)));
}

export function openItem<T>(stored: Record<string, unknown>): Item<T> {
  if (stored.format !== ITEM_FORMAT) {
    throw new Error(`Item ${stored.sk} has format ${stored.format}; this version of Steadybeat reads ${ITEM_FORMAT}`);
  }
  return stored as unknown as Item<T>;
}

async function getItem<T>({ dynamo, settings }: Services, key: Key): Promise<Item<T> | undefined> {
  const { Item } = await dynamo.send(
    new GetCommand({ TableName: settings.TABLE_NAME, Key: key, ConsistentRead: true }),
  );
  return Item && openItem<T>(Item);
}

/** A strongly consistent read. */
export async function getRecord<T>(services: Services, key: Key): Promise<T | undefined> {
  return (await getItem<T>(services, key))?.data;
}

/** Writes whatever is there. For items whose key fixes their content, or that have one writer. */
export async function putRecord<T>(
  services: Services,
  key: Key,
  data: T,
  indexes: IndexAttributes = {},
): Promise<void> {
  const Item = { ...key, ...indexes, format: ITEM_FORMAT, version: 1, data };
  await services.dynamo.send(new PutCommand({ TableName: services.settings.TABLE_NAME, Item }));
}

export async function deleteRecord({ dynamo, settings }: Services, key: Key): Promise<void> {
  await dynamo.send(new DeleteCommand({ TableName: settings.TABLE_NAME, Key: key }));
}

export function isLostRace(error: unknown): boolean {
  return error instanceof Error && error.name === "ConditionalCheckFailedException";
}

/**
 * Reads a record, changes it, and writes it on the condition that nobody else has meanwhile; else starts again.
 * `change` gets undefined for an absent record, and returns undefined to leave things as they are. It may run
 * more than once, and on its own earlier result when a write's answer was lost, so it must be idempotent.
 * Gives the record as it then stands.
 */
export async function updateRecord<T>(
  services: Services,
  key: Key,
  change: (current: T | undefined) => T | undefined | Promise<T | undefined>,
  indexesOf: (record: T) => IndexAttributes = () => ({}),
): Promise<T | undefined> {
  for (let attempt = 1; ; attempt++) {
    const current = await getItem<T>(services, key);
    const data = await change(current?.data);
    if (data === undefined) return current?.data;
    try {
      await services.dynamo.send(
        new PutCommand({
          TableName: services.settings.TABLE_NAME,
          Item: { ...key, ...indexesOf(data), format: ITEM_FORMAT, version: (current?.version ?? 0) + 1, data },
          ...(current
            ? { ConditionExpression: "version = :version", ExpressionAttributeValues: { ":version": current.version } }
            : { ConditionExpression: "attribute_not_exists(pk)" }),
        }),
      );
      return data;
    } catch (error) {
      if (!isLostRace(error) || attempt === MOST_UPDATE_ATTEMPTS) throw error;
    }
  }
}

/** Where a query stopped: DynamoDB's last evaluated key. */
export type Position = Record<string, string>;

export interface Query {
  /** The table itself, read consistently, if absent. */
  index?: keyof typeof TABLE.indexes;
  partition: string;
  /** Either a prefix of the sort key, or its inclusive bounds. */
  prefix?: string;
  between?: readonly [string, string];
  descending?: boolean;
  limit?: number;
  after?: Position;
}

export interface Page<T> {
  items: T[];
  next?: Position;
}

/** One request's items as they are stored, whatever their format. */
export async function queryOnce(services: Services, query: Query): Promise<Page<Record<string, unknown>>> {
  const { partitionKey, sortKey } = query.index ? TABLE.indexes[query.index] : TABLE;
  const [range, values] = query.between
    ? [` AND ${sortKey} BETWEEN :from AND :to`, { ":from": query.between[0], ":to": query.between[1] }]
    : query.prefix
      ? [` AND begins_with(${sortKey}, :prefix)`, { ":prefix": query.prefix }]
      : ["", {}];
  const { Items = [], LastEvaluatedKey } = await services.dynamo.send(
    new QueryCommand({
      TableName: services.settings.TABLE_NAME,
      IndexName: query.index,
      ConsistentRead: !query.index,
      KeyConditionExpression: `${partitionKey} = :partition${range}`,
      ExpressionAttributeValues: { ":partition": query.partition, ...values },
      ScanIndexForward: !query.descending,
      Limit: query.limit,
      ExclusiveStartKey: query.after,
    }),
  );
  return { items: Items, next: LastEvaluatedKey };
}

/** One request: at most `limit` records and 1 MB. A page may be short, or empty, and still have a `next`. */
export async function queryPage<T>(services: Services, query: Query): Promise<Page<T>> {
  const { items, next } = await queryOnce(services, query);
  return { items: items.map((item) => openItem<T>(item).data), next };
}

async function* queryStored(services: Services, query: Query): AsyncGenerator<Record<string, unknown>> {
  let { after, limit } = query;
  do {
    const page = await queryOnce(services, { ...query, after, limit });
    yield* page.items;
    after = page.next;
    limit &&= limit - page.items.length;
  } while (after && limit !== 0);
}

/** Every matching item across pages, up to `limit` in all. */
export async function* queryItems<T>(services: Services, query: Query): AsyncGenerator<Item<T>> {
  for await (const stored of queryStored(services, query)) yield openItem<T>(stored);
}

export async function queryAll<T>(services: Services, query: Query): Promise<T[]> {
  const records: T[] = [];
  for await (const item of queryItems<T>(services, query)) records.push(item.data);
  return records;
}

/** The keys of one shard's items that are due by the given time, longest waiting first. */
export async function* queryDue(services: Services, shard: string, by: Date): AsyncGenerator<Key> {
  const query: Query = { index: "due", partition: shard, between: ["0", by.toISOString()] };
  for await (const { pk, sk } of queryStored(services, query)) yield { pk: String(pk), sk: String(sk) };
}
