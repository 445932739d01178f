import { createHmac, timingSafeEqual } from "node:crypto";
import * as z from "zod";
import type { Services } from "../../services.ts";
import { type Position, type Query, queryPage } from "../../store/dynamodb/table.ts";
import { getCursorSecret } from "../../store/items/secret.ts";
import { Problem } from "./problem.ts";

export const pageQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  /** The `next` of the page before. `next` is accepted as its name too. */
  cursor: z.string().optional(),
  next: z.string().optional(),
});

export type PageQuery = z.infer<typeof pageQuerySchema>;

export interface List<T> {
  items: T[];
  next: string | null;
}

export function listSchema<T>(item: z.ZodType<T>): z.ZodType<List<T>> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}

/** A cursor is signed together with the list that it came from, so it can be neither altered nor used on another. */
export async function sealCursor(services: Services, scope: unknown, position: unknown): Promise<string> {
  return sign(services, scope, Buffer.from(JSON.stringify(position)).toString("base64url"));
}

async function sign(services: Services, scope: unknown, payload: string): Promise<string> {
  const mac = createHmac("sha256", await getCursorSecret(services)).update(JSON.stringify([scope, payload]));
  return `${payload}.${mac.digest("base64url")}`;
}

export async function openCursor<T>(services: Services, scope: unknown, page: PageQuery): Promise<T | undefined> {
  const cursor = page.cursor ?? page.next;
  if (cursor === undefined) return undefined;
  const [payload] = cursor.split(".");
  const [given, expected] = [Buffer.from(cursor), Buffer.from(await sign(services, scope, payload))];
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
    throw new Problem(400, "The cursor did not come from this list. Start again from the first page.");
  }
  return JSON.parse(Buffer.from(payload, "base64url").toString());
}

/** One page of the queries' records, taken one query after another. */
export async function listPage<T>(services: Services, queries: readonly Query[], page: PageQuery): Promise<List<T>> {
  let [at, after] = (await openCursor<[number, Position?]>(services, queries, page)) ?? [0];
  const items: T[] = [];
  while (at < queries.length && items.length < page.limit) {
    const found = await queryPage<T>(services, {
      ...queries[at],
      after: after ?? undefined,
      limit: page.limit - items.length,
    });
    items.push(...found.items);
    after = found.next;
    // A query that stopped early has met DynamoDB's 1 MB, which also keeps the answer under Lambda's limit.
    if (after) break;
    at++;
  }
  return { items, next: at < queries.length ? await sealCursor(services, queries, [at, after]) : null };
}
