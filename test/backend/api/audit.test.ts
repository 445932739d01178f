import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import * as z from "zod";
import { callApi, listAll } from "../../../cli/client.ts";
import { respond } from "../../../shared/backend/api/http/respond.ts";
import { putRecords } from "../../../shared/backend/store/dynamodb/batch.ts";
import { newPatientId, sha256Hex } from "../../../shared/backend/store/ids.ts";
import { putAuditEntry } from "../../../shared/backend/store/items/audit.ts";
import { getPatient } from "../../../shared/backend/store/items/patients.ts";
import { ask, collect, intercept } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
let restore;
beforeAll(async () => {
  backend = await startTestBackend();
  vi.spyOn(backend.services.logger, "error").mockImplementation(() => {});
});
afterEach(() => restore?.());
afterAll(() => backend.stop());

const audit = (query) => collect(listAll(backend.admin, `/v1/audit?${query}`));

/** Fails the audit writes that hold the given text. */
function breakAudit(text = "AUDIT") {
  restore = intercept(backend.services.dynamo, (name, input, send) =>
    name === "BatchWriteCommand" && JSON.stringify(input).includes(text) ? Promise.reject(new Error("down")) : send(),
  );
}

it("records reads, changes and refusals, with ids only", async () => {
  const { patient, device, send } = await backend.enrol({ name: "Test Surname", team: "one" });
  const { id } = await send(reading(187, 93));
  const nurse = await backend.staff({ subject: "nurse", teams: ["one"] });
  const stranger = await backend.staff({ subject: "stranger", teams: ["two"] });
  await ask(nurse, "GET", `/v1/patients/${patient.id}/quality-report?format=csv`);
  await ask(nurse, "GET", `/fhir/Observation?patient=${patient.id}&date=2001-01-01`);
  await ask(nurse, "POST", `/v1/recordings/${id}/overrule`, { verdict: "unreliable", reason: "Talking throughout" });
  await ask(stranger, "GET", `/v1/recordings/${id}`);
  await ask(stranger, "DELETE", `/v1/patients/${patient.id}`);
  await ask(stranger, "GET", "/v1/patients/Test%20Surname");
  const entries = (await audit(`patient=${patient.id}`)).reverse();
  expect(entries.map(({ actor, route, outcome, status }) => [actor, route, outcome, status])).toEqual([
    ["tester", "POST /v1/patients", "done", 201],
    ["tester", "POST /v1/patients/{id}/devices", "done", 201],
    [device.id, "POST /v1/recordings", "done", 201],
    [device.id, "GET /v1/recordings/{id}", "done", 200],
    ["nurse", "GET /v1/patients/{id}/quality-report", "done", 200],
    ["nurse", "GET /fhir/Observation", "done", 200],
    ["nurse", "POST /v1/recordings/{id}/overrule", "done", 200],
    ["stranger", "GET /v1/recordings/{id}", "refused", 404],
    ["stranger", "DELETE /v1/patients/{id}", "refused", 403],
  ]);
  expect(entries[6]).toMatchObject({ action: "change", resourceId: id, roles: ["clinician"] });
  expect(await audit("actor=stranger")).toHaveLength(3);
  expect(await audit(`actor=nurse&patient=${patient.id}&limit=2`)).toHaveLength(3);
  expect(JSON.stringify(await audit(""))).not.toMatch(/Surname|Talking|\b187\b/);
});

it("files a list under each patient that it showed", async () => {
  const enrolled = [await backend.enrol({ team: "listed" }), await backend.enrol({ team: "listed" })];
  for (const { send } of enrolled) await send(reading(200, 125));
  const nurse = await backend.staff({ subject: "lister", teams: ["listed"] });
  const routes = ["GET /v1/alerts", "GET /v1/patients", "GET /v1/worklist"];
  for (const route of routes) await callApi(nurse, ...route.split(" "));
  for (const { patient } of enrolled)
    expect((await audit(`patient=${patient.id}&actor=lister`)).map(({ route }) => route).sort()).toEqual(routes);
});

it("audits a route that does nothing about it", async () => {
  const patientId = newPatientId();
  const answer = z.object({ rows: z.array(z.object({ patientId: z.string() })) });
  const route = { method: "GET", path: "/new", roles: ["admin"], answer, handle: () => ({ rows: [{ patientId }] }) };
  const headers = { authorization: `Bearer ${backend.admin.token}` };
  await respond(backend.services, route, { rawPath: "/new", headers, requestContext: { requestId: "1" } });
  expect(await audit(`patient=${patientId}`)).toMatchObject([{ route: "GET /new", outcome: "done" }]);
});

it("leaves out a device's polling of its pending recording, but not a clinician's look at it", async () => {
  const { patient, device, clinician } = await backend.enrol();
  const { id } = await callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex("x"), bytes: 1 });
  for (const who of [device, device, clinician]) await callApi(who, "GET", `/v1/recordings/${id}`);
  const reads = (await audit(`patient=${patient.id}`)).filter(({ action }) => action === "read");
  expect(reads).toMatchObject([{ roles: ["clinician"] }]);
});

