import { STATUS_CODES } from "node:http";
import * as z from "zod";
import { Components, type JsonSchema } from "./components.ts";
import { FHIR_TYPE, isFhirPath, operationOutcomeSchema } from "./operation-outcome.ts";
import { PROBLEM_TYPE, problemSchema } from "./problem.ts";
import { defineRoute, FORM_TYPE, JSON_TYPE, type Route } from "./route.ts";

const DESCRIPTION = [
  "Judges home blood-pressure and chest recordings, and alerts care teams. Not a certified medical device.",
  "A list answers `{items, next}`: pass `next` as `cursor` until it is null. Errors are RFC 9457 problem details, and OperationOutcomes under /fhir.",
  "Answers may gain fields.",
].join("\n\n");

interface Catalogue {
  requests: Components;
  answers: Components;
}

function parametersOf({ path, query }: Route): object[] {
  const { properties = {}, required = [] } = query
    ? z.toJSONSchema(query, { io: "input", unrepresentable: "any" })
    : {};
  return [
    ...[...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
      name,
      in: "path",
      required: true,
      schema: { type: "string" },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: "query",
      required: required.includes(name),
      description: (schema as JsonSchema).description,
      schema,
    })),
  ];
}

const capitalize = (word: string): string => `${word[0].toUpperCase()}${word.slice(1)}`;

/** `GET /v1/patients/{id}/quality-report` is `getPatientsByIdQualityReport`. */
function operationIdOf({ method, path }: Route): string {
  const words =
    path
      .replace(/^\/v1/, "")
      .replaceAll("{", "by-")
      .match(/[a-z0-9]+/gi) ?? [];
  return `${method.toLowerCase()}${words.map(capitalize).join("")}`;
}

function describeBody({ body, query, takesForm }: Route, requests: Components, name: string): object | undefined {
  if (takesForm && query) return { content: { [FORM_TYPE]: { schema: requests.refer(query, name) } } };
  return (
    body && { required: !body.safeParse({}).success, content: { [JSON_TYPE]: { schema: requests.refer(body, name) } } }
  );
}

function describeOperation(route: Route, { requests, answers }: Catalogue): object {
  const { summary, roles, status = 200, type = JSON_TYPE, otherType } = route;
  const problem = { $ref: `#/components/responses/${isFhirPath(route.path) ? "OperationOutcome" : "Problem"}` };
  const operationId = operationIdOf(route);
  return {
    operationId,
    summary,
    description: roles === "public" ? "Needs no token." : `Needs the role ${roles.join(" or ")}.`,
    tags: [route.path.replace(/^\/v1/, "").split(/[/.]/)[1]],
    security: roles === "public" ? [] : roles.map((role) => ({ bearer: [role] })),
    parameters: parametersOf(route),
    requestBody: describeBody(route, requests, `${capitalize(operationId)}Request`),
    responses: {
      [status]: {
        description: STATUS_CODES[status],
        content: {
          [type]: { schema: answers.refer(route.answer, `${capitalize(operationId)}Response`) },
          ...(otherType && { [otherType]: { schema: { type: "string" } } }),
        },
      },
      "4XX": problem,
      "5XX": problem,
    },
  };
}

/** The OpenAPI 3.1 document, made from the schemas that check each request and trim each answer. */
function describeApi(routes: readonly Route[]): Record<string, unknown> {
  const paths: Record<string, object> = {};
  const catalogue = { requests: new Components("input"), answers: new Components("output") };
  for (const route of routes) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: describeOperation(route, catalogue) };
  }
  const refusal = (type: string, schema: z.ZodType): object => ({
    description: "The request was refused, or failed",
    content: { [type]: { schema: catalogue.answers.refer(schema, "Refusal") } },
  });
  const responses = {
    Problem: refusal(PROBLEM_TYPE, problemSchema),
    OperationOutcome: refusal(FHIR_TYPE, operationOutcomeSchema),
  };
  return {
    openapi: "3.1.0",
    info: { title: "Steadybeat", version: "1", description: DESCRIPTION, license: { name: "MIT", identifier: "MIT" } },
    paths,
    components: {
      securitySchemes: {
        bearer: {
          type: "http",
          scheme: "bearer",
          description: "A Cognito access token, or a device, integration or watch token",
        },
      },
      responses,
      schemas: { ...catalogue.requests.describe(), ...catalogue.answers.describe() },
    },
  };
}

/** Takes the routes lazily, since it is one of them. */
export function openApiRoute(routes: () => readonly Route[]): Route {
  let described: Record<string, unknown> | undefined;
  return defineRoute({
    method: "GET",
    path: "/openapi.json",
    summary: "Get this API's OpenAPI 3.1 document",
    roles: "public",
    answer: z.record(z.string(), z.unknown()),
    async handle({ origin }) {
      described ??= describeApi(routes());
      return { ...described, servers: [{ url: origin }] };
    },
  });
}
