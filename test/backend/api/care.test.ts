import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { DAY_MS, HOUR_MS } from "../../../shared/core/time/local-time.ts";
import { ask, collect, discardedFor, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ clock: "2031-03-07T12:00:00Z" });
});
afterAll(() => backend.stop());

const now = () => backend.services.now();

async function admit(enrolment) {
  const enrolled = await backend.enrol(enrolment);
  const path = `/v1/patients/${enrolled.patient.id}`;
  const call = (method, rest, body) => callApi(enrolled.clinician, method, `${path}${rest}`, body);
  const past = (ms, systolic, diastolic, fields) =>
    storedRecording(enrolled.patient.id, now() - ms, { reported: { systolic, diastolic }, ...fields });
  const sendNow = (systolic, diastolic) => enrolled.send(reading(systolic, diastolic, now().toISOString()));
  return { ...enrolled, path, call, past, sendNow };
}

it("pauses until the end of the patient's own day, and keeps the reason from an admin", async () => {
  const { path, call } = await admit({ timeZone: "Australia/Brisbane" });
  const { paused } = await call("POST", "/pause", { until: "2031-03-08", note: "In hospital" });
  expect(paused).toMatchObject({ by: "tester", until: "2031-03-08T13:59:59.999Z", note: "In hospital" });
  expect((await callApi(backend.admin, "GET", path)).paused).toEqual({ ...paused, note: undefined });
  await expect(call("POST", "/pause", { until: "2031-03-01" })).rejects.toThrow(/^400.*future/);
  await expect(call("POST", "/pause", { untill: "2031-04-01" })).rejects.toThrow(/^400.*untill/);
  await backend.passMinutes(26 * 60);
  expect((await call("GET", "")).paused).toBeUndefined();
  await call("POST", "/pause");
  expect((await call("POST", "/resume")).paused).toBeUndefined();
});

it("tells a patient's story newest first, with staff by name, and each note once", async () => {
  const { patient, clinician, path, call, sendNow, alerts } = await admit();
  const nurse = await backend.staff({ subject: "4f1c", teams: [patient.team] });
  await callApi(nurse, "PUT", "/v1/me/name", { name: "Night nurse" });
  await sendNow(200, 125);
  const [{ id }] = await alerts();
  const steps = [
    () => callApi(nurse, "POST", `/v1/alerts/${id}/resolve`, { note: "Phoned" }),
    () => Promise.all(["One", "One"].map((text) => callApi(nurse, "POST", `${path}/notes`, { text }))),
    () => call("PUT", "/policy", { overrides: { countUnverified: true }, note: "Why not" }),
    () => call("POST", "/pause", { note: "Ward" }),
    () => call("POST", "/resume"),
    () => callApi(backend.admin, "PATCH", path, { phone: "555 0100", name: patient.name }),
  ];
  for (const step of steps) {
    backend.advance(1);
    await step();
  }
  expect(await collect(listAll(clinician, `${path}/timeline?limit=3`))).toMatchObject([
    { type: "edited", fields: ["phone"] },
    { type: "resumed", byName: "tester" },
    { type: "paused", text: "Ward" },
    { type: "policy", text: "Why not", overrides: { countUnverified: true } },
    { type: "note", text: "One", by: "4f1c", byName: "Night nurse" },
    { type: "alert", event: "resolved", text: "Phoned", byName: "Night nurse" },
    { type: "alert", event: "opened", alert: { id, rule: "severe" } },
    { type: "enrolled" },
  ]);
});

it("loses none of several notes that are written at once, and refuses an empty one", async () => {
  const { clinician, path, call } = await admit();
  const texts = ["a", "b", "c", "d"];
  await Promise.all(texts.map((text) => call("POST", "/notes", { text })));
  expect((await call("GET", "/timeline")).items.flatMap(({ text }) => text ?? []).sort()).toEqual(texts);
  expect((await ask(clinician, "POST", `${path}/notes`, { text: " " })).status).toBe(400);
});

it("gives all that is needed to act on an alert in one answer", async () => {
  const { clinician, path, call, past, sendNow, alerts } = await admit();
  await callApi(backend.admin, "PATCH", path, { phone: "555 0100" });
  await call("POST", "/notes", { text: "Lives alone" });
  await seedRecordings(backend.services, [
    past(40 * DAY_MS, 111, 70),
    past(2 * DAY_MS, 130, 80, { symptoms: ["dizziness"] }),
    past(HOUR_MS, 250, 150, discardedFor("motion", { symptoms: ["chest-pain"] })),
  ]);
  const worst = await sendNow(210, 125);
  backend.advance(1800);
  await sendNow(150, 95);
  const { id } = (await alerts()).find(({ rule }) => rule === "severe");
  expect(await callApi(clinician, "GET", `/v1/alerts/${id}/context`)).toMatchObject({
    alert: { id },
    patient: { phone: "555 0100" },
    symptoms: ["chest-pain"],
    reading: { id: worst.id, outside: { systolic: "very-high" } },
    before: [{ reading: { systolic: 130 } }, { verdict: "unreliable", cause: "motion" }],
    after: [{ reading: { systolic: 150 }, outside: { systolic: "high" } }],
    latest: { reading: { systolic: 150 } },
    trend: [{ systolic: 130 }, { readings: 2, systolic: 180 }],
    notes: [{ text: "Lives alone", byName: "tester" }],
  });
});

it("previews what other limits would have raised in the last 90 days, and changes nothing", async () => {
  const { call, past, alerts } = await admit();
  await seedRecordings(
    backend.services,
    [100, 50, 20].map((days) => past(days * DAY_MS, 165, 95)),
  );
  const overrides = { rules: { severe: { systolicAbove: 160 } } };
  const { readings, current, proposed } = await call("POST", "/policy/preview", { overrides });
  const severe = (outcome) =>
    outcome.alerts.filter(({ rule }) => rule === "severe").map(({ time }) => (now() - Date.parse(time)) / DAY_MS);
  expect([readings, severe(current), severe(proposed)]).toEqual([2, [], [50, 20]]);
  expect([(await call("GET", "/policy")).version, await alerts()]).toEqual([0, []]);
});

it("keeps an urgent alert in sight after a discharge, and again once it is reopened", async () => {
  const { clinician, path, sendNow, alerts } = await admit();
  await sendNow(200, 125);
  const { id } = (await alerts()).find(({ rule }) => rule === "severe");
  async function shownAfter(who, action) {
    await callApi(who, "POST", action);
    await backend.settled();
    const get = (route) => callApi(clinician, "GET", route);
    return [(await get("/v1/urgent")).count, (await get("/v1/worklist")).items.map(({ status }) => status)];
  }
  expect(await shownAfter(backend.admin, `${path}/discharge`)).toEqual([1, ["discharged"]]);
  expect(await shownAfter(clinician, `/v1/alerts/${id}/resolve`)).toEqual([0, []]);
  expect(await shownAfter(clinician, `/v1/alerts/${id}/reopen`)).toEqual([1, ["discharged"]]);
  await backend.passMinutes(20);
  expect((await alerts())[0].events.slice(-2)).toMatchObject([
    { type: "reopened", by: "tester" },
    { type: "escalated" },
  ]);
});
