import type { Services } from "../../services.ts";
import type { Key } from "../dynamodb/keys.ts";
import { getRecord, putRecord } from "../dynamodb/table.ts";

/** An access token carries no name, and no function may ask Cognito. So each person's name is noted here. */
const nameKey = (staffId: string): Key => ({ pk: `STAFF#${staffId}`, sk: "NAME" });

export function putStaffName(services: Services, staffId: string, name: string): Promise<void> {
  return putRecord(services, nameKey(staffId), name);
}

export function getStaffName(services: Services, staffId: string): Promise<string | undefined> {
  return getRecord<string>(services, nameKey(staffId));
}

/** Adds `byName` to whatever has a `by`. Someone who has given no name goes by their id. */
export async function withStaffNames<T extends { by?: string }>(
  services: Services,
  actions: readonly T[],
): Promise<(T & { byName?: string })[]> {
  const ids = [...new Set(actions.flatMap(({ by }) => by ?? []))];
  const names = await Promise.all(ids.map(async (id) => (await getStaffName(services, id)) ?? id));
  return actions.map((action) => (action.by ? { ...action, byName: names[ids.indexOf(action.by)] } : action));
}
