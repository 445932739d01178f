import { GetCommand, UpdateCommand } from "@aws-sdk/lib-dynamodb";
import { type Services, secondsFromNow } from "../../services.ts";
import type { Key } from "./keys.ts";
import { isLostRace } from "./table.ts";

/**
 * Moves an overdue item on in the `due` index alone, by a pause that depends on how often this was done before.
 * Its record and version stay as they are, so its owner's next write neither fails nor keeps the pause.
 */
export async function postponeDueItem(
  services: Services,
  key: Key,
  pauseSeconds: (postponements: number) => number,
): Promise<void> {
  const item = { TableName: services.settings.TABLE_NAME, Key: key };
  const ProjectionExpression = "version, dueAt, postponements";
  const { Item } = await services.dynamo.send(new GetCommand({ ...item, ProjectionExpression, ConsistentRead: true }));
  if (!Item?.dueAt || Item.dueAt > services.now().toISOString()) return;
  const later = secondsFromNow(services, pauseSeconds(Item.postponements ?? 0)).toISOString();
  try {
    await services.dynamo.send(
      new UpdateCommand({
        ...item,
        UpdateExpression: "SET dueAt = :later ADD postponements :one",
        ConditionExpression: "version = :version",
        ExpressionAttributeValues: { ":later": later, ":one": 1, ":version": Item.version },
      }),
    );
  } catch (error) {
    if (!isLostRace(error)) throw error;
  }
}
