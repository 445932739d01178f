import * as z from "zod";
import { policyOverridesSchema, resolvePolicy } from "../../../core/triage/policy.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { patientPartition } from "../dynamodb/keys.ts";
import { type Query, queryPage, updateRecord } from "../dynamodb/table.ts";
import type { Patient } from "./patients.ts";

/** Each change is an item of its own, and the newest is in force: one write both makes a change and records it. */
export const policyChangeSchema = z.object({
  version: z.number(),
  overrides: policyOverridesSchema,
  by: z.string(),
  at: z.string(),
  note: z.string().optional(),
});

export type PolicyChange = z.infer<typeof policyChangeSchema>;

export type PolicyOwner = { team: string } | { patientId: string };

const PREFIX = "POLICY#";

/** An owner's changes, newest first. */
export function policyChangesQuery(owner: PolicyOwner): Query {
  const partition = "team" in owner ? `TEAM#${owner.team}` : patientPartition(owner.patientId);
  return { partition, prefix: PREFIX, descending: true };
}

export async function getPolicyChange(services: Services, owner: PolicyOwner): Promise<PolicyChange | undefined> {
  return (await queryPage<PolicyChange>(services, { ...policyChangesQuery(owner), limit: 1 })).items[0];
}

/** Gives the change that holds this version, which is another's if they came first. */
export async function addPolicyChange(
  services: Services,
  owner: PolicyOwner,
  change: PolicyChange,
): Promise<PolicyChange> {
  const key = { pk: policyChangesQuery(owner).partition, sk: `${PREFIX}${String(change.version).padStart(9, "0")}` };
  return (await updateRecord<PolicyChange>(services, key, (current) => (current ? undefined : change))) ?? change;
}

/** The defaults, overridden by the patient's team, then by the patient's own. */
export async function getPolicyInForce(services: Services, { id, team }: Patient): Promise<Policy> {
  const changes = await Promise.all([{ team }, { patientId: id }].map((owner) => getPolicyChange(services, owner)));
  return resolvePolicy(...changes.map((change) => change?.overrides));
}
