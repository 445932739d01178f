import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { readPartition } from "../../../shared/backend/store/dynamodb/partition.ts";
import { ask, collect, discardedFor, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

const names = async (who, path) => (await collect(listAll(who, path))).map(({ name }) => name);

it("lists active patients by urgency across teams and pages", async () => {
  const enrol = (name, team = "north") => backend.enrol({ name, team });
  for (const name of ["cara", "Bob", "Émile"]) await enrol(name);
  const [zoe, yan, gone] = [await enrol("Zoe", "south"), await enrol("Yan"), await enrol("Gone")];
  await enrol("Elsewhere", "northern");
  for (const { send } of [gone, zoe, yan]) await send(reading(200, 125));
  await callApi(gone.clinician, "POST", `/v1/alerts/${(await gone.alerts()).at(-1).id}/resolve`);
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

it.each([
  {},
  { status: "discharged" },
  { timeZone: "Mars/Olympus" },
  { name: " " },
  { birthDate: "21/03/1948" },
  { birthDate: "2999-01-01" },
  { phone: "none" },
])("refuses the change %j", async (body) => {
  const { patient } = await backend.enrol();
  expect((await ask(backend.admin, "PATCH", `/v1/patients/${patient.id}`, body)).status).toBe(400);
});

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

it("keeps a record number, birth date and phone, which can be corrected, cleared, exported and erased", async () => {
  const details = { recordNumber: "MRN-0042", birthDate: "1948-03-21", phone: "+61 2 5550 0100" };
  const both = await backend.staff({ admin: true, teams: ["details"] });
  const { id } = await callApi(both, "POST", "/v1/patients", {
    name: "Jo",
    team: "details",
    timeZone: "UTC",
    ...details,
  });
  const path = `/v1/patients/${id}`;
  expect(await callApi(both, "PATCH", path, { name: "Joan" })).toMatchObject(details);
  await callApi(both, "POST", `${path}/notes`, { text: "Hard of hearing" });
  const exported = (await ask(both, "GET", `${path}/export`)).text;
  for (const text of [...Object.values(details), "Hard of hearing"]) expect(exported).toContain(text);
  await callApi(both, "PATCH", path, { phone: null, birthDate: "" });
  const { phone, birthDate, recordNumber } = await callApi(both, "GET", path);
  expect([phone, birthDate, recordNumber]).toEqual([undefined, undefined, "MRN-0042"]);
  await backend.settled();
  await callApi(both, "DELETE", path);
  expect((await readPartition(backend.services, id, { limit: 100 })).items.map(({ sk }) => sk)).toEqual(["ERASURE"]);
});

it("searches the caller's own teams, by name and page by page", async () => {
  for (const name of ["Seán O’Brien", "Anne O'Brien", "Sean Other"]) await backend.enrol({ name, team: "searched" });
  await backend.enrol({ name: "Zoe OBrien" });
  const nurse = await backend.staff({ teams: ["searched"] });
  expect(await names(nurse, "/v1/patients?search=obrien&limit=1")).toEqual(["Anne O'Brien", "Seán O’Brien"]);
  expect(await names(nurse, "/v1/worklist?search=o'brien,+sean")).toEqual(["Seán O’Brien"]);
  expect(await names(backend.admin, "/v1/patients?search=obrien")).toHaveLength(3);
});

it("lists teams with whether anyone would be told of their alerts", async () => {
  for (const team of ["Heard", "Heard", "Cardio/Renal"]) await backend.enrol({ team });
  await backend.listen("Heard");
  await backend.listen("Cardio/Renal", { severity: "urgent" });
  const nurse = await backend.staff({ teams: ["Heard", "Cardio/Renal", "Empty"] });
  expect((await callApi(nurse, "GET", "/v1/teams")).items).toEqual([
    { team: "Cardio/Renal", patients: 1, subscribed: true, subscribedToWarnings: false },
    { team: "Empty", patients: 0, subscribed: false, subscribedToWarnings: false },
    { team: "Heard", patients: 2, subscribed: true, subscribedToWarnings: true },
  ]);
  expect((await callApi(backend.admin, "GET", "/v1/teams")).items).toContainEqual({
    team: "Heard",
    patients: 2,
    subscribed: true,
    subscribedToWarnings: true,
  });
});

it("refuses a change or a pause that was made on a stale version, and keeps what came first", async () => {
  const { patient, clinician } = await backend.enrol();
  const path = `/v1/patients/${patient.id}`;
  const { version } = patient;
  const saves = await Promise.all(["111", "222"].map((phone) => ask(backend.admin, "PATCH", path, { phone, version })));
  expect(saves.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect((await ask(clinician, "POST", `${path}/pause`, { version })).status).toBe(409);
  expect((await ask(backend.admin, "PATCH", path, { version: version + 1 })).status).toBe(400);
  const kept = await callApi(backend.admin, "GET", path);
  expect(kept).toEqual({ ...saves.find(({ status }) => status === 200).body, version: version + 1 });
  expect((await ask(backend.admin, "PATCH", path, { phone: "none" })).body.errors).toMatchObject([{ path: "phone" }]);
});

it("enrols one person once, however the requests overlap, and keeps namesakes apart", async () => {
  const ann = { name: "Ann Twice", team: "twice", timeZone: "UTC", birthDate: "1950-01-02", recordNumber: "T-1" };
  const enrol = (changes) => ask(backend.admin, "POST", "/v1/patients", { ...ann, ...changes });
  const answers = await Promise.all([enrol(), enrol(), enrol()]);
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  const { id } = answers.find(({ status }) => status === 201).body;
  for (const changes of [
    { name: "TWICE, ann", recordNumber: "t1", team: "other" },
    { recordNumber: null },
    { birthDate: null },
  ])
    expect((await enrol(changes)).body).toMatchObject({ status: 409, patientId: id });
  expect((await enrol({ recordNumber: "T-2" })).status).toBe(201);
  await callApi(backend.admin, "POST", `/v1/patients/${id}/discharge`);
  expect((await enrol()).body.detail).toContain("Readmit");
  await backend.settled();
  await callApi(backend.admin, "DELETE", `/v1/patients/${id}`);
  const again = await enrol();
  expect([again.status, again.body.id === id]).toEqual([201, false]);

  const bare = async (requestId) => (await enrol({ birthDate: null, recordNumber: null, requestId })).body.id;
  expect(new Set([await bare("press-1"), await bare("press-1"), await bare("press-2"), await bare()]).size).toBe(3);
});
