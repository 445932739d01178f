import { randomBytes } from "node:crypto";
import type { Services } from "../../services.ts";
import { updateRecord } from "../dynamodb/table.ts";

const cached = new WeakMap<Services, string>();

/** The key that signs page cursors: made on first use, and kept in the encrypted table. */
export async function getCursorSecret(services: Services): Promise<string> {
  const known = cached.get(services);
  if (known) return known;
  const fresh = randomBytes(32).toString("hex");
  const key = { pk: "SYSTEM", sk: "CURSOR-SECRET" };
  const secret = (await updateRecord<string>(services, key, (current) => (current ? undefined : fresh))) ?? fresh;
  cached.set(services, secret);
  return secret;
}
