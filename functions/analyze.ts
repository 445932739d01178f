import * as z from "zod";
import { judgeUpload, rejudgeUpload } from "../shared/backend/pipeline/ingest/judge.ts";
import type { Services } from "../shared/backend/services.ts";
import { analysisMessageSchema } from "../shared/backend/store/messaging/queues.ts";
import { recordingIdOfKey } from "../shared/backend/store/s3/uploads.ts";
// Nearly every upload needs it, so it is loaded as the function starts.
import "../shared/core/quality/analyze.ts";
import { createQueueHandler, type QueueHandler } from "./batch.ts";
import { inLambda } from "./runtime.ts";

/** S3's test event, sent when the notification is set up, has no records. */
const s3EventSchema = z.object({
  Records: z.array(z.object({ s3: z.object({ object: z.object({ key: z.string() }) }) })).default([]),
});

/** S3 writes keys as a form does: percent-escapes, and a plus for a space. */
const decodeKey = (key: string): string => new URLSearchParams(`key=${key}`).get("key") ?? key;

export function createAnalyzeHandler(services: Services): QueueHandler {
  return createQueueHandler(services, "uploads", async (message) => {
    const asked = analysisMessageSchema.safeParse(message).data;
    if (asked) return (asked.again ? rejudgeUpload : judgeUpload)(services, asked.recordingId);
    for (const { s3 } of s3EventSchema.parse(message).Records) {
      const id = recordingIdOfKey(decodeKey(s3.object.key));
      if (id) await judgeUpload(services, id);
      else services.logger.warn("An object in the bucket is not an upload");
    }
  });
}

export const handler = inLambda(createAnalyzeHandler);
