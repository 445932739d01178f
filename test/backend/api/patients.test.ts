import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { urgencyOrder } from "../../../shared/backend/views/attention.ts";
import { ask, collect, discardedFor, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

const names = async (who, path) => (await collect(listAll(who, path))).map(({ name }) => name);

it("orders by severity, then unacknowledged first, then longest waiting", () => {
  const orders = [
    ["urgent", "open", "2026-01-02"],
    ["urgent", "open", "2026-01-03"],
    ["urgent", "acknowledged", "2026-01-01"],
    ["warning", "open", "2025-01-01"],
    ["info", "open", "2024-01-01"],
  ].map(([severity, status, openedAt]) => urgencyOrder({ severity, status, openedAt }));
  orders.push(urgencyOrder(undefined));
  expect([...new Set(orders)].sort()).toEqual(orders);
});

it("lists active patients by urgency across teams and pages", async () => {
  const enrol = (name, team = "north") => backend.enrol({ name, team });
  for (const name of ["cara", "Bob", "Émile"]) await enrol(name);
  const [zoe, yan, gone] = [await enrol("Zoe", "south"), await enrol("Yan"), await enrol("Gone")];
  await enrol("Elsewhere", "northern");
  for (const { send } of [gone, zoe, yan]) await send(reading(200, 125));
  await callApi(backend.admin, "POST", `/v1/patients/${gone.patient.id}/discharge`);
  const nurse = await backend.staff({ teams: ["north", "south"] });
  for (const limit of [1, 2, 50])
    expect(await names(nurse, `/v1/worklist?limit=${limit}`)).toEqual(["Zoe", "Yan", "Bob", "cara", "Émile"]);
  expect((await callApi(nurse, "GET", "/v1/worklist?team=south")).items).toMatchObject([
    { attention: { urgency: "urgent", alertCount: 1, alerts: [{ rule: "severe", status: "open" }] } },
  ]);
  expect((await ask(nurse, "GET", "/v1/worklist?team=northern")).status).toBe(404);
  expect(await names(nurse, "/v1/patients?status=discharged&limit=2")).toEqual(["Gone"]);
  expect(await names(backend.admin, "/v1/patients?team=northern")).toEqual(["Elsewhere"]);
  expect(await names(backend.admin, "/v1/patients?limit=2")).toHaveLength(7);
});

it("shows the team the last usable reading, however old, and what to coach", async () => {
  const { patient, clinician } = await backend.enrol();
  const daysAgo = (days, fields) => storedRecording(patient.id, Date.now() - days * 86_400_000, fields);
  const recordings = [daysAgo(1, discardedFor("motion")), daysAgo(2, discardedFor("motion")), daysAgo(40)];
  await seedRecordings(backend.services, recordings);
  expect((await callApi(clinician, "GET", `/v1/patients/${patient.id}`)).attention).toMatchObject({
    urgency: "none",
    lastRecording: { id: recordings[0].id, verdict: "unreliable" },
    lastUsablePressure: { id: recordings[2].id, reading: { systolic: 120, source: "estimated" } },
    lastWeek: { recordings: 2, unreliable: 2, means: { readings: 0 }, mainCause: { advice: "Avoid motion." } },
  });
  expect(await callApi(backend.admin, "GET", `/v1/patients/${patient.id}`)).toEqual(patient);
});

it("hands a moved patient's data to the new team, and takes it from the old", async () => {
  const { patient, clinician, send } = await backend.enrol({ name: "Mover" });
  const { id } = await send(reading(200, 125));
  await callApi(backend.admin, "PATCH", `/v1/patients/${patient.id}`, { team: "Ward 9" });
  await backend.settled();
  const successor = await backend.staff({ teams: ["Ward 9"] });
  for (const [who, status, listed] of [
    [clinician, 404, []],
    [successor, 200, ["Mover"]],
  ]) {
    expect((await ask(who, "GET", `/v1/recordings/${id}`)).status).toBe(status);
    expect(await names(who, "/v1/worklist")).toEqual(listed);
  }
});

it.each([{}, { status: "discharged" }, { timeZone: "Mars/Olympus" }, { name: " " }])(
  "refuses the change %j",
  async (body) => {
    const { patient } = await backend.enrol();
    expect((await ask(backend.admin, "PATCH", `/v1/patients/${patient.id}`, body)).status).toBe(400);
  },
);

it("has the sweep make up for messages to triage that were lost", async () => {
  const moved = await backend.enrol();
  await moved.send(reading(200, 125));
  vi.spyOn(backend.services.logger, "error").mockImplementation(() => {});
  const restore = intercept(backend.services.sqs, (name, _, send) =>
    name === "SendMessageCommand" ? Promise.reject(new Error("down")) : send(),
  );
  const silent = await backend.enrol();
  await ask(backend.admin, "PATCH", `/v1/patients/${moved.patient.id}`, { team: silent.patient.team });
  restore();
  const rulesAfter = async (seconds) => {
    backend.advance(seconds);
    await backend.sweep();
    await backend.settled();
    return (await silent.alerts()).map(({ patientId, rule }) => [patientId, rule]);
  };
  expect(await rulesAfter(60)).toEqual([[moved.patient.id, "severe"]]);
  expect(await rulesAfter(14 * 86_400)).toContainEqual([silent.patient.id, "missed-readings"]);
});

it("refuses a device profile that holds what belongs to one recording", async () => {
  const { device } = await backend.enrol();
  const put = async (profile) => (await ask(backend.admin, "PUT", `/v1/devices/${device.id}/profile`, profile)).status;
  expect(await put({ channels: ["time", "cuff"], rateHz: { cuff: 250 }, unit: "mmHg" })).toBe(200);
  expect(await put({ recordedAt: "2026-12-01T08:00:00Z" })).toBe(400);
  expect(await put({ reported: { systolic: 120, diastolic: 80 } })).toBe(400);
});
