import { localDay } from "../../../../core/time/days.ts";
import { resolvePolicy } from "../../../../core/triage/policy.ts";
import { suggestionSchema, suggestPolicy } from "../../../../core/triage/suggestion.ts";
import { getPolicyChange } from "../../../store/items/policies.ts";
import { getTriageRecord } from "../../../store/items/triage-record.ts";
import { requireTeamPatient } from "../../auth/access.ts";
import { defineRoute, type Route } from "../../http/route.ts";

export const suggestionRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/policy/suggestion",
    summary: "Get limits that suit a patient's steady state, with the reasons. Nothing is applied",
    roles: ["clinician"],
    answer: suggestionSchema,
    async handle(request) {
      const { services } = request;
      const patient = await requireTeamPatient(request, request.path.id);
      const [teams, own, { state }] = await Promise.all([
        getPolicyChange(services, { team: patient.team }),
        getPolicyChange(services, { patientId: patient.id }),
        getTriageRecord(services, patient),
      ]);
      const now = services.now().getTime();
      const policy = resolvePolicy(teams?.overrides, own?.overrides);
      return suggestPolicy({ ...state, policy, now }, own?.overrides ?? {}, localDay(now, patient.timeZone));
    },
  }),
];
