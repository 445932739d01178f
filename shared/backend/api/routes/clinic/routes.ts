import type { Route } from "../../http/route.ts";
import { alertRoutes } from "./alerts.ts";
import { baselineRoutes } from "./baseline.ts";
import { fhirRoutes } from "./fhir.ts";
import { patientDataRoutes } from "./patient-data.ts";
import { patientRoutes } from "./patients.ts";
import { policyRoutes } from "./policy.ts";
import { reportRoutes } from "./reports.ts";
import { worklistRoutes } from "./worklist.ts";

export const CLINIC_ROUTES: Route[] = [
  ...alertRoutes,
  ...baselineRoutes,
  ...fhirRoutes,
  ...patientRoutes,
  ...patientDataRoutes,
  ...policyRoutes,
  ...reportRoutes,
  ...worklistRoutes,
];
