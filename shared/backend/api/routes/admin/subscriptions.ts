import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { sendTestMessage } from "../../../pipeline/notify/notify.ts";
import { reconcileSubscriptions } from "../../../pipeline/notify/reconcile.ts";
import { addSubscription, editSubscription, removeSubscription } from "../../../pipeline/notify/subscribe.ts";
import type { Services } from "../../../services.ts";
import {
  getSubscription,
  listSubscriptions,
  listTeamSubscriptions,
  type Subscription,
  type SubscriptionRequest,
  subscriptionSchema,
} from "../../../store/messaging/subscriptions.ts";
import { confirmTopicSubscription } from "../../../store/messaging/topic-subscriptions.ts";
import { teamSchema } from "../../../store/teams.ts";
import {
  audienceSchema,
  subscriptionViewSchema,
  viewAudience,
  viewSubscription,
} from "../../../views/subscriptions.ts";
import { chooseTeams } from "../../auth/access.ts";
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

/** A phone number loses what people write between its digits, and a trunk prefix as in +44 (0)20. */
const tidyAddress = (address: string): string =>
  /^\+[\d\s().\p{Pd}]+$/u.test(address) ? address.replace(/\(0\)|[^+\d]/g, "") : address;

const teamsSchema = z
  .array(teamSchema)
  .min(1)
  .max(100)
  .overwrite((teams) => [...new Set(teams)].sort());

function requireTeam(name: string): string {
  const team = teamSchema.safeParse(name).data;
  if (!team) throw new Problem(404, "No team can have this name.");
  return team;
}

function protocolOf(address: string): string {
  const [protocol] = Object.entries(ADDRESSES).find(([, form]) => form.safeParse(address).success) ?? [];
  if (protocol) return protocol;
  throw new Problem(
    400,
    "The address must be an email address, a phone number such as +61255501234, an https:// URL or an SQS queue's ARN.",
  );
}

const ALREADY_SUBSCRIBED = /already exists with different attributes/;

const conflict = (): Problem =>
  new Problem(
    409,
    "This address is subscribed with other settings. Edit it, or unsubscribe it and subscribe it with all its teams.",
  );

function explainRefusal(error: unknown): never {
  if (!(error instanceof Error)) throw error;
  if (ALREADY_SUBSCRIBED.test(error.message)) throw conflict();
  const refused = /^(InvalidParameter|(FilterPolicy|Subscription)LimitExceeded)/.test(error.name);
  throw refused ? new Problem(400, `SNS refused the subscription: ${error.message}`) : error;
}

/** Two spellings of one email address would be two subscriptions, each with a rate limit of its own. */
const mailboxOf = ({ protocol, address }: SubscriptionRequest): string =>
  protocol === "email" ? address.toLowerCase() : address;

const settingsOf = ({ teams, severity, tier }: SubscriptionRequest): unknown[] => [teams, severity, tier];

/** Asking again changes nothing, except that a pending address is asked again to confirm. */
async function subscribeOnce(services: Services, request: SubscriptionRequest): Promise<Subscription> {
  await reconcileSubscriptions(services);
  const present = (await listSubscriptions(services)).find((one) => mailboxOf(one) === mailboxOf(request));
  if (present?.status === "lapsed") await removeSubscription(services, present);
  else if (present && !isDeepStrictEqual(settingsOf(present), settingsOf(request))) throw conflict();
  else if (present?.status === "active") return present;
  const wanted = { ...request, address: present?.address ?? request.address };
  return addSubscription(services, wanted).catch(async (error) => {
    if (!(present?.status === "pending" || present?.removed) || !ALREADY_SUBSCRIBED.test(error.message))
      return explainRefusal(error);
    // SNS holds a pending one under the attributes that it was first asked for. It gets today's once it confirms.
    await editSubscription(services, { ...present, status: "pending" }, { severity: undefined, ...wanted });
    return requireSubscription(services, present.id);
  });
}

/** As it stands in SNS now. */
async function requireSubscription(services: Services, id: string): Promise<Subscription> {
  await reconcileSubscriptions(services);
  const subscription = await getSubscription(services, id);
  if (!subscription || subscription.removed) throw new Problem(404, "No subscription has this id.");
  return subscription;
}

/** The link is never followed. A mail scanner may have wrapped it in one of its own, escaping the equals sign. */
function tokenIn(link: string): string {
  const token = /Token(?:=|%3D)([\w:-]+)/i.exec(link)?.[1];
  if (!token)
    throw new Problem(400, "The link has no `Token`. Copy the address of “Confirm subscription” in SNS's email.");
  return token;
}

