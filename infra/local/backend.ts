import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { GetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import { createAnalyzeHandler } from "../../functions/analyze.ts";
import { createApiHandler } from "../../functions/api.ts";
import { createPageHandler } from "../../functions/page.ts";
import { createSweepHandler } from "../../functions/sweep.ts";
import { createTriageHandler } from "../../functions/triage.ts";
import type { Services } from "../../shared/backend/services.ts";
import { QUEUE_NAMES, QUEUES, SWEEP_EVERY_SECONDS } from "../../shared/backend/wiring.ts";
import { buildPage } from "../page.ts";
import { lambdaContext } from "./context.ts";
import { type Engines, startEngines } from "./engines.ts";
import { serveRequest } from "./gateway.ts";
import { closeServer, listenOnLoopback } from "./listen.ts";
import { createLocalLogger } from "./logger.ts";
import { pollQueue } from "./poller.ts";
import { LOCAL_TOKENS, loadSigningKey, type Staff, signLocalToken } from "./tokens.ts";

const POLLERS_PER_QUEUE = 2;

export interface Handlers {
  api: ReturnType<typeof createApiHandler>;
  page: ReturnType<typeof createPageHandler>;
  analyze: ReturnType<typeof createAnalyzeHandler>;
  triage: ReturnType<typeof createTriageHandler>;
  sweep: ReturnType<typeof createSweepHandler>;
}

export function createHandlers(services: Services): Handlers {
  return {
    api: createApiHandler(services),
    page: createPageHandler(services.settings, buildPage),
    analyze: createAnalyzeHandler(services),
    triage: createTriageHandler(services),
    sweep: createSweepHandler(services),
  };
}

export interface BackendOptions {
  directory: string;
  /** 0, the default, picks a free one. */
  port?: number;
  now?: () => Date;
  /** Other handlers than the source's, such as the synthesised bundles. */
  handlers?: (services: Services, engines: Engines) => Handlers | Promise<Handlers>;
  /** Polls no queue and runs no sweep by itself, so that the caller decides what is delivered and when. */
  manual?: boolean;
}

export interface Backend {
  url: string;
  services: Services;
  handlers: Handlers;
  signToken(staff: Staff): Promise<string>;
  sweep(): Promise<void>;
  /** Resolves once every queued message has been handled. */
  settled(): Promise<void>;
  stop(): Promise<void>;
}

/** Queues are counted in the order that work flows, so a message cannot slip between two counts. */
async function isBusy(services: Services): Promise<boolean> {
  for (const queue of QUEUE_NAMES) {
    const { Attributes = {} } = await services.sqs.send(
      new GetQueueAttributesCommand({
        QueueUrl: services.settings[QUEUES[queue].setting],
        AttributeNames: ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"],
      }),
    );
    if (Object.values(Attributes).some((count) => Number(count) > 0)) return true;
  }
  return false;
}

/** The first sweep also takes up whatever the last run left half done, without waiting for it to come due. */
async function sweepOnSchedule({ logger }: Services, { sweep }: Handlers, signal: AbortSignal): Promise<void> {
  for (let recover = true; !signal.aborted; recover = false) {
    await sweep({ recover }, lambdaContext("sweep")).catch((error) => logger.error("The sweep failed", { error }));
    await sleep(1000 * SWEEP_EVERY_SECONDS, undefined, { signal }).catch(() => {});
  }
}

/** The whole backend on loopback: the deployed handlers, on embedded engines. */
export async function startBackend(options: BackendOptions): Promise<Backend> {
  const { directory, now = () => new Date() } = options;
  const { publicKey } = loadSigningKey(directory);
  const engines = await startEngines(directory);
  const server = createServer();
  const url = await listenOnLoopback(server, options.port).catch(async (error) => {
    await engines.stop();
    if (error.code !== "EADDRINUSE") throw error;
    throw new Error(`Port ${options.port} is in use. Choose another with --port`, { cause: error });
  });
  const services: Services = {
    settings: { ...engines.resources, ...LOCAL_TOKENS, PUBLIC_URL: url },
    ...engines.clients,
    staffKeys: () => publicKey,
    logger: createLocalLogger(),
    now,
  };
  const handlers = await (options.handlers ?? createHandlers)(services, engines);
  server.on("request", (request, response) => serveRequest(handlers, request, response));

  const stopping = new AbortController();
  const workers = options.manual
    ? []
    : [
        sweepOnSchedule(services, handlers, stopping.signal),
        ...QUEUE_NAMES.flatMap((queue) =>
          Array.from({ length: POLLERS_PER_QUEUE }, () =>
            pollQueue(services, queue, handlers[QUEUES[queue].consumer], stopping.signal),
          ),
        ),
      ];
  return {
    url,
    services,
    handlers,
    signToken: (staff) => signLocalToken(directory, staff, now()),
    sweep: () => handlers.sweep({}, lambdaContext("sweep")),
    async settled() {
      while (await isBusy(services)) await sleep(20);
    },
    async stop() {
      stopping.abort();
      await Promise.all([...workers, closeServer(server)]);
      await engines.stop();
    },
  };
}
