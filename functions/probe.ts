import { sendProbe } from "../shared/backend/pipeline/recovery/probe.ts";
import type { Services } from "../shared/backend/services.ts";
import { baseHandler } from "./middleware/base.ts";
import { type Handler, inLambda } from "./runtime.ts";

export function createProbeHandler(services: Services): Handler<unknown, void> {
  return baseHandler<unknown, void>(services).handler(() => sendProbe(services));
}

export const handler = inLambda(createProbeHandler);
