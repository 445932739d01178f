import * as z from "zod";
import { readRecording } from "../../../../core/formats/read.ts";
import { beatSchema, type Result } from "../../../../core/quality/result.ts";
import { sha256Hex } from "../../../store/ids.ts";
import type { StoredRecording } from "../../../store/items/recordings.ts";
import { getResult } from "../../../store/items/results.ts";
import { getUpload } from "../../../store/s3/uploads.ts";
import { viewWaveform, WAVEFORM, waveformSchema } from "../../../views/waveform/view.ts";
import { requireRecording } from "../../auth/access.ts";
import { listSchema, openCursor, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const waveformQuerySchema = z
  .object({
    start: z.coerce.number().optional().describe("Seconds from the recording's start"),
    end: z.coerce.number().optional(),
    points: z.coerce.number().int().min(2).max(WAVEFORM.mostPointsInAll).default(WAVEFORM.defaultPoints),
    channels: z
      .string()
      .regex(/^\d+(,\d+)*$/, "expected channel numbers from 0, such as 0,2")
      .optional(),
  })
  .refine(({ start = -Infinity, end = Infinity }) => start < end, "start must be before end");

async function requireJudged(request: RouteRequest): Promise<{ recording: StoredRecording; result: Result }> {
  const recording = await requireRecording(request, request.path.id);
  if (!recording.result) throw new Problem(409, `The recording is ${recording.status}, so it has no signal to show.`);
  return { recording, result: await getResult(request.services, recording.id, recording.result) };
}

export const signalRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/recordings/{id}/beats",
    summary: "List a recording's beats in order, each with its label",
    roles: ["device", "clinician"],
    query: pageQuerySchema,
    answer: listSchema(beatSchema),
    async handle(request) {
      const { services, query } = request;
      const { recording, result } = await requireJudged(request);
      // The digest is in the scope, so that pages of two analyses are never joined.
      const scope = ["beats", recording.id, recording.result?.digest];
      const first = (await openCursor<number>(services, scope, query)) ?? 0;
      const end = first + query.limit;
      const next = end < result.beats.length ? await sealCursor(services, scope, end) : null;
      return { items: result.beats.slice(first, end), next };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/recordings/{id}/waveform",
    summary: "Get a window of a recording's signals, downsampled so that every peak is kept",
    roles: ["device", "clinician"],
    query: waveformQuerySchema,
    answer: waveformSchema,
    async handle(request) {
      const { recording, result } = await requireJudged(request);
      const bytes = await getUpload(request.services, recording);
      if (!bytes || sha256Hex(bytes) !== recording.sha256)
        throw new Problem(410, "The file that was judged is no longer stored. Its result and beats remain.");
      const signals = await readRecording(bytes, recording.hints);
      const channels = request.query.channels?.split(",").map(Number);
      if (channels?.some((channel) => channel >= signals.channels.length))
        throw new Problem(400, `The recording has ${signals.channels.length} channels, numbered from 0.`);
      return viewWaveform(signals, result, { ...request.query, channels });
    },
  }),
];
