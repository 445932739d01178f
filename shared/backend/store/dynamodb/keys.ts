import { sha256Hex } from "../ids.ts";

export interface Key {
  pk: string;
  sk: string;
}

/**
 * Everything about a patient lies in one partition, so one consistent query exports or erases it.
 * The sort key is the item's type, then whatever tells items of that type apart.
 */
export function patientKey(patientId: string, type: string, ...parts: string[]): Key {
  return { pk: patientPartition(patientId), sk: [type, ...parts].join("#") };
}

export function patientPartition(patientId: string): string {
  return `PATIENT#${patientId}`;
}

export function parsePatientKey({ pk, sk }: Key): { patientId: string; type: string; parts: string[] } {
  const [type, ...parts] = sk.split("#");
  return { patientId: pk.split("#")[1], type, parts };
}

/** Spreads the `due` index, so that no one partition takes every patient's writes. */
export const DUE_SHARDS: readonly string[] = [..."0123456789abcdef"];

/** The attributes that put an item before the sweep from the given time on. */
export function dueAttributes(id: string, dueAt: string | undefined): { dueShard?: string; dueAt?: string } {
  return dueAt === undefined ? {} : { dueShard: sha256Hex(id)[0], dueAt };
}

/** The attribute by which DynamoDB deletes an item, within days of the given time. The local engine never does. */
export function expiryAttribute(time: Date): { expiresAt: number } {
  return { expiresAt: Math.ceil(time.getTime() / 1000) };
}
