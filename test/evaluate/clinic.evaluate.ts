import { runClinic } from "../support/triage/clinic.ts";
import { publishTable } from "./publish.ts";

/** The test of the clinic has seed 1. */
const SEEDS = [100_001, 100_002, 100_003];

const ROWS = {
  "Urgent alerts with no emergency": ({ needlessUrgent }) => needlessUrgent,
  "Emails and texts": ({ emails, texts }) => emails + texts,
  "Slowest change told, days": ({ changeDays }) => Math.max(...changeDays).toFixed(1),
  "Slowest emergency told, seconds": ({ emergencySeconds }) => Math.max(...emergencySeconds),
};

export async function run() {
  const runs = [];
  for (const seed of SEEDS) runs.push(await runClinic(seed));
  const plain = await runClinic(SEEDS[0], { plain: true });
  publishTable(
    "alerts.md",
    "clinic",
    ["In four weeks", "Three runs", "The first, without hours or suggestions"],
    Object.entries(ROWS).map(([name, of]) => [name, runs.map(of).join(", "), of(plain)]),
  );
}
