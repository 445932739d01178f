import { isDeepStrictEqual } from "node:util";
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
import { requireTeam } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const PATH = "/v1/teams/{team}/analysis";
const ROLES = ["admin", "clinician"] as const;

const requireNamedTeam = (request: RouteRequest): string => requireTeam(request, { forAdmins: true });

async function changeAnalysis(request: RouteRequest<TeamAnalysis>): Promise<TeamAnalysis> {
  const { services, caller } = request;
  const [team, options] = [requireNamedTeam(request), withStorableNumbers(request.body)];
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
    handle: async (request) => (await getAnalysisChange(request.services, requireNamedTeam(request)))?.options ?? {},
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
      listPage<AnalysisChange>(request.services, [analysisChangesQuery(requireNamedTeam(request))], request.query),
  }),
];
