import * as z from "zod";
import { policyOverridesSchema, resolvePolicy } from "../../../core/triage/policy.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import { patientPartition } from "../dynamodb/keys.ts";
import { type Query, queryItems, queryPage, updateRecord } from "../dynamodb/table.ts";
import type { Patient } from "./patients.ts";

/** Each change is an item of its own, and the newest is in force: one write both makes a change and records it. */
export const policyChangeSchema = z.object({
  version: z.number(),
  overrides: policyOverridesSchema,
  by: z.string(),
  at: z.string(),
  note: z.string().optional(),
  reviewOn: z.iso.date().optional().describe("The day on which a patient's own limits are due for review"),
});

export type PolicyChange = z.infer<typeof policyChangeSchema>;

export type PolicyOwner = { team: string } | { patientId: string };

const PREFIX = "POLICY#";

/** An owner's changes, newest first. */
export function policyChangesQuery(owner: PolicyOwner): Query {
  const partition = "team" in owner ? `TEAM#${owner.team}` : patientPartition(owner.patientId);
  return { partition, prefix: PREFIX, descending: true };
}

/** The change that is in force, or that was at a time past. */
export async function getPolicyChange(
  services: Services,
  owner: PolicyOwner,
  at = "9",
): Promise<PolicyChange | undefined> {
  const [newest] = (await queryPage<PolicyChange>(services, { ...policyChangesQuery(owner), limit: 1 })).items;
  if (!newest || newest.at <= at) return newest;
  for await (const { data } of queryItems<PolicyChange>(services, policyChangesQuery(owner)))
    if (data.at <= at) return data;
  return undefined;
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

/** The defaults, overridden by the patient's team, then by the patient's own: now, or at a time past. */
export async function getPolicies(
  services: Services,
  { id, team }: Patient,
  at?: string,
): Promise<{ policy: Policy; reviewOn?: string; changedAt: string }> {
  const [teams, own] = await Promise.all(
    [{ team }, { patientId: id }].map((owner) => getPolicyChange(services, owner, at)),
  );
  const changedAt = [teams?.at ?? "", own?.at ?? ""].sort()[1];
  return { policy: resolvePolicy(teams?.overrides, own?.overrides), reviewOn: own?.reviewOn, changedAt };
}

export async function getPolicyInForce(services: Services, patient: Patient, at?: string): Promise<Policy> {
  return (await getPolicies(services, patient, at)).policy;
}
