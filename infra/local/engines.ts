import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import dynalite from "dynalite";
import { type Clients, createClients, type LocalEndpoints } from "../../shared/backend/store/clients.ts";
import { type Engine, startFauxqs } from "./fauxqs.ts";
import { closeServer, listenOnLoopback } from "./listen.ts";
import { lockDirectory } from "./lock.ts";
import { provision, type Resources } from "./provision.ts";

export interface Engines extends Pick<Engine, "holdsMessages" | "onDelivery"> {
  endpoints: LocalEndpoints;
  clients: Clients;
  resources: Resources;
  stop(): Promise<void>;
}

/** DynamoDB, S3, SQS and SNS on loopback, provisioned, with their data under one directory. */
export async function startEngines(directory: string): Promise<Engines> {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  await mkdir(join(directory, "messaging"), { recursive: true, mode: 0o700 });
  const unlock = lockDirectory(directory);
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
