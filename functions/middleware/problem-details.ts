import type { MiddlewareObj } from "@middy/core";
import { Throttled } from "../../shared/backend/api/auth/throttle.ts";
import { Problem } from "../../shared/backend/api/http/problem.ts";
import { type HttpEvent, type HttpResponse, problemResponse } from "../../shared/backend/api/http/respond.ts";
import type { Services } from "../../shared/backend/services.ts";

/** Answers a refusal as it stands. Any other error is logged, and the caller learns only the request's id. */
export function problemDetails({ logger }: Services): MiddlewareObj<HttpEvent, HttpResponse> {
  return {
    onError(request) {
      const { error, event } = request;
      const { requestId } = event.requestContext;
      const refusal = error instanceof Problem ? error : undefined;
      if (!refusal) logger.error("A request failed", { requestId, error });
      const response = problemResponse(
        refusal ?? new Problem(500, `The request failed and can be sent again. Its id is ${requestId}.`),
        event,
      );
      const retryAfter = error instanceof Throttled && { "retry-after": String(error.retryAfterSeconds) };
      request.response = { ...response, headers: { ...response.headers, ...retryAfter } };
    },
  };
}
