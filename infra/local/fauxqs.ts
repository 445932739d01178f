import { buildApp } from "fauxqs";
import { LIMITS } from "../../shared/core/recording/limits.ts";
import { LOOPBACK } from "./listen.ts";

export interface Engine {
  url: string;
  stop(): Promise<void>;
}

/**
 * S3, SQS and SNS on loopback, kept in a directory.
 * fauxqs's own starter listens on every interface, so this assembles the server from parts that it does not export.
 * No other file knows of them.
 */
export async function startFauxqs(directory: string): Promise<Engine> {
  const root = import.meta.resolve("fauxqs");
  const [{ SqsStore }, { SnsStore }, { S3Store }, { PersistenceManager }] = await Promise.all(
    ["sqs/sqsStore", "sns/snsStore", "s3/s3Store", "persistence"].map(
      (part) => import(new URL(`${part}.js`, root).href),
    ),
  );
  const stores = { sqsStore: new SqsStore(), snsStore: new SnsStore(), s3Store: new S3Store() };
  const persistence = new PersistenceManager(directory);
  // Loaded before anything persists, or loading would write over what it reads.
  persistence.load(stores.sqsStore, stores.snsStore, stores.s3Store);
  for (const holder of [...Object.values(stores), ...stores.sqsStore.allQueues()]) holder.persistence = persistence;

  const app = buildApp({ logger: false, stores });
  // Its limit of 11 MiB is fixed when the routes are added, and has no option.
  app.addHook("onRequest", async (request) => {
    const context = Object.getOwnPropertySymbols(request).find(({ description }) => description === "fastify.context");
    if (context) Reflect.get(request, context)._parserOptions.limit = LIMITS.storedBytes;
  });
  const url = await app.listen({ host: LOOPBACK, port: 0 });
  return {
    url,
    async stop() {
      await app.close();
      persistence.close();
    },
  };
}
