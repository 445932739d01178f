import { randomBytes, timingSafeEqual } from "node:crypto";
import type { Offset } from "../../../core/quality/cuff/schema.ts";
import type { Hints } from "../../../core/recording/hints.ts";
import type { Services } from "../../services.ts";
import { type Key, patientKey, patientPartition } from "../dynamodb/keys.ts";
import { putRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { deriveId, isDerivedId, patientIdOf, sha256Hex } from "../ids.ts";
import { getPatient } from "./patients.ts";

export const DEVICE_TOKEN_PREFIX = "sbd_";

/** Set by hand. A renewal may be sent again, or twice at once, and whichever answer the device keeps must work. */
const MOST_NEXT_TOKENS = 5;

export interface Device {
  id: string;
  patientId: string;
  /** The token has 256 random bits, so a plain hash is enough. */
  tokenSha256: string;
  /** Tokens that the device has asked for and not yet used. The first to be used takes the place of all. */
  nextTokenSha256s?: string[];
  createdAt: string;
  tokenReplacedAt?: string;
  revokedAt?: string;
  label?: string;
  /** What this device's files do not say about themselves. */
  profile?: Hints;
  /** On a monitor that several people share, the user slot that is the patient's. */
  user?: number;
  /** Set where the patient's page offers the resting-arm check. A browser cannot learn its screen's size. */
  armCheck?: { screenInches: number };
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
  description: Pick<Device, "label" | "profile" | "user" | "armCheck">,
): Promise<{ device: Device; token: string }> {
  const id = deriveId(patientId, "device", randomBytes(16).toString("hex"));
  const { token, tokenSha256 } = newDeviceToken(id);
  const device = { ...description, id, patientId, tokenSha256, createdAt: services.now().toISOString() };
  await putRecord(services, deviceKey(id), device);
  return { device, token };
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

/** A further token for a device. Undefined if the token that it asked with has ended meanwhile. */
export async function renewDeviceToken(services: Services, asking: Device): Promise<string | undefined> {
  const { token, tokenSha256 } = newDeviceToken(asking.id);
  const device = await updateDevice(services, asking.id, (current) => {
    if (current.revokedAt || current.tokenSha256 !== asking.tokenSha256) return undefined;
    const next = new Set([...(current.nextTokenSha256s ?? []), tokenSha256]);
    return { ...current, nextTokenSha256s: [...next].slice(-MOST_NEXT_TOKENS) };
  });
  return device?.nextTokenSha256s?.includes(tokenSha256) ? token : undefined;
}

/** The device that a token belongs to, revoked or not. The first use of a renewed token ends the old one. */
export async function identifyDeviceToken(services: Services, token: string): Promise<Device | undefined> {
  const tokenSha256 = sha256Hex(token);
  const matches = (stored: string): boolean => timingSafeEqual(Buffer.from(stored), Buffer.from(tokenSha256));
  const device = await updateDevice(services, token.split("_")[1] ?? "", (current) =>
    current.nextTokenSha256s?.some(matches)
      ? { ...current, tokenSha256, nextTokenSha256s: undefined, tokenReplacedAt: services.now().toISOString() }
      : undefined,
  );
  return device && matches(device.tokenSha256) ? device : undefined;
}
