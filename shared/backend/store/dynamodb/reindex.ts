import { UpdateCommand } from "@aws-sdk/lib-dynamodb";
import type { Services } from "../../services.ts";
import { type IndexAttributes, type Item, isLostRace } from "./table.ts";

/** Well under the AWS SDK's 50 connections. */
const AT_ONCE = 25;

async function reindexItem(services: Services, item: Item<unknown>, attributes: IndexAttributes): Promise<void> {
  const entries = Object.entries(attributes);
  try {
    await services.dynamo.send(
      new UpdateCommand({
        TableName: services.settings.TABLE_NAME,
        Key: { pk: item.pk, sk: item.sk },
        UpdateExpression: `SET ${entries.map(([name]) => `${name} = :${name}`).join(", ")}`,
        ConditionExpression: "version = :version",
        ExpressionAttributeValues: Object.fromEntries(
          [...entries, ["version", item.version]].map(([name, value]) => [`:${name}`, value]),
        ),
      }),
    );
  } catch (error) {
    if (!isLostRace(error)) throw error;
  }
}

/**
 * Gives items of an earlier release their place in an index. Their records and versions stay as they are. One that has
 * been written or deleted since it was read is left alone, since every write sets its own attributes.
 */
export async function reindexItems<T>(
  services: Services,
  items: readonly Item<T>[],
  indexesOf: (record: T) => IndexAttributes,
): Promise<void> {
  for (let at = 0; at < items.length; at += AT_ONCE)
    await Promise.all(items.slice(at, at + AT_ONCE).map((item) => reindexItem(services, item, indexesOf(item.data))));
}
