import { FHIR_TYPE } from "../../api/http/operation-outcome.ts";
import { PROFILES } from "./codes.ts";
import type { ObservationSearch } from "./observation-search.ts";

/** FHIR asks when the statement last changed. Move this on with it. */
const REVISED = "2026-12-20";

const OBSERVATION_PARAMETERS: Partial<Record<keyof ObservationSearch, string>> = {
  patient: "reference",
  subject: "reference",
  code: "token",
  category: "token",
  status: "token",
  date: "date",
  _lastUpdated: "date",
  "include-unreliable": "token",
};

const PATIENT_PARAMETERS = {
  _id: "token",
  identifier: "token",
  name: "string",
  birthdate: "date",
  active: "token",
  _lastUpdated: "date",
};

function describeResource(type: string, parameters: Record<string, string>): object {
  return {
    type,
    interaction: [{ code: "read" }, { code: "search-type" }],
    versioning: "no-version",
    searchParam: Object.entries(parameters).map(([name, kind]) => ({ name, type: kind })),
  };
}

export function describeCapabilities(origin: string): Record<string, unknown> {
  const supportedProfile = ["bp", "heartrate"].map((name) => `${PROFILES}/${name}`);
  return {
    resourceType: "CapabilityStatement",
    status: "active",
    date: REVISED,
    kind: "instance",
    software: { name: "Steadybeat" },
    implementation: { description: "Home blood pressures and pulses, to be read", url: `${origin}/fhir` },
    fhirVersion: "4.0.1",
    format: [FHIR_TYPE, "json"],
    rest: [
      {
        mode: "server",
        security: { cors: false, description: "Send an integration token, or a clinician's, as a bearer token." },
        resource: [
          { ...describeResource("Observation", OBSERVATION_PARAMETERS), supportedProfile },
          describeResource("Patient", PATIENT_PARAMETERS),
        ],
      },
    ],
  };
}
