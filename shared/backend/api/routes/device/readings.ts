import * as z from "zod";
import { RecordingError } from "../../../../core/recording/errors.ts";
import { type ReadingFile, toReadingFile } from "../../../../core/recording/reading-file.ts";
import { instantSchema } from "../../../../core/recording/recording.ts";
import { REPORTED_JSON_SCHEMA } from "../../../../core/recording/reported-schema.ts";
import { SYMPTOMS_JSON_SCHEMA } from "../../../../core/recording/symptoms.ts";
import { checkClock } from "../../../pipeline/ingest/device-clock.ts";
import { MOST_IMPORTED_AT_ONCE, MOST_READING_BYTES } from "../../../pipeline/ingest/limits.ts";
import { receiveReading } from "../../../pipeline/ingest/receive-reading.ts";
import type { Services } from "../../../services.ts";
import { deriveId } from "../../../store/ids.ts";
import { type Device, findTimeZone } from "../../../store/items/devices.ts";
import { receiptSchema, viewWithGuidance } from "../../../views/recording.ts";
import { requireTeamPatient } from "../../auth/access.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";
import { throttleUnlessDanger } from "./allowance.ts";
import { requireDevice } from "./devices.ts";
import { rescueReadings } from "./refusal.ts";
import { noteIgnored, sentAtSchema } from "./request-fields.ts";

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

const READING_FIELDS = [...Object.keys(readingSchema.shape), "symptom", "format", "kind", "touch"];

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

async function requireReadingFile(json: Record<string, unknown>, timeZone: string, what: string): Promise<ReadingFile> {
  try {
    if (Buffer.byteLength(JSON.stringify(json)) > MOST_READING_BYTES)
      throw new RecordingError(
        `A reading can have at most ${MOST_READING_BYTES} bytes. Announce a larger file at POST /v1/recordings.`,
      );
    return await toReadingFile(json, timeZone);
  } catch (error) {
    throw error instanceof RecordingError ? new Problem(400, `${what} cannot be read. ${error.message}`) : error;
  }
}

async function takeReading(
  services: Services,
  device: Device,
  body: z.infer<typeof readingSchema>,
  enteredBy?: string,
): Promise<z.infer<typeof receiptSchema>> {
  const { sentAt, ...json } = body;
  const file = await requireReadingFile(json, await findTimeZone(services, device), "The reading");
  if (!enteredBy) await throttleUnlessDanger(services, device, "routine", file.hints);
  const clock = await checkClock(services, device, sentAt);
  const { recording } = await receiveReading(services, device, file, { ...clock, enteredBy });
  return { ...(await viewWithGuidance(services, recording)), ...noteIgnored(body, READING_FIELDS) };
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
    rescue: rescueReadings(),
    handle: (request) => takeReading(request.services, requireDevice(request), request.body),
  }),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/readings",
    summary: "Enter a reading that was phoned in. It goes through the same rules as a device's",
    roles: ["clinician"],
    body: readingSchema,
    answer: receiptSchema,
    status: 201,
    async handle(request) {
      const { id: patientId, enrolledAt, status } = await requireTeamPatient(request, request.path.id);
      if (status === "discharged")
        throw new Problem(409, "The patient is discharged, so no rule would see this reading.");
      // It stands for the team in the place of a device. It is never stored, so no token leads to it.
      const desk = { id: deriveId(patientId, "team"), patientId, tokenSha256: "", createdAt: enrolledAt };
      return takeReading(request.services, desk, request.body, request.caller.id);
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
    rescue: rescueReadings({ imported: true }),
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
