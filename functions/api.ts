import httpRouterHandler from "@middy/http-router";
import httpSecurityHeaders from "@middy/http-security-headers";
import { Problem } from "../shared/backend/api/http/problem.ts";
import { type HttpEvent, type HttpResponse, respond } from "../shared/backend/api/http/respond.ts";
import { ROUTES } from "../shared/backend/api/routes.ts";
import type { Services } from "../shared/backend/services.ts";
import { baseHandler } from "./middleware/base.ts";
import { encodePath } from "./middleware/encode-path.ts";
import { problemDetails } from "./middleware/problem-details.ts";
import { type Handler, inLambda } from "./runtime.ts";

const SECURITY_HEADERS = {
  // A stage's domain may have other sites below it, which are not this API's to pin to HTTPS.
  strictTransportSecurity: { maxAge: 31_536_000, includeSubDomains: false, preload: false },
  // Each answer comes with its own, beside its media type.
  contentTypeOptions: false,
  // A kilobyte on every poll, and meaningless for JSON.
  permissionsPolicy: false,
} as const;

export function createApiHandler(services: Services, routes = ROUTES): Handler<HttpEvent, HttpResponse> {
  const router = httpRouterHandler<HttpEvent, HttpResponse>({
    routes: routes.map((route) => ({
      method: route.method,
      path: route.path,
      handler: (event: HttpEvent) => respond(services, route, event),
    })),
    notFoundResponse: () => {
      throw new Problem(404, "No route has this method and path.");
    },
  });
  return baseHandler<HttpEvent, HttpResponse>(services)
    .use(httpSecurityHeaders(SECURITY_HEADERS))
    .use(encodePath(routes))
    .use(problemDetails(services))
    .handler(router);
}

export const handler = inLambda(createApiHandler);
