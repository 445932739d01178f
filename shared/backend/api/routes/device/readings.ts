import * as z from "zod";
import { RecordingError } from "../../../../core/recording/errors.ts";
import { instantSchema } from "../../../../core/recording/recording.ts";
import { REPORTED_JSON_SCHEMA } from "../../../../core/recording/reported.ts";
import { SYMPTOMS_JSON_SCHEMA } from "../../../../core/recording/symptoms.ts";
import { checkClock, noteUnreadSentAt, sentAtSchema } from "../../../pipeline/ingest/clock-skew.ts";
import { MOST_IMPORTED_AT_ONCE } from "../../../pipeline/ingest/limits.ts";
import { type ReadingFile, receiveReading, toReadingFile } from "../../../pipeline/ingest/receive-reading.ts";
import { findTimeZone } from "../../../store/items/devices.ts";
import { receiptSchema, viewWithGuidance } from "../../../views/recording.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";
import { throttleUnlessDanger } from "./allowance.ts";
import { requireDevice } from "./devices.ts";

/** These are stored as they were written, and only described here: the reader of any upload checks them. */
const statementShape = {
  reported: z.unknown().meta(REPORTED_JSON_SCHEMA).optional(),
  symptoms: z.unknown().meta(SYMPTOMS_JSON_SCHEMA).optional(),
};

const readingSchema = z.looseObject({
  ...statementShape,
  bluetooth: z
    .unknown()
    .meta({ type: "string", description: "A Blood Pressure Measurement (0x2A35) in base64" })
    .optional(),
  recordedAt: z
    .unknown()
    .meta({ type: "string", description: "Without a UTC offset, in the patient's zone" })
    .optional(),
  channels: z
    .array(z.unknown())
    .max(0, "a reading has none: announce a file with signals at POST /v1/recordings")
    .nullish(),
  sentAt: sentAtSchema.optional(),
});

const pastReadingSchema = z.strictObject({
  ...statementShape,
  recordedAt: instantSchema,
  discarded: z.boolean().optional().describe("The log marks it as unreliable"),
});

const importAnswerSchema = z.object({
  items: z.array(
    receiptSchema
      .pick({ id: true, status: true, duplicateOf: true })
      .extend({ added: z.boolean().describe("False if the measurement was there already") }),
  ),
});

export type PastReadingRequest = z.infer<typeof pastReadingSchema>;
export type ImportAnswer = z.infer<typeof importAnswerSchema>;

async function requireReadingFile(json: object, timeZone: string, what: string): Promise<ReadingFile> {
  try {
    return await toReadingFile(json, timeZone);
  } catch (error) {
    throw error instanceof RecordingError ? new Problem(400, `${what} cannot be read. ${error.message}`) : error;
  }
}

export const readingRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/readings",
    summary: "Send a reading that has no waveform, as numbers or as Bluetooth bytes, and get its verdict",
    roles: ["device"],
    body: readingSchema,
    answer: receiptSchema,
    status: 201,
    async handle(request) {
      const [{ services }, device] = [request, requireDevice(request)];
      const { sentAt, ...json } = request.body;
      const file = await requireReadingFile(json, await findTimeZone(services, device), "The reading");
      await throttleUnlessDanger(services, device, "routine", file.hints);
      const clockSkewSeconds = await checkClock(services, device, sentAt);
      const { recording } = await receiveReading(services, device, file, { clockSkewSeconds });
      return { ...(await viewWithGuidance(services, recording)), ...noteUnreadSentAt(sentAt) };
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/imports",
    summary: "Load past readings, oldest first. They notify nobody, unless a danger of the last week is among them",
    roles: ["device"],
    body: z.object({ readings: z.array(pastReadingSchema).min(1).max(MOST_IMPORTED_AT_ONCE) }),
    answer: importAnswerSchema,
    status: 201,
    async handle(request) {
      const [{ services, body }, device] = [request, requireDevice(request)];
      await throttleUnlessDanger(services, device, "routine");
      const timeZone = await findTimeZone(services, device);
      const files = await Promise.all(
        body.readings.map(({ discarded: _, ...json }, at) => requireReadingFile(json, timeZone, `readings.${at}`)),
      );
      const items: ImportAnswer["items"] = [];
      for (const [at, file] of files.entries()) {
        const origin = { imported: true, discardedInLog: body.readings[at].discarded };
        const { recording, isNew } = await receiveReading(services, device, file, origin);
        items.push({ ...recording, added: isNew && !recording.duplicateOf });
      }
      return { items };
    },
  }),
];
