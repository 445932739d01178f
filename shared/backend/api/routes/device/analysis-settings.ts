import { isDeepStrictEqual } from "node:util";
import { explainIssues } from "../../../../core/error-text.ts";
import { findModelFault } from "../../../../core/quality/posture/model/classifier.ts";
import { withStorableNumbers } from "../../../store/dynamodb/table.ts";
import {
  type AnalysisChange,
  addAnalysisChange,
  analysisChangeSchema,
  analysisChangesQuery,
  getAnalysisChange,
  type TeamAnalysis,
  teamAnalysisSchema,
} from "../../../store/items/ingest/analysis-settings.ts";
import { teamSchema } from "../../../store/teams.ts";
import { chooseTeams } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const PATH = "/v1/teams/{team}/analysis";
const ROLES = ["admin", "clinician"] as const;

function requireTeam(request: RouteRequest): string {
  const team = teamSchema.safeParse(request.path.team);
  if (!team.success) throw new Problem(400, `The team is not valid: ${explainIssues(team.error)}`);
  if (!request.caller.roles.includes("admin")) chooseTeams(request, team.data);
  return team.data;
}

async function changeAnalysis(request: RouteRequest<TeamAnalysis>): Promise<TeamAnalysis> {
  const { services, caller } = request;
  const [team, options] = [requireTeam(request), withStorableNumbers(request.body)];
  const touchModel = options.cuff?.posture?.touchModel;
  const fault = touchModel && findModelFault(touchModel);
  if (fault) throw new Problem(400, `The touch model ${fault}: train it again.`);
  const current = await getAnalysisChange(services, team);
  if (isDeepStrictEqual(current?.options ?? {}, options)) return options;
  const change = { version: (current?.version ?? 0) + 1, options, by: caller.id, at: services.now().toISOString() };
  if (!isDeepStrictEqual((await addAnalysisChange(services, team, change)).options, options))
    throw new Problem(409, "Someone has changed the team's analysis meanwhile. Read it again first.");
  return options;
}

export const analysisSettingsRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: PATH,
    summary: "Get the methods that judge a team's recordings. Whatever is absent takes its default",
    roles: ROLES,
    answer: teamAnalysisSchema,
    handle: async (request) => (await getAnalysisChange(request.services, requireTeam(request)))?.options ?? {},
  }),
  defineRoute({
    method: "PUT",
    path: PATH,
    summary: "Choose the methods that judge a team's recordings from now on. {} restores the defaults",
    roles: ROLES,
    body: teamAnalysisSchema,
    answer: teamAnalysisSchema,
    handle: changeAnalysis,
  }),
  defineRoute({
    method: "GET",
    path: `${PATH}/history`,
    summary: "List the changes to a team's analysis, newest first",
    roles: ROLES,
    query: pageQuerySchema,
    answer: listSchema(analysisChangeSchema),
    handle: (request) =>
      listPage<AnalysisChange>(request.services, [analysisChangesQuery(requireTeam(request))], request.query),
  }),
];
