import * as z from "zod";
import type { Limits, Policy } from "./rules/rule.ts";
import { RULES } from "./rules/rules.ts";

const generalShape = {
  /** Whether readings with no signal to judge them by count. If not, they are treated as discarded. */
  countUnverified: z.boolean(),
  /** What happened longer ago than this is stored and listed, but notifies nobody. */
  backlogHours: z.number().min(2).max(720),
  /** Extreme readings further apart than this are separate episodes. */
  episodeGapHours: z.number().min(1).max(168),
};

/** An urgent alert that nobody acknowledges is sent again after `afterMinutes`, then after four times as long, and so on. */
const escalationSchema = z.strictObject({ afterMinutes: z.number().min(1).max(240), times: z.int().min(0).max(5) });

function ruleSchemas(adapt: (schema: z.ZodObject) => z.ZodType): z.ZodObject {
  const entries = RULES.map(({ name, schema }) => [
    name,
    adapt(z.strictObject({ enabled: z.boolean(), ...schema.shape })),
  ]);
  return z.strictObject(Object.fromEntries(entries));
}

export const policySchema = z.strictObject({
  ...generalShape,
  escalation: escalationSchema,
  rules: ruleSchemas((schema) => schema),
}) as z.ZodType as z.ZodType<Policy>;

export type PolicyOverrides = Partial<Omit<Policy, "escalation" | "rules">> & {
  escalation?: Partial<Policy["escalation"]>;
  rules?: Partial<Record<string, Limits>>;
};

/** What a team, a patient or a policy file sets. A misspelt name is refused, as it would silently set nothing. */
export const policyOverridesSchema = z
  .strictObject({
    ...generalShape,
    escalation: escalationSchema.partial(),
    rules: ruleSchemas((schema) => schema.partial().optional()),
  })
  .partial() as z.ZodType as z.ZodType<PolicyOverrides>;

export const DEFAULT_POLICY: Policy = {
  countUnverified: true,
  backlogHours: 24,
  episodeGapHours: 48,
  escalation: { afterMinutes: 15, times: 3 },
  rules: Object.fromEntries(RULES.map(({ name, defaults }) => [name, { enabled: true, ...defaults }])),
};

function override(policy: Policy, layer: PolicyOverrides | undefined): Policy {
  const rules = Object.entries(policy.rules).map(([name, limits]) => [name, { ...limits, ...layer?.rules?.[name] }]);
  return {
    ...policy,
    ...layer,
    escalation: { ...policy.escalation, ...layer?.escalation },
    rules: Object.fromEntries(rules),
  };
}

/** The defaults, overridden value by value by each layer in turn. */
export function resolvePolicy(...layers: (PolicyOverrides | undefined)[]): Policy {
  return layers.reduce(override, DEFAULT_POLICY);
}
