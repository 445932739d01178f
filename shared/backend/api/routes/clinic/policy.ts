import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { policyOverridesSchema, policySchema, resolvePolicy } from "../../../../core/triage/policy.ts";
import {
  addPolicyChange,
  getPolicyChange,
  type PolicyChange,
  type PolicyOwner,
  policyChangeSchema,
  policyChangesQuery,
} from "../../../store/items/policies.ts";
import { sendToTriage } from "../../../store/messaging/queues.ts";
import { markAveragesChanged } from "../../../views/fhir/patients.ts";
import { policyPreviewSchema, previewPolicy } from "../../../views/patient/policy-preview.ts";
import { tryRefreshingRow } from "../../../views/worklist/refresh.ts";
import { requireTeam, requireTeamPatient } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const policyViewSchema = z
  .object({
    version: z.number().describe("0 until the first change"),
    overrides: policyOverridesSchema.describe("What is set at this level"),
    reviewOn: policyChangeSchema.shape.reviewOn,
    inForce: policySchema.describe("The defaults with every override up to this level"),
  })
  .meta({ title: "PolicyView" });

const changeSchema = z
  .strictObject({
    overrides: policyOverridesSchema.describe("Replaces all that was set at this level. {} clears it"),
    reviewOn: z.iso.date().nullish().describe("For a patient: the day on which `limits-review` is raised"),
    note: z.string().trim().max(2000).optional(),
    version: z
      .int()
      .min(0)
      .optional()
      .describe("The one that you read. The answer is 409 if it is no longer the newest"),
  })
  .meta({ title: "PolicyChangeInput" });

/** The owner of a policy, and the one whose policy it overrides. */
interface PolicyLevel {
  owner: PolicyOwner;
  above?: PolicyOwner;
}

async function teamLevel(request: RouteRequest): Promise<PolicyLevel> {
  return { owner: { team: requireTeam(request, { forAdmins: true }) } };
}

async function patientLevel(request: RouteRequest): Promise<PolicyLevel> {
  const { id, team } = await requireTeamPatient(request, request.path.id);
  return { owner: { patientId: id }, above: { team } };
}

async function viewPolicy(
  { services }: RouteRequest,
  { above }: PolicyLevel,
  own?: PolicyChange,
): Promise<z.infer<typeof policyViewSchema>> {
  const inherited = above && (await getPolicyChange(services, above));
  return {
    version: own?.version ?? 0,
    overrides: own?.overrides ?? {},
    reviewOn: own?.reviewOn,
    inForce: resolvePolicy(inherited?.overrides, own?.overrides),
  };
}

async function changePolicy(
  request: RouteRequest<z.infer<typeof changeSchema>>,
  owner: PolicyOwner,
): Promise<PolicyChange> {
  const { services, caller, body } = request;
  const reviewOn = body.reviewOn ?? undefined;
  if ("team" in owner && reviewOn)
    throw new Problem(400, "`reviewOn` is for a patient's own limits, and not a team's.");
  if ("patientId" in owner && body.overrides.hours)
    throw new Problem(400, "`hours` is a team's. Set it in the team's policy.");
  const isThis = (one: PolicyChange): boolean =>
    one.by === caller.id &&
    one.reviewOn === reviewOn &&
    one.note === body.note &&
    isDeepStrictEqual(one.overrides, body.overrides);
  const conflict = new Problem(409, "Someone has changed the policy meanwhile. Read it again first.");
  const current = await getPolicyChange(services, owner);
  if (current && isThis(current)) return current;
  const version = current?.version ?? 0;
  if ((body.version ?? version) !== version) throw conflict;
  if (body.overrides.countUnverified !== current?.overrides.countUnverified) await markAveragesChanged(services, owner);
  const made = {
    version: version + 1,
    overrides: body.overrides,
    reviewOn,
    note: body.note,
    by: caller.id,
    at: services.now().toISOString(),
  };
  if (!isThis(await addPolicyChange(services, owner, made))) throw conflict;
  return made;
}

function definePolicyRoutes(
  path: string,
  whose: string,
  roles: Route["roles"],
  levelOf: (request: RouteRequest) => Promise<PolicyLevel>,
): Route[] {
  return [
    defineRoute({
      method: "GET",
      path,
      summary: `Get ${whose} alert policy`,
      roles,
      answer: policyViewSchema,
      async handle(request) {
        const level = await levelOf(request);
        return viewPolicy(request, level, await getPolicyChange(request.services, level.owner));
      },
    }),
    defineRoute({
      method: "PUT",
      path,
      summary: `Set ${whose} alert policy, for readings from now on`,
      roles,
      body: changeSchema,
      answer: policyViewSchema,
      async handle(request) {
        const level = await levelOf(request);
        const made = await changePolicy(request, level.owner);
        if ("patientId" in level.owner) {
          await tryRefreshingRow(request.services, level.owner.patientId);
          await sendToTriage(request.services, level.owner);
        }
        return viewPolicy(request, level, made);
      },
    }),
    defineRoute({
      method: "GET",
      path: `${path}/history`,
      summary: `List the changes to ${whose} alert policy, newest first`,
      roles,
      query: pageQuerySchema,
      answer: listSchema(policyChangeSchema),
      handle: async (request) =>
        listPage<PolicyChange>(request.services, [policyChangesQuery((await levelOf(request)).owner)], request.query),
    }),
  ];
}

export const policyRoutes: Route[] = [
  ...definePolicyRoutes("/v1/teams/{team}/policy", "a team's", ["admin", "clinician"], teamLevel),
  ...definePolicyRoutes("/v1/patients/{id}/policy", "a patient's", ["clinician"], patientLevel),
  defineRoute({
    method: "POST",
    path: "/v1/patients/{id}/policy/preview",
    summary: "See what a policy would have raised over a patient's last 90 days, beside the one in force",
    roles: ["clinician"],
    body: changeSchema,
    answer: policyPreviewSchema,
    readOnly: true,
    handle: async (request) =>
      previewPolicy(request.services, await requireTeamPatient(request, request.path.id), request.body.overrides),
  }),
];
