import { randomBytes, timingSafeEqual } from "node:crypto";
import type { Offset } from "../../../core/quality/cuff/schema.ts";
import type { Hints } from "../../../core/recording/hints.ts";
import type { Services } from "../../services.ts";
import { type Key, patientKey, patientPartition } from "../dynamodb/keys.ts";
import { getRecord, putRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { deriveId, isDerivedId, patientIdOf, sha256Hex } from "../ids.ts";
import { getPatient } from "./patients.ts";

export const DEVICE_TOKEN_PREFIX = "sbd_";

export interface Device {
  id: string;
  patientId: string;
  /** The token has 256 random bits, so a plain hash is enough. */
  tokenSha256: string;
  createdAt: string;
  tokenReplacedAt?: string;
  revokedAt?: string;
  label?: string;
  /** What this device's files do not say about themselves. */
  profile?: Hints;
  /** On a monitor that several people share, the user slot that is the patient's. */
  user?: number;
  /** How far its clock ran ahead of the server's when it was last checked. */
  clockSkewSeconds?: number;
  clockCheckedAt?: string;
  /** Its pressures less those that its own waveform shows. */
  usualOffsetMmHg?: Offset;
  /** How far that offset has moved. Set only while that is more than chance. */
  driftMmHg?: Offset;
}

const deviceKey = (id: string): Key => patientKey(patientIdOf(id), "DEVICE", id);

export function devicesQuery(patientId: string): Query {
  return { partition: patientPartition(patientId), prefix: "DEVICE#" };
}

export function newDeviceToken(id: string): { token: string; tokenSha256: string } {
  const token = `${DEVICE_TOKEN_PREFIX}${id}_${randomBytes(32).toString("hex")}`;
  return { token, tokenSha256: sha256Hex(token) };
}

export async function createDevice(
  services: Services,
  patientId: string,
  description: Pick<Device, "label" | "profile" | "user">,
): Promise<{ device: Device; token: string }> {
  const id = deriveId(patientId, "device", randomBytes(16).toString("hex"));
  const { token, tokenSha256 } = newDeviceToken(id);
  const device = { ...description, id, patientId, tokenSha256, createdAt: services.now().toISOString() };
  await putRecord(services, deviceKey(id), device);
  return { device, token };
}

async function getDevice(services: Services, id: string): Promise<Device | undefined> {
  return isDerivedId(id) ? getRecord<Device>(services, deviceKey(id)) : undefined;
}

export async function updateDevice(
  services: Services,
  id: string,
  change: (current: Device) => Device | undefined,
): Promise<Device | undefined> {
  if (!isDerivedId(id)) return undefined;
  return updateRecord<Device>(services, deviceKey(id), (current) => current && change(current));
}

/** The zone of a time that the device gives with no UTC offset: its profile's, else the patient's. */
export async function findTimeZone(services: Services, { profile, patientId }: Device): Promise<string> {
  return profile?.timeZone ?? (await getPatient(services, patientId))?.timeZone ?? "UTC";
}

/** The device that a token was last issued to, revoked or not. */
export async function findDeviceByToken(services: Services, token: string): Promise<Device | undefined> {
  const device = await getDevice(services, token.split("_")[1] ?? "");
  return device && timingSafeEqual(Buffer.from(device.tokenSha256), Buffer.from(sha256Hex(token))) ? device : undefined;
}
