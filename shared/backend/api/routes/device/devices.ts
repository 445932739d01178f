import * as z from "zod";
import { offsetSchema } from "../../../../core/quality/cuff/schema.ts";
import { profileSchema } from "../../../../core/recording/hints.ts";
import {
  createDevice,
  type Device,
  devicesQuery,
  findTimeZone,
  newDeviceToken,
  updateDevice,
} from "../../../store/items/devices.ts";
import { requireAnyPatient, requireEnrolment } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";
import { throttleUnlessDanger } from "./allowance.ts";

const userSchema = z.int().min(0).max(254).describe("On a shared monitor, the user slot that is the patient's");

const deviceViewSchema = z.object({
  id: z.string(),
  patientId: z.string(),
  label: z.string().optional(),
  profile: profileSchema.optional(),
  user: userSchema.optional(),
  clockSkewSeconds: z.number().optional().describe("How far its clock runs ahead, by `sentAt`. Negative if it is slow"),
  clockCheckedAt: z.string().optional(),
  usualOffsetMmHg: offsetSchema.optional().describe("Its pressures less those that its own waveform shows"),
  driftMmHg: offsetSchema.optional().describe("Set while that offset is moving: the monitor may need checking"),
  createdAt: z.string(),
  tokenReplacedAt: z.string().optional(),
  revokedAt: z.string().optional(),
});

export type DeviceView = z.infer<typeof deviceViewSchema>;

const issuedSchema = deviceViewSchema.extend({ token: z.string() });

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
    summary: "Give a patient a device. Its token is shown this once",
    roles: ["admin"],
    body: z.object({
      label: z.string().max(200).optional(),
      profile: profileSchema.optional(),
      user: userSchema.optional(),
    }),
    answer: issuedSchema,
    status: 201,
    async handle(request) {
      const patient = await requireAnyPatient(request, request.path.id);
      if (patient.status !== "active") throw new Problem(409, "The patient is discharged. Readmit them first.");
      const { device, token } = await createDevice(request.services, patient.id, request.body);
      return { ...device, token };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/devices",
    summary: "List a patient's devices",
    roles: ["admin", "clinician"],
    query: pageQuerySchema,
    answer: listSchema(deviceViewSchema),
    async handle(request) {
      const patient = await requireEnrolment(request, request.path.id);
      return listPage<Device>(request.services, [devicesQuery(patient.id)], request.query);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/device",
    summary: "Get the calling device's own record, and the time zone in which its local times are read",
    roles: ["device"],
    answer: deviceViewSchema.extend({ timeZone: z.string() }),
    async handle(request) {
      const device = requireDevice(request);
      await throttleUnlessDanger(request.services, device, "routine");
      return { ...device, timeZone: await findTimeZone(request.services, device) };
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
      return { ...(await changeDevice(request, (current) => ({ ...current, ...issue }))), token };
    },
  }),
];
