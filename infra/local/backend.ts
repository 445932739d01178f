import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { createAnalyzeHandler } from "../../functions/analyze.ts";
import { createApiHandler } from "../../functions/api.ts";
import { createNotifyHandler } from "../../functions/notify.ts";
import { createPageHandler } from "../../functions/page.ts";
import { createProbeHandler } from "../../functions/probe.ts";
import { createSweepHandler } from "../../functions/sweep.ts";
import { createTriageHandler } from "../../functions/triage.ts";
import { reconcileSubscriptions } from "../../shared/backend/pipeline/notify/reconcile.ts";
import type { Services } from "../../shared/backend/services.ts";
import { QUEUE_NAMES, QUEUES, SWEEP_EVERY_SECONDS } from "../../shared/backend/wiring.ts";
import { MINUTE_MS } from "../../shared/core/time/local-time.ts";
import { buildPage } from "../page.ts";
import { type Clock, passTime } from "./clock.ts";
import { lambdaContext } from "./context.ts";
import { type Engines, startEngines } from "./engines.ts";
import { serveRequest } from "./gateway.ts";
import { closeServer, listenOnLoopback } from "./listen.ts";
import { createLocalLogger } from "./logger.ts";
import { Mailbox } from "./mailbox.ts";
import { deliverBatch, pollQueue } from "./poller.ts";
import { localRoutes, type Rehearsal } from "./routes.ts";
import { LOCAL_TOKENS, loadSigningKey, type Staff, signLocalToken } from "./tokens.ts";

const POLLERS_PER_QUEUE = 2;

const REAL_TIME: Clock = { now: () => new Date(), advance() {} };

export interface Handlers {
  api: ReturnType<typeof createApiHandler>;
  page: ReturnType<typeof createPageHandler>;
  analyze: ReturnType<typeof createAnalyzeHandler>;
  triage: ReturnType<typeof createTriageHandler>;
  notify: ReturnType<typeof createNotifyHandler>;
  sweep: ReturnType<typeof createSweepHandler>;
  /** No local schedule runs it, since no alarm would listen. */
  probe: ReturnType<typeof createProbeHandler>;
}

export function createHandlers(services: Services): Handlers {
  return {
    api: createApiHandler(services),
    page: createPageHandler(services.settings, buildPage),
    analyze: createAnalyzeHandler(services),
    triage: createTriageHandler(services),
    notify: createNotifyHandler(services),
    sweep: createSweepHandler(services),
    probe: createProbeHandler(services),
  };
}

export interface BackendOptions {
  directory: string;
  /** 0, the default, picks a free one. */
  port?: number;
  /** The real time, which cannot be moved, if absent. */
  clock?: Clock;
  /** Other handlers than the source's, such as the synthesised bundles. */
  handlers?: (services: Services, engines: Engines) => Handlers | Promise<Handlers>;
  /** Polls no queue and runs no sweep by itself, so that the caller decides what is delivered and when. */
  manual?: boolean;
}

export interface Backend extends Rehearsal {
  url: string;
  services: Services;
  handlers: Handlers;
  signToken(staff: Staff): Promise<string>;
  sweep(): Promise<void>;
  /** Resolves once every queued message has been handled. */
  settled(): Promise<void>;
  stop(): Promise<void>;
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
  const { directory, clock = REAL_TIME } = options;
  const { now } = clock;
  const { publicKey } = loadSigningKey(directory);
  const engines = await startEngines(directory);
  const server = createServer();
  const url = await listenOnLoopback(server, options.port).catch(async (error) => {
    await engines.stop();
    if (error.code !== "EADDRINUSE") throw error;
    throw new Error(`Port ${options.port} is in use. Choose another with --port`, { cause: error });
  });
  const services: Services = {
    settings: { ...engines.resources, ...LOCAL_TOKENS, PUBLIC_URL: url, UPLOAD_ORIGIN: engines.endpoints.messaging },
    ...engines.clients,
    staffKeys: () => publicKey,
    logger: createLocalLogger(),
    now,
  };
  const mailbox = new Mailbox(directory, services);
  services.mailbox = mailbox;
  engines.onDelivery((delivery) => mailbox.receive(delivery));
  const handlers = await (options.handlers ?? createHandlers)(services, engines);
  // Subscriptions that an earlier version made get their rate limit before any queued work can reach them.
  await reconcileSubscriptions(services);
  const stopping = new AbortController();
  const queueUrls = QUEUE_NAMES.map((queue) => services.settings[QUEUES[queue].setting]);
  const sweep = (): Promise<void> => handlers.sweep({}, lambdaContext("sweep"));

  async function waitForQueues(deliver: boolean): Promise<void> {
    while (engines.holdsMessages(queueUrls)) {
      stopping.signal.throwIfAborted();
      for (const queue of deliver ? QUEUE_NAMES : [])
        await deliverBatch(services, queue, handlers[QUEUES[queue].consumer]);
      await sleep(3);
    }
  }

  let lastMove = Promise.resolve();
  const rehearsal: Rehearsal = {
    messages: () => mailbox.list(),
    passMinutes(minutes) {
      const workers = { sweep, drainQueues: () => waitForQueues(Boolean(options.manual)) };
      const move = lastMove.then(() => passTime(services, clock, Math.round(minutes * MINUTE_MS), workers));
      lastMove = move.catch(() => {});
      return move;
    },
  };
  const local = createApiHandler(services, localRoutes(rehearsal, clock !== REAL_TIME));
  server.on("request", (request, response) => serveRequest({ ...handlers, local }, request, response));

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
    signToken: (staff) => signLocalToken(directory, staff),
    ...rehearsal,
    sweep,
    settled: () => waitForQueues(false),
    async stop() {
      stopping.abort();
      await Promise.all([...workers, closeServer(server)]);
      await engines.stop();
    },
  };
}
