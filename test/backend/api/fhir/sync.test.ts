import smart from "fhirclient";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { createPatient } from "../../../../shared/backend/store/items/patients.ts";
import { ask, seedRecordings, storedRecording } from "../../../support/backend/api.ts";
import { reading, startTestBackend } from "../../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ clock: "2031-03-05T08:00:00Z" });
});
afterAll(() => backend.stop());

const now = () => backend.services.now().toISOString();
const EVERY_PAGE = { pageLimit: 0, flat: true };

async function connect(team, patient) {
  const admin = await backend.staff({ admin: true, teams: [team] });
  const { id, token } = await callApi(admin, "POST", "/v1/integrations", { teams: [team], label: "Health record" });
  const state = { serverUrl: `${backend.url}/fhir`, tokenResponse: { access_token: token, patient } };
  return { id, token, client: smart({ session: {} }, {}).client(state) };
}

it("lets fhirclient keep a copy of a chart up to date, an overruling included, until its token is revoked", async () => {
  const { patient, clinician, send } = await backend.enrol({ name: "Synced" });
  await backend.enrol({ name: "Another team's" });
  const { id, client } = await connect(patient.team, patient.id);
  const measure = async (systolic) => {
    backend.advance(3600);
    return send(reading(systolic, 80, now()));
  };
  const chart = new Map();
  let since = "1970";
  async function sync() {
    backend.advance(1);
    const startedAt = now();
    const query = `Observation?code=85354-9,96607-7&_lastUpdated=ge${since}&_sort=_lastUpdated&_count=2`;
    const changed = await client.patient.request(query, EVERY_PAGE);
    for (const { id, status, component } of changed) {
      if (status === "entered-in-error") chart.delete(id);
      else chart.set(id, component[0].valueQuantity.value);
    }
    since = startedAt;
    return [changed.length, [...chart.values()].sort()];
  }
  expect(await client.getFhirRelease()).toBe(4);
  expect(await client.request("Patient", EVERY_PAGE)).toEqual([await client.patient.read()]);
  const wrong = await measure(150);
  await measure(120);
  expect(await sync()).toEqual([3, [120, 135, 150]]);
  expect(await sync()).toEqual([0, [120, 135, 150]]);
  await callApi(clinician, "POST", `/v1/recordings/${wrong.id}/overrule`, { verdict: "unreliable", reason: "Talking" });
  expect(await sync()).toEqual([2, [120]]);
  await measure(130);
  expect(await sync()).toEqual([2, [120, 125, 130]]);

  const { items } = await callApi(backend.admin, "GET", `/v1/audit?patient=${patient.id}&actor=${id}`);
  expect(items).toContainEqual(expect.objectContaining({ route: "GET /fhir/Observation", roles: ["integration"] }));
  await callApi(backend.admin, "DELETE", `/v1/integrations/${id}`);
  await expect(sync()).rejects.toThrow(/401[\s\S]*revoked/);
});

it("syncs a team of several batches by POST, with each Observation once, and audits each patient", async () => {
  const enrolment = { name: "One of many", team: "many", timeZone: "UTC" };
  const patients = await Promise.all(Array.from({ length: 27 }, () => createPatient(backend.services, enrolment)));
  const recordings = patients.flatMap(({ id }) => ["2031-01-01", "2031-02-01"].map((day) => storedRecording(id, day)));
  await seedRecordings(backend.services, recordings);
  const { id, token, client } = await connect("many");
  const post = {
    url: "Observation/_search?code=85354-9",
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: "_lastUpdated=gt2031-01&_lastUpdated=lt2032&_count=20",
  };
  const found = (await client.request(post, EVERY_PAGE)).map((observation) => observation.id);
  expect(found.sort()).toEqual(
    recordings
      .filter(({ time }) => time > "2031-02")
      .map((one) => `${one.id}.bp`)
      .sort(),
  );
  const { items } = await callApi(backend.admin, "GET", `/v1/audit?actor=${id}`);
  expect(new Set(items.flatMap(({ patientIds }) => patientIds)).size).toBe(27);
  const system = { url: backend.url, token };
  expect((await ask(system, "GET", "/fhir/Observation?_lastUpdated=2031&_sort=date")).status).toBe(400);
  expect((await ask(system, "POST", "/fhir/Patient/_search", { name: "One" })).status).toBe(415);
  expect((await ask(backend.admin, "GET", "/v1/integrations")).text).not.toMatch(/[0-9a-f]{64}/);
});
