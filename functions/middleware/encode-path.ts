import type { MiddlewareObj } from "@middy/core";
import type { HttpEvent, HttpResponse } from "../../shared/backend/api/http/respond.ts";

/** The segments of a path that fits this pattern, where `{team}` takes as many as are left over. */
function fitTeamRoute(pattern: string[], segments: string[]): string[] | undefined {
  const start = pattern.indexOf("{team}");
  const end = segments.length - (pattern.length - start - 1);
  if (end <= start) return undefined;
  const joined = [...segments.slice(0, start), segments.slice(start, end).join("/"), ...segments.slice(end)];
  return pattern.every((part, at) => part.startsWith("{") || part === joined[at]) ? joined : undefined;
}

/**
 * The HTTP API hands the path over decoded, so the team `Cardio/Renal` arrives as two segments. This restores the
 * path that the client sent. A team's name is the only parameter that can hold a slash.
 */
export function encodePath(routes: readonly { path: string }[]): MiddlewareObj<HttpEvent, HttpResponse> {
  const teamPatterns = routes
    .map(({ path }) => path.split("/"))
    .filter((pattern) => pattern.includes("{team}"))
    .sort((left, right) => right.length - left.length);
  return {
    before(request) {
      const { rawPath, requestContext } = request.event;
      const segments = rawPath.split("/");
      const fitted = teamPatterns.map((pattern) => fitTeamRoute(pattern, segments)).find(Boolean) ?? segments;
      const path = fitted.map((segment) => segment.replace(/[%/]/g, encodeURIComponent)).join("/");
      const http = { ...requestContext.http, path };
      request.event = { ...request.event, rawPath: path, requestContext: { ...requestContext, http } };
    },
  };
}
