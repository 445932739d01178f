import { STATUS_CODES } from "node:http";
import * as z from "zod";
import { problemSchema } from "./problem.ts";
import { defineRoute, JSON_TYPE, type Route } from "./route.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

const DESCRIPTION = [
  "Judges home blood-pressure and chest recordings, and alerts care teams. Not a certified medical device.",
  "A list answers `{items, next}`: pass `next` as `cursor` until it is null. Errors are RFC 9457 problem details.",
  "Answers may gain fields.",
].join("\n\n");

function toJsonSchema(schema: z.ZodType, io: "input" | "output"): JsonSchema {
  const { $schema: _dialect, ...json } = z.toJSONSchema(schema, {
    io,
    unrepresentable: "any",
    override({ jsonSchema }) {
      // A generated client must not break when an answer gains a field.
      if (io === "output" && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    },
  });
  return json;
}

function parametersOf({ path, query }: Route): object[] {
  const { properties = {}, required = [] } = query ? toJsonSchema(query, "input") : {};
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

/** `GET /v1/patients/{id}/quality-report` is `getPatientsByIdQualityReport`. */
function operationIdOf({ method, path }: Route): string {
  const words =
    path
      .replace(/^\/v1/, "")
      .replaceAll("{", "by-")
      .match(/[a-z0-9]+/gi) ?? [];
  return `${method.toLowerCase()}${words.map((word) => `${word[0].toUpperCase()}${word.slice(1)}`).join("")}`;
}

function describeOperation(route: Route): object {
  const { summary, roles, body, status = 200, type = JSON_TYPE, otherType } = route;
  const problem = { $ref: "#/components/responses/Problem" };
  return {
    operationId: operationIdOf(route),
    summary,
    description: roles === "public" ? "Needs no token." : `Needs the role ${roles.join(" or ")}.`,
    tags: [route.path.replace(/^\/v1/, "").split(/[/.]/)[1]],
    security: roles === "public" ? [] : roles.map((role) => ({ bearer: [role] })),
    parameters: parametersOf(route),
    requestBody: body && {
      required: !body.safeParse({}).success,
      content: { [JSON_TYPE]: { schema: toJsonSchema(body, "input") } },
    },
    responses: {
      [status]: {
        description: STATUS_CODES[status],
        content: {
          [type]: { schema: toJsonSchema(route.answer, "output") },
          ...(otherType && { [otherType]: { schema: { type: "string" } } }),
        },
      },
      "4XX": problem,
      "5XX": problem,
    },
  };
}

/** The OpenAPI 3.1 document, made from the schemas that check each request and trim each answer. */
function describeApi(routes: readonly Route[], origin: string): Record<string, unknown> {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: describeOperation(route) };
  }
  const content = { "application/problem+json": { schema: toJsonSchema(problemSchema, "output") } };
  return {
    openapi: "3.1.0",
    info: { title: "Steadybeat", version: "1", description: DESCRIPTION, license: { name: "MIT", identifier: "MIT" } },
    servers: [{ url: origin }],
    paths,
    components: {
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer", description: "A Cognito access token, or a device's token" },
      },
      responses: { Problem: { description: "The request was refused, or failed", content } },
    },
  };
}

/** Takes the routes lazily, since it is one of them. */
export function openApiRoute(routes: () => readonly Route[]): Route {
  return defineRoute({
    method: "GET",
    path: "/openapi.json",
    summary: "Get this API's OpenAPI 3.1 document",
    roles: "public",
    answer: z.record(z.string(), z.unknown()),
    handle: async ({ origin }) => describeApi(routes(), origin),
  });
}
