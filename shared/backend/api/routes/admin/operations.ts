import * as z from "zod";
import { recordingsQuery, type StoredRecording } from "../../../store/items/recordings.ts";
import { redriveDeadLetters } from "../../../store/messaging/dead-letters.ts";
import { sendToAnalysis } from "../../../store/messaging/queues.ts";
import { QUEUE_NAMES } from "../../../wiring.ts";
import { requireAnyPatient } from "../../auth/access.ts";
import { listPage, pageQuerySchema } from "../../http/paging.ts";
import { defineRoute, type Route } from "../../http/route.ts";

export const operationRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/reprocess",
    summary: "Queue one page of a patient's recordings to be judged again. Nobody is notified of the outcome",
    roles: ["admin"],
    query: pageQuerySchema,
    answer: z.object({ queued: z.number(), next: z.string().nullable() }),
    status: 202,
    async handle(request) {
      const { services, path, query } = request;
      const patient = await requireAnyPatient(request, path.id);
      const { items, next } = await listPage<StoredRecording>(services, [recordingsQuery(patient.id)], query);
      await Promise.all(items.map(({ id }) => sendToAnalysis(services, { recordingId: id, again: true })));
      return { queued: items.length, next };
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/redrive",
    summary: "Move every dead letter back to its queue",
    roles: ["admin"],
    answer: z.object({ queues: z.array(z.object({ queue: z.string(), messages: z.number() })) }),
    status: 202,
    handle: async ({ services }) => ({
      queues: await Promise.all(
        QUEUE_NAMES.map(async (queue) => ({ queue, messages: await redriveDeadLetters(services, queue) })),
      ),
    }),
  }),
];
