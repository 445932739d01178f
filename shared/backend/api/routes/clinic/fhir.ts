import { recordingIdOfObservation, toObservations } from "../../../views/fhir/observations.ts";
import { bundleSchema, FHIR_TYPE, observationSchema } from "../../../views/fhir/schema.ts";
import {
  observationSearchSchema,
  readDates,
  type SearchPosition,
  searchObservations,
} from "../../../views/fhir/search.ts";
import { requireRecording, requireTeamPatient } from "../../auth/access.ts";
import { openCursor, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";

/** Holds only the parameters that were used, which is how FHIR tells a client that others were ignored. */
function searchUrl(origin: string, search: object): string {
  const parameters = Object.entries(search).flatMap(([name, value]): [string, string][] => {
    if (value === undefined) return [];
    return (name === "date" ? value.split(",") : [String(value)]).map((one: string) => [name, one]);
  });
  return `${origin}/fhir/Observation?${new URLSearchParams(parameters)}`;
}

export const fhirRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/fhir/Observation",
    summary: "Search a patient's blood pressures and pulses as FHIR R4 Observations, newest first",
    roles: ["clinician", "integration"],
    query: observationSearchSchema,
    answer: bundleSchema,
    type: FHIR_TYPE,
    async handle(request) {
      const { services, origin, query } = request;
      const reference = query.patient ?? query.subject;
      if (!reference) throw new Problem(400, "Name the patient: /fhir/Observation?patient=ID.");
      const patient = await requireTeamPatient(request, reference.replace(/^Patient\//, ""));
      const range = { patientId: patient.id, ...readDates(query.date, patient.timeZone) };
      const scope = ["fhir", range, query.code, query.category, query["include-unreliable"]];
      const after = await openCursor<SearchPosition>(services, scope, { limit: query._count, cursor: query.cursor });
      const { observations, next } = await searchObservations(services, range, query, after);
      const cursor = next && (await sealCursor(services, scope, next));
      const entry = observations.map((resource) => ({
        fullUrl: `${origin}/fhir/Observation/${resource.id}`,
        resource,
        search: { mode: "match" as const },
      }));
      return {
        resourceType: "Bundle" as const,
        type: "searchset" as const,
        timestamp: services.now().toISOString(),
        total: after || next ? undefined : entry.length,
        link: [
          { relation: "self" as const, url: searchUrl(origin, query) },
          ...(cursor ? [{ relation: "next" as const, url: searchUrl(origin, { ...query, cursor }) }] : []),
        ],
        entry: entry.length > 0 ? entry : undefined,
      };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/fhir/Observation/{id}",
    summary: "Get one Observation. An unreliable one is marked, so a receiver can learn that it was withdrawn",
    roles: ["clinician", "integration"],
    answer: observationSchema,
    type: FHIR_TYPE,
    async handle(request) {
      const recording = await requireRecording(request, recordingIdOfObservation(request.path.id));
      const observation = toObservations(recording).find(({ id }) => id === request.path.id);
      if (!observation) throw new Problem(404, "The recording has no such observation.");
      return observation;
    },
  }),
];
