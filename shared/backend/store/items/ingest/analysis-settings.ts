import * as z from "zod";
import { chestOptionsSchema } from "../../../../core/quality/chest/schema.ts";
import { cuffOptionsSchema } from "../../../../core/quality/cuff/schema.ts";
import type { Services } from "../../../services.ts";
import { type Query, queryPage, updateRecord } from "../../dynamodb/table.ts";

/** The library's options, less those that belong to one device or to the alert policy. */
export const teamAnalysisSchema = z.strictObject({
  cuff: cuffOptionsSchema.omit({ usualOffset: true }).optional(),
  chest: chestOptionsSchema.optional(),
});

/** Each change is an item of its own, and the newest is in force: one write both makes a change and records it. */
export const analysisChangeSchema = z.object({
  version: z.number(),
  options: teamAnalysisSchema,
  by: z.string(),
  at: z.string(),
});

export type TeamAnalysis = z.infer<typeof teamAnalysisSchema>;
export type AnalysisChange = z.infer<typeof analysisChangeSchema>;

const PREFIX = "ANALYSIS#";

/** A team's changes, newest first. */
export function analysisChangesQuery(team: string): Query {
  return { partition: `TEAM#${team}`, prefix: PREFIX, descending: true };
}

export async function getAnalysisChange(services: Services, team: string): Promise<AnalysisChange | undefined> {
  return (await queryPage<AnalysisChange>(services, { ...analysisChangesQuery(team), limit: 1 })).items[0];
}

/** Gives the change that holds this version, which is another's if they came first. */
export async function addAnalysisChange(
  services: Services,
  team: string,
  change: AnalysisChange,
): Promise<AnalysisChange> {
  const key = { pk: analysisChangesQuery(team).partition, sk: `${PREFIX}${String(change.version).padStart(9, "0")}` };
  return (await updateRecord<AnalysisChange>(services, key, (current) => (current ? undefined : change))) ?? change;
}