describe("when the trail cannot be written", () => {
  it("lets no data out, and makes no change", async () => {
    const { patient, clinician } = await backend.enrol({ name: "Test Surname" });
    breakAudit();
    const read = await ask(clinician, "GET", `/v1/patients/${patient.id}`);
    expect(read).toMatchObject({ status: 503, text: expect.not.stringContaining("Surname") });
    expect((await ask(backend.admin, "PATCH", `/v1/patients/${patient.id}`, { team: "other" })).status).toBe(503);
    expect((await ask(backend.admin, "DELETE", `/v1/patients/${patient.id}`)).status).toBe(503);
    expect(await getPatient(backend.services, patient.id)).toEqual({ ...patient, changesIndexed: true });
  });

  it("keeps a change on record, and its token in the answer, if only the outcome is lost", async () => {
    const { patient, device } = await backend.enrol();
    breakAudit('"done"');
    const { token } = await callApi(backend.admin, "POST", `/v1/devices/${device.id}/token`);
    restore();
    expect((await ask({ ...device, token }, "GET", "/v1/me")).status).toBe(200);
    expect((await audit(`patient=${patient.id}`))[0]).toMatchObject({ outcome: "started", resourceId: device.id });
  });
});

describe("a search", () => {
  const entry = (index, time, patientIds) => ({
    requestId: `request-${index}`,
    time,
    actor: "pager",
    roles: [],
    action: "read",
    route: "GET /",
    outcome: "done",
    patientIds,
  });
  const ids = (entries) => entries.map(({ requestId }) => requestId);

  it("gives each entry once and newest first, by time, actor or patient, without a scan", async () => {
    const patient = newPatientId();
    // Pairs share a millisecond.
    const entries = Array.from({ length: 90 }, (_, at) =>
      entry(100 + at, new Date(Date.parse("2020-01-01") + (at >> 1) * 3_600_000).toISOString(), [patient]),
    );
    const shards = new Set();
    const commands = new Set();
    restore = intercept(backend.services.dynamo, (name, input, send) => {
      commands.add(name);
      shards.add(/AUDIT-TIME#./.exec(JSON.stringify(input.RequestItems ?? ""))?.[0]);
      return send();
    });
    for (const one of entries) await putAuditEntry(backend.services, one);
    expect(shards.size).toBeGreaterThan(12);
    const newestFirst = ids(entries).reverse();
    for (const query of ["to=2020-12-31&limit=7", "actor=pager&limit=7", `patient=${patient}&limit=1`])
      expect(ids(await audit(query))).toEqual(newestFirst);
    expect(ids(await audit("from=2020-01-01T01:00:00Z&to=2020-01-01&limit=30"))).toEqual(newestFirst.slice(42, -2));
    expect([...commands]).not.toContain("ScanCommand");
  });

  it("loses nothing where entries fill DynamoDB's pages", async () => {
    const patientIds = Array.from({ length: 1000 }, newPatientId);
    const entries = Array.from({ length: 110 }, (_, at) => entry(at, new Date(1e12 + at).toISOString(), patientIds));
    await putRecords(
      backend.services,
      entries.map((data, at) => {
        const sk = `${data.time}#${data.requestId}`;
        return { pk: "AUDIT-ACTOR#wide", sk, listKey: `AUDIT-TIME#${at % 10 ? 0 : 1}`, listOrder: sk, data };
      }),
    );
    expect(ids(await audit("to=2002-01-01&limit=1000"))).toEqual(ids(entries).reverse());
  });
});

describe("a list that a page refreshes", () => {
  it.each(["/v1/alerts", "/v1/worklist", "/v1/patients"])(
    "%s is recorded once an hour, and when it shows something new",
    async (path) => {
      const first = await backend.enrol();
      const { team } = first.patient;
      await first.send(reading(200, 125, backend.services.now().toISOString()));
      const nurse = await backend.staff({ subject: `nurse of ${team}`, teams: [team] });
      const refresh = async () => {
        await callApi(nurse, "GET", path);
        return (await audit(`actor=nurse of ${team}`)).map(({ patientIds }) => patientIds.toSorted()).reverse();
      };
      for (let minute = 0; minute < 5; minute++) {
        expect(await refresh()).toEqual([[first.patient.id]]);
        backend.advance(60);
      }
      const second = await backend.enrol({ team });
      await second.send(reading(200, 125, backend.services.now().toISOString()));
      expect(await refresh()).toEqual([[first.patient.id], [second.patient.id]]);
      backend.advance(3600);
      expect((await refresh())[2]).toEqual([first.patient.id, second.patient.id].sort());
    },
  );

  it("is recorded after all if its first entry could not be written", async () => {
    const { patient, clinician } = await backend.enrol();
    breakAudit();
    expect((await ask(clinician, "GET", "/v1/patients")).status).toBe(503);
    restore();
    await callApi(clinician, "GET", "/v1/patients");
    expect((await audit(`patient=${patient.id}`))[0]).toMatchObject({ route: "GET /v1/patients", outcome: "done" });
  });
});
