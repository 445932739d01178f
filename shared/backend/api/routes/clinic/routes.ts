import type { Route } from "../../http/route.ts";
import { alertRoutes } from "./alerts.ts";
import { baselineRoutes } from "./baseline.ts";
import { careRoutes } from "./care.ts";
import { fhirRoutes } from "./fhir.ts";
import { integrationRoutes } from "./integrations.ts";
import { patientDataRoutes } from "./patient-data.ts";
import { patientRoutes } from "./patients.ts";
import { policyRoutes } from "./policy.ts";
import { reportRoutes } from "./reports.ts";
import { suggestionRoutes } from "./suggestion.ts";
import { teamRoutes } from "./teams.ts";
import { worklistRoutes } from "./worklist.ts";

export const CLINIC_ROUTES: Route[] = [
  ...alertRoutes,
  ...baselineRoutes,
  ...careRoutes,
  ...fhirRoutes,
  ...integrationRoutes,
  ...patientRoutes,
  ...patientDataRoutes,
  ...policyRoutes,
  ...reportRoutes,
  ...suggestionRoutes,
  ...teamRoutes,
  ...worklistRoutes,
];
