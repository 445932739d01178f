import * as z from "zod";
import { isPerson, type Subscription } from "./subscriptions.ts";

/**
 * One topic carries three kinds of message, which filters tell apart by their attributes: an alert's JSON has `team`,
 * a person's message has `recipient`, and the probe has `probe`.
 */
export const PROBE_FILTER = { probe: ["true"] };

/** In a policy, SNS wants a double quote or a backslash escaped once more than JSON does. The local engine does not. */
const escapeTeam = (team: string): string => team.replace(/["\\]/g, "\\$&");

export const needsEscaping = ({ teams }: Subscription): boolean => teams.some((team) => escapeTeam(team) !== team);

/** SNS's filter policy for a subscription. */
export function filterOf(subscription: Subscription): object {
  const { id, teams, severity, tier } = subscription;
  const team = teams.length > 0 ? [...new Set([...teams, ...teams.map(escapeTeam)])] : [{ exists: true }];
  const alerts = { team, ...(severity && { severity: [severity] }) };
  // Version 0.1 sends nothing but JSON, and without `paced`. People must still get that while a deployment rolls back.
  if (isPerson(subscription)) return { $or: [{ recipient: [id] }, { ...alerts, paced: [{ exists: false }] }] };
  return { ...alerts, ...(tier === 2 && { unanswered: ["true"] }) };
}

const alertsFilter = z.strictObject({
  team: z
    .union([z.array(z.string()), z.tuple([z.strictObject({ exists: z.literal(true) })]).transform(() => [])])
    .default([]),
  severity: z.tuple([z.literal("urgent")]).optional(),
  unanswered: z.tuple([z.literal("true")]).optional(),
  paced: z.unknown().optional(),
});

const knownFilter = z.union([
  alertsFilter,
  z
    .strictObject({ $or: z.tuple([z.strictObject({ recipient: z.unknown() }), alertsFilter]) })
    .transform(({ $or }) => $or[1]),
]);

/** What a filter lets through, or undefined where a subscription's own fields cannot say that. */
export function readFilter(policy: string | undefined): Pick<Subscription, "teams" | "severity" | "tier"> | undefined {
  const filter = knownFilter.safeParse(JSON.parse(policy || "{}")).data;
  const teams = [...new Set(filter?.team.map((team) => team.replace(/\\(["\\])/g, "$1")))];
  return filter && { teams, severity: filter.severity?.[0], tier: filter.unanswered ? 2 : 1 };
}
