import { afterAll, beforeAll, expect, it } from "vitest";
import { lambdaContext } from "../../infra/local/context.ts";
import { ask } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";

let backend;
const pathsSeen = [];
beforeAll(async () => {
  backend = await startTestBackend({ manual: true });
  const { api } = backend.handlers;
  backend.handlers.api = (event, context) => {
    pathsSeen.push(event.rawPath);
    return api(event, context);
  };
});
afterAll(() => backend.stop());

it.each(["Cardio/Renal", "A/B/C", "100% care", "a%2Fb", "Who? #1", "north/policy", "/ward/", "Süd 3"])(
  "reaches the team %s by the decoded path that the HTTP API hands over",
  async (team) => {
    const nurse = await backend.staff({ teams: [team] });
    for (const route of ["policy", "policy/history"]) {
      const { status } = await ask(nurse, "GET", `/v1/teams/${encodeURIComponent(team)}/${route}`);
      expect([status, pathsSeen.at(-1)]).toEqual([200, `/v1/teams/${team}/${route}`]);
      const event = {
        version: "2.0",
        rawPath: `/v1/teams/${team}/${route}`,
        headers: { authorization: `Bearer ${nurse.token}` },
        requestContext: { requestId: "1", http: { method: "GET", path: `/v1/teams/${team}/${route}` } },
      };
      expect((await backend.handlers.api(event, lambdaContext("api"))).statusCode).toBe(200);
    }
  },
);

it("does not take one team for another whose name begins alike", async () => {
  const nurse = await backend.staff({ teams: ["Cardio"] });
  expect((await ask(nurse, "GET", "/v1/teams/Cardio%2FRenal/policy")).status).toBe(404);
  expect((await ask(nurse, "GET", "/v1/teams/%E0%A4%A/policy")).body.detail).toMatch(/malformed percent-escape/);
});

it.each(["/openapi.json", "/v1/me", "/nowhere"])("sends security headers with the answer to %s", async (path) => {
  const { headers } = await fetch(`${backend.url}${path}`);
  expect(Object.fromEntries(headers)).toMatchObject({
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
  });
});
