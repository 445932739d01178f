import { readFileSync } from "node:fs";
import { PutCommand } from "@aws-sdk/lib-dynamodb";

/** A frozen sample of what a release stored. Binary attributes are written as `{base64}`. */
export function loadFrozenItems(url) {
  return JSON.parse(readFileSync(url, "utf8"), (_, value) =>
    value?.base64 ? Buffer.from(value.base64, "base64") : value,
  );
}

export async function putFrozenItems({ services }, items) {
  for (const Item of items)
    await services.dynamo.send(new PutCommand({ TableName: services.settings.TABLE_NAME, Item }));
}
