import type { Services } from "../../services.ts";
import { patientPartition } from "./keys.ts";
import { type Item, type Page, type Position, queryOnce } from "./table.ts";

/** One consistent page of a patient's items as they are stored, whatever their type and format. */
export async function readPartition(
  services: Services,
  patientId: string,
  { limit, after }: { limit: number; after?: Position },
): Promise<Page<Item<unknown>>> {
  const { items, next } = await queryOnce(services, { partition: patientPartition(patientId), limit, after });
  return { items: items as unknown as Item<unknown>[], next };
}
