import * as z from "zod";
import { finishErasure, requestErasure } from "../../../pipeline/recovery/erase.ts";
import type { Services } from "../../../services.ts";
import { parsePatientKey } from "../../../store/dynamodb/keys.ts";
import { readPartition } from "../../../store/dynamodb/partition.ts";
import type { Item, Position } from "../../../store/dynamodb/table.ts";
import { getPatient, type Patient } from "../../../store/items/patients.ts";
import { getTriageRecord } from "../../../store/items/triage-record.ts";
import { type PackedRow, unpackRow } from "../../../store/items/worklist.ts";
import { listUploadVersions, signDownload, type VersionPosition } from "../../../store/s3/versions.ts";
import { requireAnyPatient } from "../../auth/access.ts";
import { listSchema, openCursor, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const exportedItemSchema = z
  .object({
    type: z.string().describe("Such as PROFILE, DEVICE, RECORDING, RESULT, ALERT or JOURNAL"),
    key: z.array(z.string()).describe("What tells items of a type apart"),
    format: z.number(),
    data: z.unknown().optional(),
    base64: z.string().optional().describe("In place of `data`, for bytes. A RESULT's parts join into gzipped JSON"),
  })
  .meta({ title: "ExportedItem" });

const exportedUploadSchema = z
  .object({
    key: z.string(),
    versionId: z.string().optional(),
    latest: z.boolean(),
    deleteMarker: z.boolean(),
    bytes: z.number().optional(),
    modifiedAt: z.string().optional(),
    url: z.string().optional().describe("Downloads this version for 15 minutes. A delete marker has none"),
  })
  .meta({ title: "ExportedUpload" });

const erasureSchema = z
  .object({
    id: z.string(),
    status: z
      .enum(["erasing", "erased"])
      .describe("While `erasing`, the sweep carries on; so does repeating the request"),
    watchedUntil: z.string().describe("Until then, whatever still lands is erased within a minute"),
  })
  .meta({ title: "Erasure" });

export type ExportedItem = z.infer<typeof exportedItemSchema>;
export type ExportedUpload = z.infer<typeof exportedUploadSchema>;
export type ErasureView = z.infer<typeof erasureSchema>;

async function exportItem(services: Services, patient: Patient, item: Item<unknown>): Promise<ExportedItem> {
  const { type, parts: key } = parsePatientKey(item);
  const { format, data } = item;
  if (type === "WATCH") return { type, key, format, data: await getTriageRecord(services, patient) };
  if (type === "WORKLIST") return { type, key, format, data: unpackRow(data as PackedRow) };
  if (data instanceof Uint8Array) return { type, key, format, base64: Buffer.from(data).toString("base64") };
  return {
    type,
    key,
    format,
    data: type === "DEVICE" ? { ...(data as object), tokenSha256: undefined, nextTokenSha256s: undefined } : data,
  };
}

/** An export is clinical data, which the admin role does not open by itself. */
async function requireExportable(request: RouteRequest): Promise<Patient> {
  const patient = await requireAnyPatient(request, request.path.id);
  if (request.caller.teams.includes(patient.team)) return patient;
  throw new Problem(
    403,
    `An export holds clinical data, so it needs an admin who is also in the team "${patient.team}".`,
  );
}

export const patientDataRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/export",
    summary: "List every item stored for a patient. The admin must also be in the patient's team",
    roles: ["admin"],
    query: pageQuerySchema,
    answer: listSchema(exportedItemSchema),
    async handle(request) {
      const { services, query } = request;
      const patient = await requireExportable(request);
      const scope = ["export", patient.id];
      const after = await openCursor<Position>(services, scope, query);
      const { items, next } = await readPartition(services, patient.id, { limit: query.limit, after });
      return {
        items: await Promise.all(items.map((item) => exportItem(services, patient, item))),
        next: next ? await sealCursor(services, scope, next) : null,
      };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/export/uploads",
    summary: "List every version of a patient's raw uploads, with links. The admin must also be in the patient's team",
    roles: ["admin"],
    query: pageQuerySchema,
    answer: listSchema(exportedUploadSchema),
    async handle(request) {
      const { services, query } = request;
      const { id } = await requireExportable(request);
      const scope = ["export-uploads", id];
      const after = await openCursor<VersionPosition>(services, scope, query);
      const { items, next } = await listUploadVersions(services, id, { limit: query.limit, after });
      return {
        items: await Promise.all(
          items.map(async (one) => ({ ...one, url: one.deleteMarker ? undefined : await signDownload(services, one) })),
        ),
        next: next ? await sealCursor(services, scope, next) : null,
      };
    },
  }),
  defineRoute({
    method: "DELETE",
    path: "/v1/patients/{id}",
    summary: "Erase all of a patient's data for good, every S3 version included. The audit trail stays",
    roles: ["admin"],
    answer: erasureSchema,
    async handle({ services, path: { id } }) {
      if (await getPatient(services, id)) await requestErasure(services, id);
      const progress = await finishErasure(services, id);
      if (!progress) throw new Problem(404, "No patient has this id.");
      return { id, ...progress };
    },
  }),
];
