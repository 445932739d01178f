import * as z from "zod";
import type { Services } from "../../services.ts";
import { deleteRecords, putRecords } from "../dynamodb/batch.ts";
import type { Key } from "../dynamodb/keys.ts";
import { getRecord, putRecord, queryAll, updateRecord } from "../dynamodb/table.ts";
import { sha256Hex } from "../ids.ts";

export const subscriptionSchema = z.object({
  id: z.string(),
  protocol: z.string(),
  address: z.string(),
  teams: z.array(z.string()).describe("Empty for one that was made outside this API and is taken to hear every team"),
  severity: z.literal("urgent").optional().describe("Set if it gets urgent alerts alone"),
  tier: z.literal([1, 2]).describe("Tier 2 is told only when an urgent alert goes unanswered"),
  status: z
    .enum(["active", "pending", "lapsed"])
    .describe("Only an active one gets alerts. A lapsed one was never confirmed, or was ended by its recipient"),
  failedAt: z.string().optional().describe("When a message last failed to reach it"),
});

export interface Subscription extends z.infer<typeof subscriptionSchema> {
  subscribedAt?: string;
  /** SNS's, while it is active there. */
  arn?: string;
  /** SNS has today's filter and delivery settings for `arn`. */
  configured?: boolean;
  /** Whether SNS refuses the unsubscribe link in its emails. Unknown until the address has confirmed. */
  guarded?: boolean;
  /** Made outside this API. */
  outside?: true;
  /** Made outside this API, with a filter that is its maker's to keep. It gets what that filter lets through. */
  ownFilter?: true;
  /** Sent by SES, with no subscription in SNS. */
  direct?: true;
  /** Its filter has been given the escaped form of its teams' names, where they need one. */
  escaped?: true;
  /** Removed before it confirmed. SNS cannot end such a one, so this waits, lapsed, to end it if it does confirm. */
  removed?: true;
}

export type SubscriptionRequest = Pick<Subscription, "protocol" | "address" | "teams" | "severity" | "tier">;

/** People get plain messages at a limited pace. Programs get each alert's JSON at once. */
export function isPerson({ protocol, ownFilter }: Pick<Subscription, "protocol" | "ownFilter">): boolean {
  return (protocol === "email" || protocol === "sms") && !ownFilter;
}

/** SNS holds one subscription for each protocol and address. */
export function subscriptionIdOf({ protocol, address }: Pick<Subscription, "protocol" | "address">): string {
  return sha256Hex(`${protocol}:${address}`).slice(0, 32);
}

const PARTITION = "SUBSCRIPTIONS";

/** No team has this name. */
const EVERY_TEAM = "";

const subscriptionKey = (id: string): Key => ({ pk: PARTITION, sk: id });
const teamPartition = (team: string): string => `SUBSCRIBERS#${team}`;

/** Each team has a copy, so that an alert reads its own team's subscriptions and no other's. */
function copyKeysOf({ id, teams }: Subscription): Key[] {
  return (teams.length > 0 ? teams : [EVERY_TEAM]).map((team) => ({ pk: teamPartition(team), sk: id }));
}

/** Version 0.1 stored only the protocol, the address and the teams. */
type Stored = Pick<Subscription, "protocol" | "address" | "teams"> & Partial<Subscription>;

const withDefaults = (stored: Stored): Subscription => ({
  id: subscriptionIdOf(stored),
  tier: 1,
  status: "pending",
  ...stored,
});

/** Every subscription as it stood at the last sweep, in the order of their ids. */
export async function listSubscriptions(services: Services): Promise<Subscription[]> {
  return (await queryAll<Stored>(services, { partition: PARTITION })).map(withDefaults);
}

export async function listTeamSubscriptions(services: Services, team: string): Promise<Subscription[]> {
  const lists = await Promise.all(
    [team, EVERY_TEAM].map((name) => queryAll<Subscription>(services, { partition: teamPartition(name) })),
  );
  return lists.flat();
}

export async function getSubscription(services: Services, id: string): Promise<Subscription | undefined> {
  const stored = /^[0-9a-f]{32}$/.test(id) ? await getRecord<Stored>(services, subscriptionKey(id)) : undefined;
  return stored && withDefaults(stored);
}

/** The copies go first, so that after a crash the next sweep finds the subscription out of date and writes them again. */
export async function putSubscription(services: Services, data: Subscription, former?: Subscription): Promise<void> {
  const kept = new Set(copyKeysOf(data).map(({ pk }) => pk));
  await deleteRecords(services, former ? copyKeysOf(former).filter(({ pk }) => !kept.has(pk)) : []);
  await putRecords(
    services,
    copyKeysOf(data).map((key) => ({ ...key, data })),
  );
  await putRecord(services, subscriptionKey(data.id), data);
}

export async function deleteSubscription(services: Services, subscription: Subscription): Promise<void> {
  await deleteRecords(services, copyKeysOf(subscription));
  await deleteRecords(services, [subscriptionKey(subscription.id)]);
}

export async function markSubscriptionFailed(services: Services, id: string): Promise<void> {
  const failedAt = services.now().toISOString();
  await updateRecord<Stored>(services, subscriptionKey(id), (current) => current && { ...current, failedAt });
}
