import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Services } from "../../services.ts";
import { type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, putRecord, type Query, updateRecord } from "../dynamodb/table.ts";

/** A patient's row of the worklist. It is a materialised view: all of it can be worked out again from other items. */
export interface PackedRow {
  patientId: string;
  team: string;
  /** Its place in the team's list. A row without one is not listed. */
  order?: string;
  /** The recordings whose latest revision the index did not show when the row was made. */
  unindexed?: string[];
  /** Rises with each write. */
  revision: number;
  /** Deflated, as DynamoDB charges for each kilobyte written and this is written for each reading. */
  deflatedJson: Uint8Array;
}

const rowKey = (patientId: string): Key => patientKey(patientId, "WORKLIST");

/** A team's rows in order. Just after a patient has moved, theirs may still be among them. */
export function worklistQuery(team: string): Query {
  return { index: "list", partition: `WORKLIST#${team}` };
}

export function unpackRow<Row>({ deflatedJson }: PackedRow): Row {
  return JSON.parse(inflateRawSync(deflatedJson).toString());
}

export function getPackedRow(services: Services, patientId: string): Promise<PackedRow | undefined> {
  return getRecord<PackedRow>(services, rowKey(patientId));
}

/** Stores a row unless it says nothing new. Gives false, and stores nothing, if another has been written since `read`. */
export async function replaceRow(
  services: Services,
  read: PackedRow | undefined,
  row: Pick<PackedRow, "patientId" | "team" | "order" | "unindexed">,
): Promise<boolean> {
  const deflatedJson = deflateRawSync(JSON.stringify(row));
  if (read && deflatedJson.equals(read.deflatedJson)) return true;
  const { patientId, team, order, unindexed } = row;
  const packed = { patientId, team, order, unindexed, revision: (read?.revision ?? 0) + 1, deflatedJson };
  const stored = await updateRecord<PackedRow>(
    services,
    rowKey(patientId),
    (current) => (current?.revision === read?.revision ? packed : undefined),
    () => (order ? { listKey: worklistQuery(team).partition, listOrder: order } : {}),
  );
  return stored === packed;
}

/** Says that each of a team's patients has a row of some edition or a later one. `true` stands for the first. */
const completionKey = (team: string): Key => ({ pk: `TEAM#${team}`, sk: "WORKLIST-COMPLETE" });

export async function getCompleteEdition(services: Services, team: string): Promise<number> {
  return Number((await getRecord<number | true>(services, completionKey(team))) ?? 0);
}

export function markEditionComplete(services: Services, team: string, edition: number): Promise<void> {
  return putRecord(services, completionKey(team), edition);
}
