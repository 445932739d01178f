import middy from "@middy/core";
import httpRouterHandler from "@middy/http-router";
import { Problem } from "../shared/backend/api/http/problem.ts";
import { type HttpEvent, type HttpResponse, problemResponse, respond } from "../shared/backend/api/http/respond.ts";
import { ROUTES } from "../shared/backend/api/routes.ts";
import type { Services } from "../shared/backend/services.ts";
import { type Handler, inLambda } from "./runtime.ts";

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
  return middy<HttpEvent, HttpResponse>({ timeoutEarlyInMillis: 0 })
    .onError(({ error, event }) => {
      if (error instanceof Problem) return problemResponse(error);
      const { requestId } = event.requestContext;
      services.logger.error("A request failed", { requestId, error });
      return problemResponse(new Problem(500, `The request failed and can be sent again. Its id is ${requestId}.`));
    })
    .handler(router);
}

export const handler = inLambda(createApiHandler);