export const subscriptionRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/subscriptions",
    summary: "Send teams' notifications to an address. An email address or a URL must then confirm",
    roles: ["admin"],
    body: z.strictObject({
      teams: teamsSchema,
      address: z.string().trim().max(1000).overwrite(tidyAddress),
      severity: subscriptionSchema.shape.severity,
      tier: subscriptionSchema.shape.tier.default(1),
    }),
    answer: subscriptionViewSchema,
    status: 201,
    async handle({ services, body }) {
      const request = { ...body, protocol: protocolOf(body.address) };
      return viewSubscription(services, await subscribeOnce(services, request));
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/subscriptions",
    summary: "List where notifications go, and whether each address is getting them",
    roles: ["admin"],
    query: pageQuerySchema.extend({ team: teamSchema.optional() }),
    answer: listSchema(subscriptionViewSchema),
    async handle({ services, query }) {
      const scope = ["subscriptions", query.team];
      const after = (await openCursor<string>(services, scope, query)) ?? "";
      await reconcileSubscriptions(services);
      const rest = (await listSubscriptions(services)).filter(
        ({ id, teams, removed }) => id > after && !removed && (!query.team || teams.includes(query.team)),
      );
      const items = rest.slice(0, query.limit).map((subscription) => viewSubscription(services, subscription));
      return { items, next: rest.length > items.length ? await sealCursor(services, scope, items.at(-1)?.id) : null };
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/subscriptions/{id}/confirm",
    summary: "Confirm an email address with the link that SNS sent it, so that its unsubscribe link cannot end it",
    roles: ["admin"],
    body: z.strictObject({ link: z.string().max(4000) }),
    answer: subscriptionViewSchema,
    async handle({ services, path, body }) {
      const token = tokenIn(body.link);
      await requireSubscription(services, path.id);
      await confirmTopicSubscription(services, token).catch(explainRefusal);
      return viewSubscription(services, await requireSubscription(services, path.id));
    },
  }),
  defineRoute({
    method: "PATCH",
    path: "/v1/subscriptions/{id}",
    summary: "Change the teams, severity or tier of a subscription. The address need not confirm again",
    roles: ["admin"],
    body: z.strictObject({
      teams: teamsSchema.optional(),
      severity: z.literal("urgent").nullable().optional().describe("`null` for alerts of every severity"),
      tier: subscriptionSchema.shape.tier.optional(),
    }),
    answer: subscriptionViewSchema,
    async handle({ services, path, body }) {
      const former = await requireSubscription(services, path.id);
      if (former.status === "lapsed") throw new Problem(409, "It has lapsed. Subscribe the address again.");
      if (former.ownFilter) throw new Problem(409, "It has a filter of its own. Change that where it was made.");
      const { teams, severity, tier } = { ...former, ...body };
      await editSubscription(services, former, { teams, severity: severity ?? undefined, tier });
      return viewSubscription(services, await requireSubscription(services, path.id));
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/teams/{team}/audience",
    summary: "Say which of a team's active addresses would hear each kind of alert",
    roles: ["admin"],
    query: z.object({
      without: z.string().optional().describe("A subscription's id: as it would be without that one"),
    }),
    answer: audienceSchema,
    async handle({ services, path, query }) {
      await reconcileSubscriptions(services);
      const subscriptions = await listTeamSubscriptions(services, requireTeam(path.team));
      return viewAudience(subscriptions.filter(({ id }) => id !== query.without));
    },
  }),
  defineRoute({
    method: "DELETE",
    path: "/v1/subscriptions/{id}",
    summary: "Stop sending notifications to an address",
    roles: ["admin"],
    answer: subscriptionSchema.omit({ status: true }),
    async handle({ services, path }) {
      const subscription = await requireSubscription(services, path.id);
      await removeSubscription(services, subscription);
      return subscription;
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/teams/{team}/test-message",
    summary: "Send a test message to each of a team's subscriptions, whatever its severity and tier",
    roles: ["admin", "clinician"],
    answer: z.object({ recipients: z.number().describe("How many of them are active") }),
    status: 202,
    async handle(request) {
      const team = requireTeam(request.path.team);
      if (!request.caller.roles.includes("admin")) chooseTeams(request, team);
      return { recipients: await sendTestMessage(request.services, team) };
    },
  }),
];
