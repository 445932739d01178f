import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import dynalite from "dynalite";
import dynaliteStore from "dynalite/db/index.js";
import { type Clients, createClients, type LocalEndpoints } from "../../shared/backend/store/clients.ts";
import { TABLE } from "../../shared/backend/wiring.ts";
import { type Engine, startFauxqs } from "./fauxqs.ts";
import { closeServer, listenOnLoopback } from "./listen.ts";
import { lockDirectory } from "./lock.ts";
import { NAME, provision, type Resources } from "./provision.ts";

export interface Engines extends Pick<Engine, "holdsMessages" | "onDelivery"> {
  endpoints: LocalEndpoints;
  clients: Clients;
  resources: Resources;
  stop(): Promise<void>;
}

/**
 * dynalite cannot add an index to a table. It keeps a table's definition apart from its items, so this drops a
 * definition that lacks an index, and provisioning then makes today's over the same items.
 */
async function forgetOutdatedTable(path: string): Promise<void> {
  const { db, tableDb } = dynaliteStore.create({ path });
  const table = await promisify(tableDb.get)(NAME).catch(() => undefined);
  if (table && table.GlobalSecondaryIndexes.length < Object.keys(TABLE.indexes).length)
    await promisify(tableDb.del)(NAME);
  await db.close();
}

/** DynamoDB, S3, SQS and SNS on loopback, provisioned, with their data under one directory. */
export async function startEngines(directory: string): Promise<Engines> {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  await mkdir(join(directory, "messaging"), { recursive: true, mode: 0o700 });
  const unlock = lockDirectory(directory);
  await forgetOutdatedTable(join(directory, "table"));
  const table = dynalite({ path: join(directory, "table"), createTableMs: 0 });
  const messaging = await startFauxqs(join(directory, "messaging"));
  const endpoints = { dynamo: await listenOnLoopback(table), messaging: messaging.url };
  const clients = createClients(endpoints);
  return {
    endpoints,
    clients,
    resources: await provision(clients),
    onDelivery: messaging.onDelivery,
    holdsMessages: messaging.holdsMessages,
    async stop() {
      for (const client of Object.values(clients)) client.destroy();
      await Promise.all([messaging.stop(), closeServer(table)]);
      unlock();
    },
  };
}
