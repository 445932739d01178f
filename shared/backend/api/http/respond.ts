import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from "aws-lambda";
import type * as z from "zod";
import { explainIssues } from "../../../core/error-text.ts";
import type { Services } from "../../services.ts";
import { type Caller, identifyCaller } from "../auth/callers.ts";
import { AuditTrail } from "../auth/trail.ts";
import { FHIR_TYPE, isFhirPath, toOperationOutcome } from "./operation-outcome.ts";
import { PROBLEM_TYPE, Problem } from "./problem.ts";
import { Content, FORM_TYPE, JSON_TYPE, type Route } from "./route.ts";

export type HttpEvent = APIGatewayProxyEventV2;
export type HttpResponse = APIGatewayProxyStructuredResultV2;

const MOST_ERRORS = 20;

const NOBODY: Caller = { id: "", roles: [], teams: [] };

function toResponse(statusCode: number, { type, text, headers }: Content): HttpResponse {
  const always = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
  return { statusCode, headers: { "content-type": type, ...always, ...headers }, body: text };
}

/** Under /fhir it is an OperationOutcome, unless the caller asks for problem details. */
export function problemResponse(problem: Problem, event?: HttpEvent): HttpResponse {
  const headers: Record<string, string> = problem.status === 401 ? { "www-authenticate": "Bearer" } : {};
  const inFhir = event && isFhirPath(event.rawPath) && !event.headers.accept?.includes(PROBLEM_TYPE);
  const [type, body] = inFhir ? [FHIR_TYPE, toOperationOutcome(problem)] : [PROBLEM_TYPE, problem];
  return toResponse(problem.status, new Content(type, JSON.stringify(body), headers));
}

function readText({ body = "", isBase64Encoded }: HttpEvent): string {
  return new TextDecoder().decode(Buffer.from(body, isBase64Encoded ? "base64" : "utf8"));
}

/** The values of a repeated parameter are joined by commas, as API Gateway joins them. */
function readQuery({ takesForm }: Route, event: HttpEvent): Record<string, string | undefined> {
  const inUrl = event.queryStringParameters ?? {};
  if (!takesForm || !event.body) return inUrl;
  if (!event.headers["content-type"]?.toLowerCase().startsWith(FORM_TYPE))
    throw new Problem(415, `Send the search as ${FORM_TYPE}.`);
  const form = new URLSearchParams(readText(event));
  for (const [name, value = ""] of Object.entries(inUrl)) form.append(name, value);
  return Object.fromEntries([...new Set(form.keys())].map((name) => [name, form.getAll(name).join()]));
}

function readBody(event: HttpEvent): unknown {
  if (!event.body) return {};
  try {
    return JSON.parse(readText(event));
  } catch {
    throw new Problem(400, "The body is not valid JSON.");
  }
}

function validate<T>(schema: z.ZodType<T>, value: unknown, part: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const errors = parsed.error.issues.slice(0, MOST_ERRORS).map((issue) => ({
    path: issue.path.join("."),
    message: issue.message,
    minimum: issue.code === "too_small" && issue.origin === "number" ? Number(issue.minimum) : undefined,
    maximum: issue.code === "too_big" && issue.origin === "number" ? Number(issue.maximum) : undefined,
  }));
  throw new Problem(400, `The ${part} is not valid: ${explainIssues(parsed.error)}`, { errors });
}

function readPath(route: Route, event: HttpEvent): Record<string, string> {
  // From the raw path, because API Gateway's parameters arrive decoded and the router's do not.
  const segments = event.rawPath.split("/");
  try {
    return Object.fromEntries(
      route.path
        .split("/")
        .flatMap((part, at) => (part.startsWith("{") ? [[part.slice(1, -1), decodeURIComponent(segments[at])]] : [])),
    );
  } catch {
    throw new Problem(400, "The path has a malformed percent-escape.");
  }
}

function admit({ roles }: Route, caller: Caller): void {
  if (roles !== "public" && !roles.some((role) => caller.roles.includes(role)))
    throw new Problem(403, `This needs the role ${roles.join(" or ")}.`);
}

/** API Gateway names its own domain. The local gateway serves the API and the page from one address. */
function originOf(services: Services, { requestContext: { domainName } }: HttpEvent): string {
  return domainName ? `https://${domainName}` : services.settings.PUBLIC_URL;
}

/** Checks the caller, validates the request, runs the route, records it in the audit trail and writes its answer. */
export async function respond(services: Services, route: Route, event: HttpEvent): Promise<HttpResponse> {
  const caller = route.roles === "public" ? NOBODY : await identifyCaller(services, event.headers.authorization);
  const path = readPath(route, event);
  const trail = new AuditTrail(services, { requestId: event.requestContext.requestId, caller, route, path });
  const status = route.status ?? 200;
  try {
    admit(route, caller);
    const body = route.body && validate(route.body, readBody(event), "body");
    const query = route.query && validate(route.query, readQuery(route, event), "query");
    const [origin, accept] = [originOf(services, event), event.headers.accept ?? ""];
    await trail.start();
    const answer = await route.handle({ services, caller, trail, path, body, query, origin, accept });
    const shown = answer instanceof Content ? answer : route.answer.parse(answer);
    const content = shown instanceof Content ? shown : new Content(route.type ?? JSON_TYPE, JSON.stringify(shown));
    await trail.succeed(status, shown);
    return toResponse(status, content);
  } catch (error) {
    await trail.fail(error);
    // If this fails too, the device gets a 500 and sends again, which is better than a danger lost.
    if (route.rescue && caller.device && error instanceof Problem && error.status < 500)
      Object.assign(error.extensions, await route.rescue(services, caller.device, readText(event), error));
    throw error;
  }
}
