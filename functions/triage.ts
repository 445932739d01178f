import { triagePatient } from "../shared/backend/pipeline/triage/triage.ts";
import type { Services } from "../shared/backend/services.ts";
import { triageMessageSchema } from "../shared/backend/store/messaging/queues.ts";
import { createQueueHandler, type QueueHandler } from "./batch.ts";
import { inLambda } from "./runtime.ts";

export function createTriageHandler(services: Services): QueueHandler {
  return createQueueHandler(services, "readings", (message) =>
    triagePatient(services, triageMessageSchema.parse(message)),
  );
}

export const handler = inLambda(createTriageHandler);
