import * as z from "zod";
import { offsetSchema } from "../../../../core/quality/cuff/schema.ts";
import { profileSchema } from "../../../../core/recording/hints.ts";
import type { Services } from "../../../services.ts";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { createDevice, type Device, devicesQuery, newDeviceToken, updateDevice } from "../../../store/items/devices.ts";
import { recordingsQuery, type StoredRecording } from "../../../store/items/recordings.ts";
import { PATIENT_PAGE_PATH } from "../../../wiring.ts";
import { requireAnyPatient, requireEnrolment } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

/** Set by hand: some months of readings, in one or two requests. */
const RECENT_RECORDINGS = 300;

const userSchema = z.int().min(0).max(254).describe("On a shared monitor, the user slot that is the patient's");

const labelSchema = z.string().max(200);

const armCheckSchema = z
  .strictObject({ screenInches: z.number().min(6).max(20).describe("The diagonal of the tablet's screen") })
  .describe("Set where the patient's page offers the resting-arm check");

export const deviceViewSchema = z.object({
  id: z.string(),
  patientId: z.string(),
  label: z.string().optional(),
  profile: profileSchema.optional(),
  user: userSchema.optional(),
  armCheck: armCheckSchema.optional(),
  clockSkewSeconds: z.number().optional().describe("How far its clock runs ahead, by `sentAt`. Negative if it is slow"),
  clockCheckedAt: z.string().optional(),
  usualOffsetMmHg: offsetSchema.optional().describe("Its pressures less those that its own waveform shows"),
  driftMmHg: offsetSchema.optional().describe("Set while that offset is moving: the monitor may need checking"),
  createdAt: z.string(),
  tokenReplacedAt: z.string().optional(),
  revokedAt: z.string().optional(),
});

export type DeviceView = z.infer<typeof deviceViewSchema>;

const listedDeviceSchema = deviceViewSchema.extend({
  status: z.enum(["active", "revoked", "refused"]).describe("A discharged patient's devices are refused"),
  lastSentAt: z
    .string()
    .optional()
    .describe(`When it last sent one of the patient's newest ${RECENT_RECORDINGS} recordings`),
});

export type ListedDevice = z.infer<typeof listedDeviceSchema>;

const issuedSchema = deviceViewSchema.extend({
  token: z.string(),
  link: z.string().describe("The patient's page. The token follows `#`, so it reaches no server in a URL"),
});

export type IssuedDevice = z.infer<typeof issuedSchema>;

function withToken({ settings }: Services, device: Device, token: string): IssuedDevice {
  return { ...device, token, link: `${settings.PUBLIC_URL}${PATIENT_PAGE_PATH}#${token}` };
}

async function findLastSent(services: Services, patientId: string): Promise<Map<string, string>> {
  const recordings = await queryAll<StoredRecording>(services, {
    ...recordingsQuery(patientId),
    limit: RECENT_RECORDINGS,
  });
  recordings.sort((one, other) => one.receivedAt.localeCompare(other.receivedAt));
  return new Map(recordings.map(({ deviceId, receivedAt }) => [deviceId, receivedAt]));
}

export function requireDevice({ caller }: RouteRequest): Device {
  if (!caller.device) throw new Problem(403, "This needs a device's token.");
  return caller.device;
}

async function changeDevice({ services, path }: RouteRequest, change: (current: Device) => Device): Promise<Device> {
  const device = await updateDevice(services, path.id, change);
  if (!device) throw new Problem(404, "No device has this id.");
  return device;
}

export const deviceRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/devices",
    summary: "Give a patient a device. Its token and its link are shown this once",
    roles: ["admin"],
    body: z.object({
      label: labelSchema.optional(),
      profile: profileSchema.optional(),
      user: userSchema.optional(),
      armCheck: armCheckSchema.optional(),
    }),
    answer: issuedSchema,
    status: 201,
    async handle(request) {
      const patient = await requireAnyPatient(request, request.path.id);
      if (patient.status !== "active") throw new Problem(409, "The patient is discharged. Readmit them first.");
      const { device, token } = await createDevice(request.services, patient.id, request.body);
      return withToken(request.services, device, token);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/devices",
    summary: "List a patient's devices",
    roles: ["admin", "clinician"],
    query: pageQuerySchema,
    answer: listSchema(listedDeviceSchema),
    async handle(request) {
      const patient = await requireEnrolment(request, request.path.id);
      const [{ items, next }, lastSent] = await Promise.all([
        listPage<Device>(request.services, [devicesQuery(patient.id)], request.query),
        findLastSent(request.services, patient.id),
      ]);
      const unrevoked = patient.status === "active" ? "active" : "refused";
      const view = (device: Device): ListedDevice => ({
        ...device,
        status: device.revokedAt ? "revoked" : unrevoked,
        lastSentAt: lastSent.get(device.id),
      });
      return { items: items.map(view), next };
    },
  }),
  defineRoute({
    method: "PATCH",
    path: "/v1/devices/{id}",
    summary: "Change a device's label or user slot, or turn its resting-arm check on. null clears a field",
    roles: ["admin"],
    body: z.strictObject({
      label: labelSchema.nullish(),
      user: userSchema.nullish(),
      armCheck: armCheckSchema.nullish(),
    }),
    answer: deviceViewSchema,
    handle(request) {
      const changes = Object.entries(request.body).map(([name, value]) => [name, value ?? undefined]);
      return changeDevice(request, (current) => ({ ...current, ...Object.fromEntries(changes) }));
    },
  }),
  defineRoute({
    method: "PUT",
    path: "/v1/devices/{id}/profile",
    summary: "Set what a device's files do not say about themselves. It applies to later uploads",
    roles: ["admin"],
    body: profileSchema,
    answer: deviceViewSchema,
    handle: (request) => changeDevice(request, (current) => ({ ...current, profile: request.body })),
  }),
  defineRoute({
    method: "DELETE",
    path: "/v1/devices/{id}/token",
    summary: "Revoke a device's token. Its recordings stay",
    roles: ["admin"],
    answer: deviceViewSchema,
    handle: (request) =>
      changeDevice(request, (current) => ({
        ...current,
        revokedAt: current.revokedAt ?? request.services.now().toISOString(),
      })),
  }),
  defineRoute({
    method: "POST",
    path: "/v1/devices/{id}/token",
    summary: "Replace a device's token, revoked or not. The device keeps its id, and the new token is shown this once",
    roles: ["admin"],
    answer: issuedSchema,
    status: 201,
    async handle(request) {
      const { token, tokenSha256 } = newDeviceToken(request.path.id);
      const issue = { tokenSha256, tokenReplacedAt: request.services.now().toISOString(), revokedAt: undefined };
      const device = await changeDevice(request, (current) => ({ ...current, ...issue, nextTokenSha256s: undefined }));
      return withToken(request.services, device, token);
    },
  }),
];
