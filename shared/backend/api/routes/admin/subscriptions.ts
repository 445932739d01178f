import * as z from "zod";
import {
  addSubscription,
  listSubscriptions,
  removeSubscription,
  subscriptionSchema,
} from "../../../store/messaging/subscriptions.ts";
import { teamSchema } from "../../../store/teams.ts";
import { listSchema, openCursor, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";

/** The SNS protocol of each form of address. Plain HTTP is left out: the link would travel in the clear. */
const ADDRESSES = {
  email: z.email(),
  sms: z.e164(),
  https: z.url({ protocol: /^https$/ }),
  sqs: z.string().regex(/^arn:aws[\w-]*:sqs:[\w-]+:\d{12}:[\w-]+$/),
};

function protocolOf(address: string): string {
  const [protocol] = Object.entries(ADDRESSES).find(([, form]) => form.safeParse(address).success) ?? [];
  if (protocol) return protocol;
  throw new Problem(
    400,
    "The address must be an email address, a phone number such as +61255501234, an https:// URL or an SQS queue's ARN.",
  );
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof Error)) throw error;
  if (/already exists with different attributes/.test(error.message)) {
    throw new Problem(
      409,
      "This address is subscribed for other teams. Unsubscribe it, then subscribe it with all its teams.",
    );
  }
  const refused = /^(InvalidParameter|(FilterPolicy|Subscription)LimitExceeded)/.test(error.name);
  throw refused ? new Problem(400, `SNS refused the subscription: ${error.message}`) : error;
}

export const subscriptionRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/subscriptions",
    summary: "Send teams' notifications to an address. An email address or a URL must then confirm",
    roles: ["admin"],
    body: z.strictObject({ teams: z.array(teamSchema).min(1).max(100), address: z.string().trim().max(1000) }),
    answer: subscriptionSchema,
    status: 201,
    handle: async ({ services, body }) =>
      addSubscription(services, { ...body, protocol: protocolOf(body.address) }).catch(explainRefusal),
  }),
  defineRoute({
    method: "GET",
    path: "/v1/subscriptions",
    summary: "List where notifications go, and whether each address is getting them",
    roles: ["admin"],
    query: pageQuerySchema.extend({ team: teamSchema.optional() }),
    answer: listSchema(subscriptionSchema),
    async handle({ services, query }) {
      const scope = ["subscriptions", query.team];
      const after = (await openCursor<string>(services, scope, query)) ?? "";
      const rest = (await listSubscriptions(services)).filter(
        ({ id, teams }) => id > after && (!query.team || teams.includes(query.team)),
      );
      const items = rest.slice(0, query.limit);
      return { items, next: rest.length > items.length ? await sealCursor(services, scope, items.at(-1)?.id) : null };
    },
  }),
  defineRoute({
    method: "DELETE",
    path: "/v1/subscriptions/{id}",
    summary: "Stop sending notifications to an address",
    roles: ["admin"],
    answer: subscriptionSchema.omit({ status: true }),
    async handle({ services, path }) {
      const subscription = (await listSubscriptions(services)).find(({ id }) => id === path.id);
      if (!subscription) throw new Problem(404, "No subscription has this id.");
      if (subscription.status === "pending") {
        throw new Problem(
          409,
          "SNS cannot remove a subscription that awaits confirmation. It lapses by itself if nobody confirms it.",
        );
      }
      await removeSubscription(services, subscription);
      return subscription;
    },
  }),
];
