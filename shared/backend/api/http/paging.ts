import * as z from "zod";
import type { Services } from "../../services.ts";
import { type Position, type Query, queryPage } from "../../store/dynamodb/table.ts";
import { Problem } from "./problem.ts";
import { openValue, sealValue } from "./sealed.ts";

/** A page ends once it has passed this, which keeps an answer under Lambda's 6 MB. */
export const MOST_BYTES_A_PAGE = 2 ** 20;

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

/** A cursor is sealed with the list that it came from, so it cannot be read, altered or used on another. */
export const sealCursor = sealValue;

export async function openCursor<T>(services: Services, scope: unknown, page: PageQuery): Promise<T | undefined> {
  const cursor = page.cursor ?? page.next;
  if (cursor === undefined) return undefined;
  const position = await openValue<T>(services, scope, cursor);
  if (position !== undefined) return position;
  throw new Problem(400, "The cursor did not come from this list. Start again from the first page.");
}

/** One page of items that are all in memory. `orderOf` gives each a text of its own, and those are sorted. */
export async function sortPage<T>(
  services: Services,
  scope: unknown,
  items: readonly T[],
  { orderOf, descending, ...page }: PageQuery & { orderOf: (item: T) => string; descending?: boolean },
): Promise<List<T>> {
  const last = await openCursor<string>(services, scope, page);
  const follows = (one: string, other: string): boolean => (descending ? one < other : one > other);
  const left = items
    .map((item) => ({ item, order: orderOf(item) }))
    .filter(({ order }) => last === undefined || follows(order, last))
    .sort((one, other) => (follows(one.order, other.order) ? 1 : -1));
  let bytes = 0;
  const shown = left.slice(0, page.limit).filter(({ item }) => {
    const fits = bytes < MOST_BYTES_A_PAGE;
    bytes += JSON.stringify(item).length;
    return fits;
  });
  return {
    items: shown.map(({ item }) => item),
    next: left.length > shown.length ? await sealCursor(services, scope, shown[shown.length - 1].order) : null,
  };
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
