import { createHash, randomBytes } from "node:crypto";

export function sha256Hex(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

export function newPatientId(): string {
  return randomBytes(10).toString("hex");
}

/**
 * The id of something that a patient owns: the patient's id, then a digest of what makes the thing itself.
 * The same content gives the same id, and the id alone finds the item with a consistent read.
 */
export function deriveId(patientId: string, ...content: string[]): string {
  return `${patientId}-${sha256Hex(JSON.stringify([patientId, ...content])).slice(0, 24)}`;
}

export function isPatientId(id: string): boolean {
  return /^[0-9a-f]{20}$/.test(id);
}

export function isDerivedId(id: string): boolean {
  return /^[0-9a-f]{20}-[0-9a-f]{24}$/.test(id);
}

export function patientIdOf(derivedId: string): string {
  return derivedId.split("-")[0];
}
