import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, it } from "vitest";
import * as z from "zod";
import { callApi, listAll } from "../../../cli/client.ts";
import { ROUTES } from "../../../shared/backend/api/routes.ts";
import { readPartition } from "../../../shared/backend/store/dynamodb/partition.ts";
import { ask, collect } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";
import { MATRIX } from "./access-matrix/matrix.ts";

/** Found in any answer that shows the reading, or what the rules made of it. */
const CLINICAL = /\b203\.25\b|"severe"|"verdict"|"attention"/;

let backend;
let document;
let stranger;
let sharedScene;
beforeAll(async () => {
  backend = await startTestBackend();
  document = (await ask({ url: backend.url }, "GET", "/openapi.json")).body;
  stranger = await backend.enrol();
  sharedScene = await createScene();
});
afterAll(() => backend.stop());

/** A patient with a recording and an alert, and every kind of caller in relation to them. */
async function createScene() {
  const { url } = backend;
  const { patient, device, send, alerts } = await backend.enrol({ team: `Ward ${randomUUID()}` });
  const recording = await send(reading(203.25, 125));
  const addDevice = async () => ({
    url,
    ...(await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`)),
  });
  const staff = async (id, who) => ({ id, ...(await backend.staff({ subject: id, ...who })) });
  const [teams, otherTeams] = [[patient.team], [stranger.patient.team]];
  const callers = {
    nobody: { url },
    revokedDevice: await addDevice(),
    device,
    samePatientsDevice: await addDevice(),
    otherPatientsDevice: stranger.device,
    staffWithoutRole: await staff("staffWithoutRole", {}),
    clinician: await staff("clinician", { teams }),
    otherClinician: await staff("otherClinician", { teams: otherTeams }),
    admin: await staff("admin", { admin: true }),
    adminInTeam: await staff("adminInTeam", { admin: true, teams }),
    adminInOtherTeam: await staff("adminInOtherTeam", { admin: true, teams: otherTeams }),
  };
  const issue = async (by, path, body) => ({ url, ...(await callApi(callers[by], "POST", path, body)) });
  Object.assign(callers, {
    integration: await issue("adminInTeam", "/v1/integrations", { teams }),
    otherIntegration: await issue("adminInOtherTeam", "/v1/integrations", { teams: otherTeams }),
    revokedIntegration: await issue("adminInTeam", "/v1/integrations", { teams }),
    watcher: await issue("clinician", "/v1/watch-tokens"),
  });
  await callApi(backend.admin, "DELETE", `/v1/integrations/${callers.revokedIntegration.id}`);
  await callApi(backend.admin, "DELETE", `/v1/devices/${callers.revokedDevice.id}/token`);
  const ids = {
    patients: patient.id,
    Patient: patient.id,
    integrations: callers.integration.id,
    devices: device.id,
    recordings: recording.id,
    Observation: `${recording.id}.bp`,
    alerts: (await alerts())[0].id,
    teams: encodeURIComponent(patient.team),
  };
  return { callers, ids };
}

const validators = new Map();

function validatorOf({ $ref }) {
  const schema = JSON.stringify({ $ref, $defs: document.components.schemas }).replaceAll(
    "#/components/schemas/",
    "#/$defs/",
  );
  if (!validators.has($ref)) validators.set($ref, z.fromJSONSchema(JSON.parse(schema)));
  return validators.get($ref);
}

it("has a row for every route, and for no other", () => {
  expect(Object.keys(MATRIX).sort()).toEqual(ROUTES.map(({ method, path }) => `${method} ${path}`).sort());
});

it.each(Object.entries(MATRIX))("%s admits whom its row says, and answers as documented", async (route, row) => {
  const [method, pattern] = route.split(" ");
  const { callers, ids } = row.ownScene ? await createScene() : sharedScene;
  const expectedOf = (name) =>
    row.who[name] ?? (["nobody", "revokedDevice", "revokedIntegration"].includes(name) ? 401 : 403);
  const [refused, admitted] = ["number", "string"].map((type) =>
    Object.keys(callers).filter((name) => typeof expectedOf(name) === type),
  );
  expect(Object.keys(callers)).toEqual(expect.arrayContaining(Object.keys(row.who)));
  async function call(name) {
    const id = await row.id?.(backend);
    const path = pattern.replace(/(\w+)\/{\w+}/, (_, collection) => `${collection}/${id ?? ids[collection]}`);
    return ask(
      callers[name],
      method,
      `${path}?${row.query?.(ids) ?? ""}`,
      typeof row.body === "function" ? row.body(ids) : row.body,
    );
  }

  const stored = () => readPartition(backend.services, ids.patients, { limit: 1000 });
  await backend.settled();
  const before = await stored();
  for (const name of refused) {
    const { status, type, text } = await call(name);
    expect([name, status, type]).toEqual([
      name,
      expectedOf(name),
      `application/${pattern.startsWith("/fhir") ? "fhir" : "problem"}+json`,
    ]);
    expect(text).not.toContain(ids.patients);
  }
  expect(await stored()).toEqual(before);

  for (const name of admitted) {
    const { status, type, text, body } = await call(name);
    const documented = document.paths[pattern][method.toLowerCase()].responses[status]?.content[type];
    expect(documented, `${name} got ${status}: ${text.slice(0, 200)}`).toBeDefined();
    validatorOf(documented.schema).parse(body);
    if (expectedOf(name) === "ok") expect(text, name).not.toContain(ids.patients);
    else if (!pattern.includes("{")) expect(text, name).toContain(ids.patients);
    if (["admin", "adminInOtherTeam"].includes(name) && expectedOf(name) === "sees")
      expect(text, name).not.toMatch(CLINICAL);
  }

  if (row.audited === false) return;
  const entries = await collect(listAll(backend.admin, `/v1/audit?patient=${ids.patients}&limit=1000`));
  const actors = entries.filter((entry) => entry.route === route && entry.outcome === "done").map(({ actor }) => actor);
  const seers = admitted.filter((name) => expectedOf(name) === "sees").map((name) => callers[name].id);
  expect(actors).toEqual(expect.arrayContaining(seers));
});

it("serves an OpenAPI 3.1 document with each route's parameters, body and roles", () => {
  const operations = Object.values(document.paths).flatMap(Object.values);
  expect([document.openapi, document.servers]).toEqual(["3.1.0", [{ url: backend.url }]]);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(ROUTES.length);
  expect(document.paths["/v1/recordings/{id}/beats"].get).toMatchObject({
    security: [{ bearer: ["device"] }, { bearer: ["clinician"] }],
    parameters: [
      { name: "id", in: "path", required: true },
      { name: "limit", in: "query", required: false, schema: { type: "integer", maximum: 1000, default: 50 } },
      { name: "cursor" },
      { name: "next" },
    ],
  });
  expect(document.paths["/v1/patients"].post.requestBody).toEqual({
    required: true,
    content: { "application/json": { schema: { $ref: "#/components/schemas/EnrolmentInput" } } },
  });
  expect(document.components.schemas.EnrolmentInput.required).toEqual(["name", "team", "timeZone"]);
});

it("names its schemas, and defines exactly those that it refers to", () => {
  const { schemas } = document.components;
  const referred = [...JSON.stringify(document).matchAll(/"\$ref":"(?!#\/components\/responses)([^"]*)"/g)];
  expect(new Set(referred.map(([, target]) => target))).toEqual(
    new Set(Object.keys(schemas).map((name) => `#/components/schemas/${name}`)),
  );
  expect(schemas.PatientList.properties.items.items).toEqual({ $ref: "#/components/schemas/Patient" });
  expect(schemas.Alert.properties.severity).toEqual({ $ref: "#/components/schemas/Severity" });
  expect(() => validatorOf({ $ref: "#/components/schemas/PatientList" }).parse({ items: [{}], next: null })).toThrow();
});
