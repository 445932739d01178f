import * as z from "zod";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { sha256Hex } from "../../store/ids.ts";
import { type PackedRow, unpackRow, worklistQuery } from "../../store/items/worklist.ts";
import { OPEN_URGENT_PREFIX } from "./danger.ts";
import { backfillWorklist } from "./refresh.ts";
import type { WorklistRow } from "./row.ts";

/** It says nothing of any patient, so a screen that nobody is signed in to may show it. */
export const urgentCountSchema = z.object({
  count: z.number().describe("Urgent alerts that nobody has acknowledged"),
  oldestAt: z.string().optional().describe("Since when the longest has waited"),
  newestAt: z.string().optional().describe("When the latest opened, worsened or was reopened"),
  stamp: z.string().describe("Changes whenever those alerts do"),
});

/** Reads the rows of the patients who have such an alert, and no others. */
export async function countUrgentAlerts(
  services: Services,
  teams: string[],
): Promise<z.infer<typeof urgentCountSchema>> {
  const lists = await Promise.all(
    teams.map(async (team) => {
      // A row of any edition will do, so that no upgrade holds up the count.
      await backfillWorklist(services, team, 1);
      return queryAll<PackedRow>(services, { ...worklistQuery(team), prefix: OPEN_URGENT_PREFIX });
    }),
  );
  const alerts = lists.flat().flatMap((packed) => unpackRow<WorklistRow>(packed).openUrgent);
  const times = alerts.map(({ since }) => since).sort();
  const stamp = sha256Hex(
    alerts
      .map(({ id, since }) => `${id} ${since}`)
      .sort()
      .join(),
  ).slice(0, 16);
  return { count: alerts.length, oldestAt: times.at(0), newestAt: times.at(-1), stamp };
}
