import { triagePatient } from "../shared/backend/pipeline/triage/triage.ts";
import { watchRetake } from "../shared/backend/reminders/remind.ts";
import type { Services } from "../shared/backend/services.ts";
import { triageMessageSchema } from "../shared/backend/store/messaging/queues.ts";
import { refreshWorklistRow } from "../shared/backend/views/worklist/refresh.ts";
import { createQueueHandler, type QueueHandler } from "./batch.ts";
import { inLambda } from "./runtime.ts";

export function createTriageHandler(services: Services): QueueHandler {
  return createQueueHandler(services, "readings", async (message) => {
    const asked = triageMessageSchema.parse(message);
    const { hasDoubts } = await triagePatient(services, asked, refreshWorklistRow);
    if (hasDoubts) await watchRetake(services, asked.patientId);
  });
}

export const handler = inLambda(createTriageHandler);
