import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import type { Services } from "../../services.ts";
import { getCursorSecret } from "../../store/items/secret.ts";

/** Values that a caller carries for us, such as cursors, and can neither read nor alter. */

const CIPHER = "aes-256-gcm";
const [SALT_BYTES, KEY_BYTES, NONCE_BYTES, TAG_BYTES] = [16, 32, 12, 16];

/** Each value has a key of its own, so no number of cursors wears the secret out. */
async function deriveKey(services: Services, salt: Buffer): Promise<[key: Buffer, nonce: Buffer]> {
  const bytes = Buffer.from(hkdfSync("sha256", await getCursorSecret(services), salt, "", KEY_BYTES + NONCE_BYTES));
  return [bytes.subarray(0, KEY_BYTES), bytes.subarray(KEY_BYTES)];
}

/** Encrypts a value so that it opens only with the same `scope`. */
export async function sealValue(services: Services, scope: unknown, value: unknown): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  const cipher = createCipheriv(CIPHER, ...(await deriveKey(services, salt)));
  cipher.setAAD(Buffer.from(JSON.stringify(scope)));
  const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return Buffer.concat([salt, cipher.getAuthTag(), text]).toString("base64url");
}

/** Undefined for anything but what `sealValue` gave for this scope. */
export async function openValue<T>(services: Services, scope: unknown, sealed: string): Promise<T | undefined> {
  const bytes = Buffer.from(sealed, "base64url");
  if (bytes.length <= SALT_BYTES + TAG_BYTES || bytes.toString("base64url") !== sealed) return undefined;
  const decipher = createDecipheriv(CIPHER, ...(await deriveKey(services, bytes.subarray(0, SALT_BYTES))));
  decipher.setAAD(Buffer.from(JSON.stringify(scope))).setAuthTag(bytes.subarray(SALT_BYTES, SALT_BYTES + TAG_BYTES));
  try {
    const text = Buffer.concat([decipher.update(bytes.subarray(SALT_BYTES + TAG_BYTES)), decipher.final()]);
    return JSON.parse(text.toString());
  } catch {
    return undefined;
  }
}
