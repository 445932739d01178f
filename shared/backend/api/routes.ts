import { openApiRoute } from "./http/openapi.ts";
import type { Route } from "./http/route.ts";
import { ADMIN_ROUTES } from "./routes/admin/routes.ts";
import { CLINIC_ROUTES } from "./routes/clinic/routes.ts";
import { DEVICE_ROUTES } from "./routes/device/routes.ts";

/** Every route. The handler, the CDK app and the OpenAPI document all read this list. */
export const ROUTES: readonly Route[] = [
  ...ADMIN_ROUTES,
  ...CLINIC_ROUTES,
  ...DEVICE_ROUTES,
  openApiRoute(() => ROUTES),
];
