import { SESv2Client } from "@aws-sdk/client-sesv2";
import { deliverNotices } from "../shared/backend/pipeline/notify/deliver.ts";
import { readReceipt } from "../shared/backend/pipeline/notify/receipts.ts";
import type { Services } from "../shared/backend/services.ts";
import { AWS_TIMEOUTS } from "../shared/backend/store/clients.ts";
import { deliveryMessageSchema } from "../shared/backend/store/messaging/queues.ts";
import { createQueueHandler, type QueueHandler } from "./batch.ts";
import { inLambda } from "./runtime.ts";

export function createNotifyHandler(services: Services): QueueHandler {
  return createQueueHandler(services, "notices", (message) => {
    const asked = deliveryMessageSchema.safeParse(message).data;
    return asked ? deliverNotices(services, asked.subscriptionId) : readReceipt(services, message);
  });
}

export const handler = inLambda((services) =>
  createNotifyHandler({ ...services, ses: new SESv2Client({ requestHandler: AWS_TIMEOUTS }) }),
);
