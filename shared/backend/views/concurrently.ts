/** Well under the AWS SDK's 50 connections, though each piece of work makes a few requests at once. */
const AT_ONCE = 12;

/** As `Promise.all` over `map`, for a whole team's patients: a few at a time. */
export async function mapConcurrently<T, Mapped>(
  items: readonly T[],
  map: (item: T) => Promise<Mapped>,
): Promise<Mapped[]> {
  const mapped: Mapped[] = [];
  for (let at = 0; at < items.length; at += AT_ONCE) {
    mapped.push(...(await Promise.all(items.slice(at, at + AT_ONCE).map((item) => map(item)))));
  }
  return mapped;
}
