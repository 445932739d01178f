import { buildApp } from "fauxqs";
import { LIMITS } from "../../shared/core/recording/limits.ts";
import { LOOPBACK } from "./listen.ts";

export interface Engine {
  url: string;
  /** Whether any of these queues holds a message, at one instant. */
  holdsMessages(queueUrls: string[]): boolean;
  /** Hears each message for an email address or a phone, before its publisher is answered. */
  onDelivery(listener: (delivery: Delivery) => Promise<void>): void;
  stop(): Promise<void>;
}

/** A message for an email address or a phone, which fauxqs itself drops. */
export interface Delivery {
  address: string;
  subject: string;
  text: string;
  attributes: Record<string, string>;
}

/** A delayed message is a timer and not work in hand, so it is not counted. */
const COUNTS = ["", "NotVisible"].map((kind) => `ApproximateNumberOfMessages${kind}`);

/**
 * S3, SQS and SNS on loopback, kept in a directory.
 * fauxqs's own starter listens on every interface, so this assembles the server from parts that it does not export.
 * No other file knows of them.
 */
export async function startFauxqs(directory: string): Promise<Engine> {
  const root = import.meta.resolve("fauxqs");
  const [{ SqsStore }, { SnsStore }, { S3Store }, { PersistenceManager }, { matchesFilterPolicy }] = await Promise.all(
    ["sqs/sqsStore", "sns/snsStore", "s3/s3Store", "persistence", "sns/filter"].map(
      (part) => import(new URL(`${part}.js`, root).href),
    ),
  );
  const stores = { sqsStore: new SqsStore(), snsStore: new SnsStore(), s3Store: new S3Store() };
  const persistence = new PersistenceManager(directory);
  // Waiting for the disk at each message would stall the one thread. Like the table, it still survives a killed process.
  persistence.db.exec("PRAGMA synchronous = NORMAL");
  // Loaded before anything persists, or loading would write over what it reads.
  persistence.load(stores.sqsStore, stores.snsStore, stores.s3Store);
  for (const holder of [...Object.values(stores), ...stores.sqsStore.allQueues()]) holder.persistence = persistence;

  const app = buildApp({ logger: false, stores });
  // Its limit of 11 MiB is fixed when the routes are added, and has no option.
  app.addHook("onRequest", async (request) => {
    const context = Object.getOwnPropertySymbols(request).find(({ description }) => description === "fastify.context");
    if (context) Reflect.get(request, context)._parserOptions.limit = LIMITS.storedBytes;
  });
  // As the bucket's CORS rule does, it lets the patient's page upload.
  app.addHook("onRequest", async ({ method, headers: { origin = "" } }, reply) => {
    if (!origin.startsWith(`http://${LOOPBACK}:`) || !["OPTIONS", "PUT"].includes(method)) return;
    const allowed = { origin, methods: "PUT", headers: "content-type, x-amz-checksum-sha256" };
    for (const [name, value] of Object.entries(allowed)) reply.header(`access-control-allow-${name}`, value);
    if (method === "OPTIONS") await reply.code(204).send();
  });
  const listeners: ((delivery: Delivery) => Promise<void>)[] = [];
  app.addHook("onSend", async (request, reply) => {
    const form = request.body as Record<string, string> | undefined;
    if (form?.Action !== "Publish" || reply.statusCode !== 200) return;
    const named = Object.entries(form)
      .filter(([key]) => /^MessageAttributes\.entry\.\d+\.Name$/.test(key))
      .map(([key, name]) => [name, form[key.replace(/Name$/, "Value.StringValue")]]);
    const typed = Object.fromEntries(named.map(([name, StringValue]) => [name, { DataType: "String", StringValue }]));
    const message = { subject: form.Subject ?? "", text: form.Message, attributes: Object.fromEntries(named) };
    for (const { topicArn, protocol, endpoint, attributes } of stores.snsStore.subscriptions.values()) {
      const reachesPerson = topicArn === form.TopicArn && ["email", "sms"].includes(protocol);
      if (reachesPerson && matchesFilterPolicy(JSON.parse(attributes.FilterPolicy ?? "{}"), typed))
        for (const listener of listeners) await listener({ ...message, address: endpoint });
    }
  });
  const url = await app.listen({ host: LOOPBACK, port: 0 });
  return {
    url,
    onDelivery: (listener) => void listeners.push(listener),
    holdsMessages: (queueUrls) =>
      queueUrls.some((queueUrl) => {
        const queue = stores.sqsStore.getQueueByName(queueUrl.split("/").at(-1));
        return COUNTS.some((count) => Number(queue.getAttribute(count)) > 0);
      }),
    async stop() {
      await app.close();
      persistence.close();
    },
  };
}
