import { randomBytes, timingSafeEqual } from "node:crypto";
import * as z from "zod";
import type { Services } from "../../services.ts";
import type { Key } from "../dynamodb/keys.ts";
import { getRecord, putRecord, type Query, updateRecord } from "../dynamodb/table.ts";
import { sha256Hex } from "../ids.ts";

export const INTEGRATION_TOKEN_PREFIX = "sbi_";

/** Another system, such as a health record, that may read some teams' FHIR. */
export const integrationSchema = z.object({
  id: z.string().describe("Its `actor` in the audit trail"),
  label: z.string().optional(),
  teams: z.array(z.string()),
  createdAt: z.string(),
  createdBy: z.string(),
  revokedAt: z.string().optional(),
});

/** The token has 256 random bits, so a plain hash is enough. */
export type Integration = z.infer<typeof integrationSchema> & { tokenSha256: string };

export const INTEGRATIONS_QUERY: Query = { partition: "INTEGRATIONS" };

const integrationKey = (id: string): Key => ({ pk: INTEGRATIONS_QUERY.partition, sk: id });

const isIntegrationId = (id: string): boolean => /^integration-[0-9a-f]{16}$/.test(id);

export async function createIntegration(
  services: Services,
  description: Pick<Integration, "label" | "teams" | "createdBy">,
): Promise<{ integration: Integration; token: string }> {
  const id = `integration-${randomBytes(8).toString("hex")}`;
  const token = `${INTEGRATION_TOKEN_PREFIX}${id}_${randomBytes(32).toString("hex")}`;
  const integration = { ...description, id, createdAt: services.now().toISOString(), tokenSha256: sha256Hex(token) };
  await putRecord(services, integrationKey(id), integration);
  return { integration, token };
}

export async function revokeIntegration(services: Services, id: string): Promise<Integration | undefined> {
  if (!isIntegrationId(id)) return undefined;
  return updateRecord<Integration>(services, integrationKey(id), (current) =>
    current && !current.revokedAt ? { ...current, revokedAt: services.now().toISOString() } : undefined,
  );
}

/** The integration that a token was issued to, revoked or not. */
export async function findIntegrationByToken(services: Services, token: string): Promise<Integration | undefined> {
  const id = token.split("_")[1];
  const found = isIntegrationId(id) ? await getRecord<Integration>(services, integrationKey(id)) : undefined;
  return found && timingSafeEqual(Buffer.from(found.tokenSha256), Buffer.from(sha256Hex(token))) ? found : undefined;
}
