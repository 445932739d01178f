import * as z from "zod";
import {
  createIntegration,
  INTEGRATIONS_QUERY,
  type Integration,
  integrationSchema,
  revokeIntegration,
} from "../../../store/items/integrations.ts";
import { teamSchema } from "../../../store/teams.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";

export const integrationRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/integrations",
    summary: "Let another system read some teams' FHIR. The admin must be in those teams. The token is shown this once",
    roles: ["admin"],
    body: z.strictObject({ teams: z.array(teamSchema).min(1).max(100), label: z.string().trim().max(200).optional() }),
    answer: integrationSchema.extend({ token: z.string() }),
    status: 201,
    async handle({ services, caller, body }) {
      const teams = [...new Set(body.teams)].sort();
      const foreign = teams.find((team) => !caller.teams.includes(team));
      if (foreign)
        throw new Problem(
          403,
          `The token opens clinical data, so it needs an admin who is also in the team "${foreign}".`,
        );
      const { integration, token } = await createIntegration(services, { ...body, teams, createdBy: caller.id });
      return { ...integration, token };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/integrations",
    summary: "List integrations, revoked ones included",
    roles: ["admin"],
    query: pageQuerySchema,
    answer: listSchema(integrationSchema),
    handle: ({ services, query }) => listPage<Integration>(services, [INTEGRATIONS_QUERY], query),
  }),
  defineRoute({
    method: "DELETE",
    path: "/v1/integrations/{id}",
    summary: "Revoke an integration's token. Any admin may",
    roles: ["admin"],
    answer: integrationSchema,
    async handle({ services, path }) {
      const integration = await revokeIntegration(services, path.id);
      if (!integration) throw new Problem(404, "No integration has this id.");
      return integration;
    },
  }),
];
