import { SESv2Client } from "@aws-sdk/client-sesv2";
import { sweep } from "../shared/backend/pipeline/recovery/sweep.ts";
import type { Services } from "../shared/backend/services.ts";
import { AWS_TIMEOUTS } from "../shared/backend/store/clients.ts";
import { baseHandler } from "./middleware/base.ts";
import { type Handler, inLambda } from "./runtime.ts";

const RESERVE_MS = 5000;

/** The schedule's event, of which nothing is read, or the local runner's first. */
interface SweepEvent {
  recover?: boolean;
}

export function createSweepHandler(services: Services): Handler<SweepEvent, void> {
  return baseHandler<SweepEvent, void>(services).handler(({ recover }, context) =>
    sweep(services, { recover, hasTime: () => context.getRemainingTimeInMillis() > RESERVE_MS }),
  );
}

export const handler = inLambda((services) =>
  createSweepHandler({ ...services, ses: new SESv2Client({ requestHandler: AWS_TIMEOUTS }) }),
);
