import { queryAll } from "../../../store/dynamodb/table.ts";
import { getPatient, type Patient, patientSchema, patientsQuery } from "../../../store/items/patients.ts";
import { teamSchema } from "../../../store/teams.ts";
import { attentionSchema, loadAlertsByPatient, loadAttention, urgencyOrder } from "../../../views/attention.ts";
import { chooseTeams } from "../../auth/access.ts";
import { listSchema, openCursor, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { defineRoute, type Route } from "../../http/route.ts";

/** Each item costs queries of its own, so a page holds no more than this, whatever its `limit`. */
const MOST_PATIENTS_A_PAGE = 100;

interface Place {
  order: string;
  name: string;
  id: string;
}

function comparePlaces(a: Place, b: Place): number {
  if (a.order !== b.order) return a.order < b.order ? -1 : 1;
  return a.name.localeCompare(b.name, "en") || a.id.localeCompare(b.id, "en");
}

/** What follows the last place shown. A cursor ends up in URLs, so it holds no name: that is looked up again. */
function placesAfter(places: Place[], last: Omit<Place, "name"> | undefined): Place[] {
  if (!last) return places;
  const name = places.find(({ id }) => id === last.id)?.name ?? "";
  return places.filter((place) => comparePlaces(place, { ...last, name }) > 0);
}

export const worklistRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/worklist",
    summary: "List your teams' active patients, most urgent first",
    roles: ["clinician"],
    query: pageQuerySchema.extend({ team: teamSchema.optional() }),
    answer: listSchema(patientSchema.extend({ attention: attentionSchema })),
    async handle(request) {
      const { services, query } = request;
      const teams = chooseTeams(request, query.team);
      const scope = ["worklist", teams];
      const [last, alerts, ...lists] = await Promise.all([
        openCursor<Omit<Place, "name">>(services, scope, query),
        loadAlertsByPatient(services, teams),
        ...teams.map((team) => queryAll<Patient>(services, patientsQuery(team))),
      ]);
      const places = lists
        .flat()
        .filter(({ status }) => status === "active")
        .map(({ id, name }) => ({ id, name, order: urgencyOrder(alerts.get(id)?.[0]) }));
      const left = placesAfter(places.sort(comparePlaces), last);
      const page = left.slice(0, Math.min(query.limit, MOST_PATIENTS_A_PAGE));
      const items = await Promise.all(
        page.map(async ({ id }) => {
          // The index lags, so a consistent read decides whose patient this is.
          const patient = await getPatient(services, id);
          if (!patient || !teams.includes(patient.team)) return [];
          return [{ ...patient, attention: await loadAttention(services, patient, alerts.get(id)) }];
        }),
      );
      const end = left.length > page.length && page[page.length - 1];
      return {
        items: items.flat(),
        next: end ? await sealCursor(services, scope, { id: end.id, order: end.order }) : null,
      };
    },
  }),
];
