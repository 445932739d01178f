import * as z from "zod";
import { listWorklist, worklistItemSchema, worklistQuerySchema } from "../../../views/worklist/list.ts";
import { countUrgentAlerts, urgentCountSchema } from "../../../views/worklist/urgent.ts";
import { chooseTeams } from "../../auth/access.ts";
import { issueWatchToken } from "../../auth/watch-token.ts";
import { listSchema } from "../../http/paging.ts";
import { defineRoute, type Route } from "../../http/route.ts";

export const worklistRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/worklist",
    summary: "List your teams' patients, those in most danger first",
    roles: ["clinician"],
    query: worklistQuerySchema,
    answer: listSchema(worklistItemSchema),
    handle: (request) => listWorklist(request.services, chooseTeams(request, request.query.team), request.query),
  }),
  defineRoute({
    method: "GET",
    path: "/v1/urgent",
    summary: "Count your teams' unacknowledged urgent alerts. It is cheap enough to poll, and names no patient",
    roles: ["clinician", "watcher"],
    answer: urgentCountSchema,
    handle({ services, caller, trail }) {
      trail.waive();
      return countUrgentAlerts(services, caller.teams);
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/watch-tokens",
    summary: "Get a token that opens GET /v1/urgent and nothing else, for a screen that has signed out",
    roles: ["clinician"],
    answer: z.object({ token: z.string(), expiresAt: z.string() }),
    status: 201,
    handle: ({ services, caller }) => issueWatchToken(services, caller),
  }),
];
