import * as z from "zod";
import { monitorFlagSchema } from "../recording/recording.ts";
import { limitsOfPreset, presetSchema } from "./presets.ts";
import { DEFAULT_ADVICE } from "./rules/advice.ts";
import { hoursSchema } from "./rules/hours.ts";
import type { Limits, Policy } from "./rules/rule.ts";
import { RULES } from "./rules/rules.ts";

const generalShape = {
  preset: presetSchema.optional().describe("A set of limits. The other values given beside it override it"),
  hours: hoursSchema.optional().describe("When the team is at work. Reminders wait for it. Only a team can set it"),
  /** The monitor's warnings that are not believed, for a model that raises one too freely. */
  ignoreFlags: z.array(monitorFlagSchema).max(10),
  /** Whether readings with no signal to judge them by count. If not, they are treated as discarded. */
  countUnverified: z.boolean(),
  /** A reading that is older than this on arrival is late: only a danger in it is followed up. */
  backlogHours: z.number().min(2).max(720),
  /** Extreme readings further apart than this are separate episodes. */
  episodeGapHours: z.number().min(1).max(168),
};

/** The first `times` reminders of an urgent alert come early: after `afterMinutes`, then four times as long, and so on. */
const escalationSchema = z.strictObject({ afterMinutes: z.number().min(1).max(240), times: z.int().min(0).max(5) });

/** The times of the safety promise. No value switches a part of it off. */
const promiseSchema = z.strictObject({
  lateMinutes: z.number().min(10).max(240).describe("The team hears of an uncleared late danger within this time"),
  repeatHours: z.number().min(1).max(72).describe("A second doubted danger within this time is urgent at once"),
  reminderHours: z.number().min(0.25).max(12).describe("The longest gap between reminders of an urgent alert"),
  acknowledgedHours: z
    .number()
    .min(0)
    .max(24)
    .describe("A further danger this long after an acknowledgement reopens the alert"),
  unresolvedHours: z.number().min(1).max(168).describe("An acknowledged urgent alert reopens after this time"),
});

const adviceSchema = z.strictObject(
  Object.fromEntries(Object.keys(DEFAULT_ADVICE).map((topic) => [topic, z.string().trim().min(1).max(1000)])),
);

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
  promise: promiseSchema,
  advice: adviceSchema,
  rules: ruleSchemas((schema) => schema),
}) as z.ZodType as z.ZodType<Policy>;

export type PolicyOverrides = Partial<Omit<Policy, "escalation" | "promise" | "advice" | "rules">> & {
  promise?: Partial<Policy["promise"]>;
  advice?: Partial<Policy["advice"]>;
  escalation?: Partial<Policy["escalation"]>;
  rules?: Partial<Record<string, Limits>>;
};

/** What a team, a patient or a policy file sets. A misspelt name is refused, as it would silently set nothing. */
export const policyOverridesSchema = z
  .strictObject({
    ...generalShape,
    escalation: escalationSchema.partial(),
    promise: promiseSchema.partial(),
    advice: adviceSchema.partial(),
    rules: ruleSchemas((schema) => schema.partial().optional()),
  })
  .partial() as z.ZodType as z.ZodType<PolicyOverrides>;

export const DEFAULT_POLICY: Policy = {
  ignoreFlags: [],
  countUnverified: true,
  backlogHours: 24,
  episodeGapHours: 48,
  escalation: { afterMinutes: 15, times: 3 },
  promise: { lateMinutes: 30, repeatHours: 24, reminderHours: 4, acknowledgedHours: 4, unresolvedHours: 24 },
  advice: DEFAULT_ADVICE,
  rules: Object.fromEntries(RULES.map(({ name, defaults }) => [name, { enabled: true, ...defaults }])),
};

function override(policy: Policy, layer: PolicyOverrides | undefined, presetStands: boolean): Policy {
  const preset = layer?.preset && presetStands ? limitsOfPreset(presetSchema.parse(layer.preset)) : {};
  const rules = Object.entries(policy.rules).map(([name, limits]) => [
    name,
    { ...limits, ...preset[name], ...layer?.rules?.[name] },
  ]);
  return {
    ...policy,
    ...layer,
    escalation: { ...policy.escalation, ...layer?.escalation },
    promise: { ...policy.promise, ...layer?.promise },
    advice: { ...policy.advice, ...layer?.advice },
    rules: Object.fromEntries(rules),
  };
}

/** The defaults, overridden value by value by each layer in turn. Only the last preset applies. */
export function resolvePolicy(...layers: (PolicyOverrides | undefined)[]): Policy {
  const last = layers.findLastIndex((layer) => layer?.preset);
  return layers.reduce<Policy>((policy, layer, at) => override(policy, layer, at === last), DEFAULT_POLICY);
}
