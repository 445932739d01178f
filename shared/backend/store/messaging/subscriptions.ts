import { ListSubscriptionsByTopicCommand, SubscribeCommand, UnsubscribeCommand } from "@aws-sdk/client-sns";
import * as z from "zod";
import type { Services } from "../../services.ts";
import type { Key } from "../dynamodb/keys.ts";
import { deleteRecord, putRecord, queryAll } from "../dynamodb/table.ts";
import { sha256Hex } from "../ids.ts";

export const subscriptionSchema = z.object({
  id: z.string(),
  protocol: z.string(),
  address: z.string(),
  /** Empty for one that was not made through this API. */
  teams: z.array(z.string()),
  /** Only an active one gets alerts. A lapsed one was never confirmed, or was ended by its recipient. */
  status: z.enum(["active", "pending", "lapsed"]),
});

export type Subscription = z.infer<typeof subscriptionSchema>;

type Request = Pick<Subscription, "protocol" | "address" | "teams">;

/** SNS does not list filters, so each subscription's teams are noted in the table. */
const PARTITION = "SUBSCRIPTIONS";

const subscriptionKey = (id: string): Key => ({ pk: PARTITION, sk: id });

/** SNS holds one subscription for each protocol and address. */
const idOf = ({ protocol, address }: Omit<Request, "teams">): string =>
  sha256Hex(`${protocol}:${address}`).slice(0, 32);

/** Every subscription, in the order of their ids. `arn` is set on the active ones. */
export async function listSubscriptions(services: Services): Promise<(Subscription & { arn?: string })[]> {
  const found = new Map<string, Subscription & { arn?: string }>();
  for (const noted of await queryAll<Request>(services, { partition: PARTITION })) {
    found.set(idOf(noted), { ...noted, id: idOf(noted), status: "lapsed" });
  }
  let NextToken: string | undefined;
  do {
    const page = await services.sns.send(
      new ListSubscriptionsByTopicCommand({ TopicArn: services.settings.TOPIC_ARN, NextToken }),
    );
    NextToken = page.NextToken;
    for (const { Protocol: protocol = "", Endpoint: address = "", SubscriptionArn = "" } of page.Subscriptions ?? []) {
      const id = idOf({ protocol, address });
      const arn = SubscriptionArn.startsWith("arn:") ? SubscriptionArn : undefined;
      if (!arn && SubscriptionArn !== "PendingConfirmation") continue;
      found.set(id, {
        id,
        protocol,
        address,
        teams: found.get(id)?.teams ?? [],
        status: arn ? "active" : "pending",
        arn,
      });
    }
  } while (NextToken);
  return [...found.values()].sort((left, right) => (left.id < right.id ? -1 : 1));
}

/** A subscription that was made outside this API has an unknown filter, and is taken to hear every team. */
export async function hasSubscriber(services: Services, team: string): Promise<boolean> {
  return (await listSubscriptions(services)).some(
    ({ status, teams }) => status === "active" && (teams.length === 0 || teams.includes(team)),
  );
}

/** The filter is part of the request, so there is no moment at which the address gets every team's alerts. */
export async function addSubscription(
  services: Services,
  { protocol, address, teams }: Request,
): Promise<Subscription> {
  const request = { protocol, address, teams: [...new Set(teams)].sort() };
  const { SubscriptionArn = "" } = await services.sns.send(
    new SubscribeCommand({
      TopicArn: services.settings.TOPIC_ARN,
      Protocol: protocol,
      Endpoint: address,
      Attributes: { FilterPolicy: JSON.stringify({ team: request.teams }) },
    }),
  );
  await putRecord(services, subscriptionKey(idOf(request)), request);
  return { ...request, id: idOf(request), status: SubscriptionArn.startsWith("arn:") ? "active" : "pending" };
}

export async function removeSubscription(services: Services, { id, arn }: { id: string; arn?: string }): Promise<void> {
  if (arn) await services.sns.send(new UnsubscribeCommand({ SubscriptionArn: arn }));
  await deleteRecord(services, subscriptionKey(id));
}
