import * as z from "zod";
import { groupBy } from "../../../../core/group-by.ts";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { type Patient, patientsQuery } from "../../../store/items/patients.ts";
import { getStaffName, putStaffName } from "../../../store/items/staff-names.ts";
import { listSubscriptions } from "../../../store/messaging/subscriptions.ts";
import { listSchema, pageQuerySchema, sortPage } from "../../http/paging.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const teamViewSchema = z
  .object({
    team: z.string(),
    patients: z.number().describe("How many are enrolled and not discharged"),
    subscribed: z.boolean().describe("Whether an active subscription is told of its new urgent alerts"),
    subscribedToWarnings: z.boolean().describe("Whether one is told of its warnings too"),
  })
  .meta({ title: "Team" });

const staffNameSchema = z.object({ name: z.string().optional() }).meta({ title: "StaffName" });

/** A team exists once a patient, a subscription or the caller's token names it. */
async function loadTeams({ services, caller }: RouteRequest): Promise<z.infer<typeof teamViewSchema>[]> {
  const isAdmin = caller.roles.includes("admin");
  const [subscriptions, ...lists] = await Promise.all([
    listSubscriptions(services),
    ...(isAdmin ? [undefined] : caller.teams).map((team) => queryAll<Patient>(services, patientsQuery(team))),
  ]);
  const enrolled = groupBy(lists.flat(), ({ team }) => team);
  const named = [...caller.teams, ...enrolled.keys(), ...(isAdmin ? subscriptions.flatMap(({ teams }) => teams) : [])];
  return [...new Set(named)].map((team) => {
    const hearing = subscriptions.filter(
      ({ status, tier, teams }) => status === "active" && tier === 1 && (teams.length === 0 || teams.includes(team)),
    );
    return {
      team,
      patients: enrolled.get(team)?.filter(({ status }) => status === "active").length ?? 0,
      subscribed: hearing.length > 0,
      subscribedToWarnings: hearing.some(({ severity }) => !severity),
    };
  });
}

export const teamRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/teams",
    summary: "List teams, and whether each has a subscriber: all for an admin, and their own for a clinician",
    roles: ["admin", "clinician"],
    query: pageQuerySchema,
    answer: listSchema(teamViewSchema),
    async handle(request) {
      request.trail.waive();
      const orderOf = ({ team }: { team: string }): string => `${team.toLowerCase()} ${team}`;
      return sortPage(request.services, "teams", await loadTeams(request), { ...request.query, orderOf });
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/staff-names",
    summary: "Look up the names that colleagues have given, by the ids that stand in any `by`",
    roles: ["admin", "clinician"],
    body: z.strictObject({ ids: z.array(z.string().min(1).max(200)).max(100) }),
    answer: z.object({ names: z.record(z.string(), z.string()) }).meta({ title: "StaffNames" }),
    readOnly: true,
    async handle({ services, body, trail }) {
      trail.waive();
      const named = await Promise.all(body.ids.map(async (id) => [id, await getStaffName(services, id)]));
      return { names: Object.fromEntries(named.filter(([, name]) => name)) };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/me/name",
    summary: "Get the name that timelines show for you, if you have given one",
    roles: ["admin", "clinician"],
    answer: staffNameSchema,
    async handle({ services, caller, trail }) {
      trail.waive();
      return { name: await getStaffName(services, caller.id) };
    },
  }),
  defineRoute({
    method: "PUT",
    path: "/v1/me/name",
    summary: "Give the name that timelines show for you",
    roles: ["admin", "clinician"],
    body: z.strictObject({ name: z.string().trim().min(1).max(200) }),
    answer: staffNameSchema,
    async handle({ services, caller, body }) {
      await putStaffName(services, caller.id, body.name);
      return body;
    },
  }),
];
