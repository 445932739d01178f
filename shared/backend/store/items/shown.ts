import { HOUR_MS } from "../../../core/time/local-time.ts";
import type { Services } from "../../services.ts";
import { expiryAttribute, type Key } from "../dynamodb/keys.ts";
import { getRecord, putRecord } from "../dynamodb/table.ts";
import { sha256Hex } from "../ids.ts";

/** What the audit trail has lately recorded as shown to one person on one route, as digests. */
export interface Shown {
  until: string;
  digests: string[];
}

/** Keeps the item far below DynamoDB's 400 KB. What is dropped is recorded again if it is shown again. */
const MOST_DIGESTS = 5000;

export const digestOf = (shown: unknown): string => sha256Hex(JSON.stringify(shown)).slice(0, 16);

const shownKey = (actor: string, route: string): Key => ({ pk: `SHOWN#${actor}`, sk: route });

export function nothingShown(services: Services): Shown {
  return { until: new Date(services.now().getTime() + HOUR_MS).toISOString(), digests: [] };
}

export async function getShown(services: Services, actor: string, route: string): Promise<Shown> {
  const shown = await getRecord<Shown>(services, shownKey(actor, route));
  return shown && shown.until > services.now().toISOString() ? shown : nothingShown(services);
}

export function putShown(services: Services, actor: string, route: string, { until, digests }: Shown): Promise<void> {
  const shown = { until, digests: digests.slice(-MOST_DIGESTS) };
  return putRecord(services, shownKey(actor, route), shown, expiryAttribute(new Date(until)));
}
