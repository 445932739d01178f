import * as z from "zod";
import type { Services } from "../../services.ts";
import { putRecords } from "../dynamodb/batch.ts";
import { type Query, queryPage } from "../dynamodb/table.ts";
import { sha256Hex } from "../ids.ts";

/** Ids only, so that an entry can outlive its patient's erasure. */
export const auditEntrySchema = z.object({
  requestId: z.string(),
  time: z.string(),
  actor: z.string().describe("A staff token's subject, or a device's id"),
  roles: z.array(z.string()),
  action: z.enum(["read", "change"]),
  route: z.string().describe("The method and the path's pattern"),
  outcome: z
    .enum(["started", "done", "refused", "failed"])
    .describe("A change that stays `started`, or has `failed`, may have been made in part or in whole"),
  status: z.number().optional(),
  patientIds: z.array(z.string()),
  resourceId: z.string().optional().describe("The recording, alert or device in the path"),
  team: z.string().optional().describe("The team in the path"),
});

export type AuditEntry = z.infer<typeof auditEntrySchema>;

/** The list by time is spread over these, so that no one key takes every request's write. */
const TIME_SHARDS = [..."0123456789abcdef"];

const orderOf = ({ time, requestId }: AuditEntry): string => `${time}#${requestId}`;
const byPatient = (id: string): string => `AUDIT-PATIENT#${id}`;
const byActor = (id: string): string => `AUDIT-ACTOR#${id}`;
const byTime = (shard: string): string => `AUDIT-TIME#${shard}`;

/**
 * Files an entry under its actor, its time and each of its patients, all outside the patients' own partitions.
 * Writing it again replaces it, which is how a change gets its outcome.
 */
export function putAuditEntry(services: Services, entry: AuditEntry): Promise<void> {
  const sk = orderOf(entry);
  return putRecords(services, [
    { pk: byActor(entry.actor), sk, listKey: byTime(sha256Hex(entry.requestId)[0]), listOrder: sk, data: entry },
    ...entry.patientIds.map((id) => ({ pk: byPatient(id), sk, data: { ...entry, patientIds: [id] } })),
  ]);
}

export interface AuditSearch {
  patient?: string;
  actor?: string;
  /** UTC times, both inclusive. */
  from?: string;
  to?: string;
}

function sourcesOf({ patient, actor }: AuditSearch): Query[] {
  if (patient) return [{ partition: byPatient(patient) }];
  if (actor) return [{ partition: byActor(actor) }];
  return TIME_SHARDS.map((shard) => ({ index: "list", partition: byTime(shard) }));
}

/** An entry can name a thousand patients, so a page is bounded by these as well as by its `limit`. */
const MOST_PATIENT_IDS_A_PAGE = 40_000;

/** One page of entries, newest first. `before` is the `next` of the page before. */
export async function searchAudit(
  services: Services,
  search: AuditSearch,
  { limit, before }: { limit: number; before?: string },
): Promise<{ entries: AuditEntry[]; next?: string }> {
  const between = [search.from ?? "0", before ?? `${search.to ?? "9"}~`] as const;
  const pages = await Promise.all(
    sourcesOf(search).map((source) =>
      // One more than the limit, because the bound is inclusive and brings back the last entry shown.
      queryPage<AuditEntry>(services, { ...source, between, descending: true, limit: limit + 1 }),
    ),
  );
  // Below the point where any source stopped short, that source may hold entries not yet read.
  const floor = pages
    .flatMap(({ next }) => (next ? [next.sk] : []))
    .sort()
    .at(-1);
  const merged = pages
    .flatMap(({ items }) => items)
    .filter((entry) => orderOf(entry) !== before && orderOf(entry) >= (floor ?? ""))
    .sort((a, b) => (orderOf(a) < orderOf(b) ? 1 : -1));
  let patientIds = 0;
  const taken = merged.slice(0, limit).filter((entry) => {
    patientIds += entry.patientIds.length;
    return patientIds <= MOST_PATIENT_IDS_A_PAGE;
  });
  return {
    entries: taken.filter(({ actor }) => !search.actor || actor === search.actor),
    next: taken.length < merged.length ? orderOf(taken[taken.length - 1]) : floor,
  };
}
