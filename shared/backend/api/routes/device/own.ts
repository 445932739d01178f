import * as z from "zod";
import { findPendingRetake, retakeSchema } from "../../../pipeline/triage/guidance.ts";
import { getReminders } from "../../../reminders/record.ts";
import { queryItems } from "../../../store/dynamodb/table.ts";
import { type Device, findTimeZone, renewDeviceToken } from "../../../store/items/devices.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { recordingsQuery, type StoredRecording, sendersOf } from "../../../store/items/recordings.ts";
import { offlineGuidanceSchema, viewOfflineGuidance } from "../../../views/offline-guidance.ts";
import { type RecordingView, recordingViewSchema, viewRecording } from "../../../views/recording.ts";
import { requireAnyPatient } from "../../auth/access.ts";
import { type List, listSchema, openCursor, type PageQuery, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";
import { throttleUnlessDanger } from "./allowance.ts";
import { deviceViewSchema, requireDevice } from "./devices.ts";

/** A page ends after this many of the patient's recordings, whoever sent them. It keeps an answer within Lambda's size. */
const MOST_EXAMINED = 1000;

async function admitDevice(request: RouteRequest): Promise<Device> {
  const device = requireDevice(request);
  await throttleUnlessDanger(request.services, device, "routine");
  return device;
}

async function listOwnRecordings(request: RouteRequest<unknown, PageQuery>): Promise<List<RecordingView>> {
  const [{ services, query }, device] = [request, await admitDevice(request)];
  const scope = ["own-recordings", device.id];
  const last = await openCursor<string>(services, scope, query);
  const older = { ...recordingsQuery(device.patientId), between: ["0", last ?? "9"] } as const;
  const items: RecordingView[] = [];
  let [reached, examined] = [last, 0];
  for await (const { data } of queryItems<StoredRecording>(services, { ...older, limit: MOST_EXAMINED })) {
    const [order, isOwn] = [`${data.time}#${data.id}`, sendersOf(data).includes(device.id)];
    examined++;
    if (order === last) continue;
    if (isOwn && items.length === query.limit) return { items, next: await sealCursor(services, scope, reached) };
    if (isOwn) items.push({ ...viewRecording(data), overruled: undefined, overrulings: undefined });
    reached = order;
  }
  return { items, next: examined === MOST_EXAMINED ? await sealCursor(services, scope, reached) : null };
}

/** What a device may ask about itself. */
export const ownRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/device",
    summary: "Get the calling device's own record, what it needs to give advice offline, and any pending retake",
    roles: ["device"],
    answer: deviceViewSchema.extend({
      timeZone: z.string().describe("The zone in which its local times are read"),
      team: z.string(),
      ...offlineGuidanceSchema.shape,
      retake: retakeSchema.optional().describe("Set while the patient should measure again"),
      reminders: z.object({ stopCode: z.string() }).optional().describe("Set while the patient gets reminders"),
    }),
    async handle(request) {
      const [{ services }, device] = [request, await admitDevice(request)];
      const patient = await requireAnyPatient(request, device.patientId);
      const [timeZone, policy, retake, reminders] = await Promise.all([
        findTimeZone(services, device),
        getPolicyInForce(services, patient),
        findPendingRetake(services, patient),
        getReminders(services, patient.id),
      ]);
      return {
        ...device,
        ...viewOfflineGuidance(policy),
        timeZone,
        team: patient.team,
        retake,
        reminders: reminders?.status === "on" ? reminders : undefined,
      };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/device/recordings",
    summary: "List what the calling device has sent, newest first",
    roles: ["device"],
    query: pageQuerySchema,
    answer: listSchema(recordingViewSchema),
    handle: listOwnRecordings,
  }),
  defineRoute({
    method: "POST",
    path: "/v1/device/token",
    summary: "Renew the calling device's token. The old one works until the new one is first used",
    roles: ["device"],
    answer: z.object({ token: z.string() }),
    status: 201,
    async handle(request) {
      const token = await renewDeviceToken(request.services, await admitDevice(request));
      if (!token) throw new Problem(401, "The device token has been revoked or replaced.");
      return { token };
    },
  }),
];
