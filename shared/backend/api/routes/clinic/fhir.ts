import * as z from "zod";
import { loadRecordings } from "../../../store/items/current-recordings.ts";
import { averageWeeks, parseAverageId, weekFrom } from "../../../views/fhir/averages.ts";
import { describeCapabilities } from "../../../views/fhir/capabilities.ts";
import {
  type ObservationSearch,
  observationSearchSchema,
  type SearchPosition,
  searchPatientObservations,
  searchTeamObservations,
} from "../../../views/fhir/observation-search.ts";
import { recordingIdOfObservation, toObservations } from "../../../views/fhir/observations.ts";
import { patientSearchSchema, searchPatients, toFhirPatient } from "../../../views/fhir/patients.ts";
import {
  type Bundle,
  fhirPatientSchema,
  type Observation,
  observationBundleSchema,
  observationSchema,
  patientBundleSchema,
} from "../../../views/fhir/schema.ts";
import { requireRecording, requireTeamPatient } from "../../auth/access.ts";
import { FHIR_TYPE } from "../../http/operation-outcome.ts";
import { type List, openCursor, sealCursor } from "../../http/paging.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const READERS = ["clinician", "integration"] as const;

/** A comma means "or" in FHIR, so each bound of a period is given by itself. */
const REPEATED = ["date", "_lastUpdated"];

/** Holds only the parameters that were used, which is how FHIR tells a client that others were ignored. */
function searchUrl(base: string, search: object): string {
  const parameters = Object.entries(search).flatMap(([name, value]): [string, string][] => {
    if (value === undefined) return [];
    return (REPEATED.includes(name) ? value.split(",") : [String(value)]).map((one: string) => [name, one]);
  });
  return `${base}?${new URLSearchParams(parameters)}`;
}

/** FHIR offers each search twice: as a GET, and as a POST of a form, which keeps its terms out of URLs. */
function defineSearchRoutes<Search extends { cursor?: string }, Resource extends { id: string }>(
  type: string,
  {
    find,
    ...described
  }: {
    summary: string;
    query: z.ZodType<Search>;
    answer: z.ZodType<Bundle<Resource>>;
    find(request: RouteRequest<unknown, Search>): Promise<List<Resource>>;
  },
): Route[] {
  async function handle(request: RouteRequest<unknown, Search>): Promise<Bundle<Resource>> {
    const { services, origin, query } = request;
    // Taken before the search, so that a receiver that syncs from this time misses nothing that changed during it.
    const timestamp = services.now().toISOString();
    const { items, next } = await find(request);
    const base = `${origin}/fhir/${type}`;
    const entry = items.map((resource) => ({
      fullUrl: `${base}/${resource.id}`,
      resource,
      search: { mode: "match" as const },
    }));
    return {
      resourceType: "Bundle",
      type: "searchset",
      meta: { lastUpdated: timestamp },
      timestamp,
      total: query.cursor || next ? undefined : entry.length,
      link: [
        { relation: "self", url: searchUrl(base, query) },
        ...(next ? [{ relation: "next" as const, url: searchUrl(base, { ...query, cursor: next }) }] : []),
      ],
      entry: entry.length > 0 ? entry : undefined,
    };
  }
  const shared = { ...described, roles: READERS, type: FHIR_TYPE, handle };
  return [
    defineRoute({ ...shared, method: "GET", path: `/fhir/${type}` }),
    defineRoute({ ...shared, method: "POST", path: `/fhir/${type}/_search`, takesForm: true, readOnly: true }),
  ];
}

async function findObservations(request: RouteRequest<unknown, ObservationSearch>): Promise<List<Observation>> {
  const { services, caller, trail, query } = request;
  const reference = query.patient ?? query.subject;
  if (reference === undefined && query._lastUpdated === undefined)
    throw new Problem(400, "Name the patient, as /fhir/Observation?patient=ID, or ask for changes with _lastUpdated.");
  const patient =
    reference === undefined ? undefined : await requireTeamPatient(request, reference.replace(/^(.*\/)?Patient\//, ""));
  const scope = ["fhir", patient?.id ?? caller.teams, query.date, query._lastUpdated, query._sort];
  const after = await openCursor<SearchPosition>(services, scope, { limit: query._count, cursor: query.cursor });
  const { observations, next } = patient
    ? await searchPatientObservations(services, patient, query, after)
    : await searchTeamObservations(services, caller.teams, query, after);
  for (const { subject } of observations) await trail.concerns(subject.reference.replace("Patient/", ""));
  return { items: observations, next: next ? await sealCursor(services, scope, next) : null };
}

async function loadCandidates(request: RouteRequest): Promise<Observation[]> {
  const { services, path } = request;
  const average = parseAverageId(path.id);
  if (!average) return toObservations(await requireRecording(request, recordingIdOfObservation(path.id)));
  const patient = await requireTeamPatient(request, average.patientId);
  const week = await loadRecordings(services, patient.id, weekFrom(average.monday, patient.timeZone));
  return averageWeeks(services, patient, week);
}

export const fhirRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/fhir/metadata",
    summary: "Get the FHIR R4 CapabilityStatement",
    roles: "public",
    answer: z.record(z.string(), z.unknown()),
    type: FHIR_TYPE,
    handle: async ({ origin }) => describeCapabilities(origin),
  }),
  ...defineSearchRoutes("Observation", {
    summary: "Search blood pressures, pulses and weekly averages as FHIR R4 Observations, by default newest first",
    query: observationSearchSchema,
    answer: observationBundleSchema,
    find: findObservations,
  }),
  defineRoute({
    method: "GET",
    path: "/fhir/Observation/{id}",
    summary: "Get one Observation. An unreliable one is marked, so a receiver can learn that it was withdrawn",
    roles: READERS,
    answer: observationSchema,
    type: FHIR_TYPE,
    async handle(request) {
      const observation = (await loadCandidates(request)).find(({ id }) => id === request.path.id);
      if (!observation) throw new Problem(404, "No observation has this id.");
      return observation;
    },
  }),
  ...defineSearchRoutes("Patient", {
    summary: "Search your teams' patients as FHIR R4 Patients",
    query: patientSearchSchema,
    answer: patientBundleSchema,
    find: ({ services, caller, query }) => searchPatients(services, caller.teams, query),
  }),
  defineRoute({
    method: "GET",
    path: "/fhir/Patient/{id}",
    summary: "Get one Patient",
    roles: READERS,
    answer: fhirPatientSchema,
    type: FHIR_TYPE,
    handle: async (request) => toFhirPatient(await requireTeamPatient(request, request.path.id)),
  }),
];
