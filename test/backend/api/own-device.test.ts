import { expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { ask, collect } from "../../support/backend/api.ts";
import { NORMAL, SEVERE, useBackend } from "../../support/backend/phone.ts";

const backend = useBackend();

const statusWith = async (token) => (await ask({ url: backend.url, token }, "GET", "/v1/device")).status;
const statuses = (...tokens) => Promise.all(tokens.map(statusWith));
const renew = async (device) => (await callApi(device, "POST", "/v1/device/token")).token;
const addDevice = async ({ id }, body) => ({
  url: backend.url,
  ...(await callApi(backend.admin, "POST", `/v1/patients/${id}/devices`, body)),
});

it("gives the patient's own limits and words, and a retake only while one is awaited", async () => {
  const { patient, device, clinician, post } = await backend.admit();
  const overrides = { preset: "pregnancy", advice: { emergencyNumber: "999" }, rules: { pulse: { enabled: false } } };
  await callApi(clinician, "PUT", `/v1/patients/${patient.id}/policy`, { overrides });
  const own = () => backend.settled().then(() => callApi(device, "GET", "/v1/device"));
  const { limits, advice, retake } = await own();
  expect([limits.severe, limits.pulse, retake]).toEqual([
    { systolicAbove: 160, diastolicAbove: 110, inclusive: true },
    undefined,
    undefined,
  ]);
  expect(advice.symptom).toContain("Call 999");
  expect(Object.values(advice).join()).not.toContain("{");
  const doubted = await post({ reported: { ...SEVERE, flags: ["body-movement"] }, recordedAt: backend.minutesAgo(0) });
  expect((await own()).retake).toEqual({ message: expect.any(String), by: doubted.retake.by });
  await backend.passMinutes(5);
  await post({ reported: NORMAL, recordedAt: backend.minutesAgo(0) });
  expect((await own()).retake).toBeUndefined();
});

it("lists a device's own recordings in pages, and none of another device's or of a clinician's words", async () => {
  const { patient, device, clinician } = await backend.admit();
  const other = await addDevice(patient);
  const own = [];
  for (const [minutes, sender] of [device, other, other, device, device, other].entries()) {
    const { id } = await callApi(sender, "POST", "/v1/readings", {
      reported: NORMAL,
      recordedAt: backend.minutesAgo(minutes),
    });
    if (sender === device) own.push(id);
  }
  await callApi(clinician, "POST", `/v1/recordings/${own[0]}/overrule`, { verdict: "unreliable", reason: "Secret" });
  const first = await callApi(device, "GET", "/v1/device/recordings?limit=2");
  expect(first.items.map(({ id }) => id)).toEqual(own.slice(0, 2));
  expect(JSON.stringify(first)).not.toContain("Secret");
  expect((await collect(listAll(device, "/v1/device/recordings?limit=1"))).map(({ id }) => id)).toEqual(own);
  expect((await callApi(device, "GET", "/v1/device/recordings?limit=3")).next).toBeNull();
  expect((await ask(other, "GET", `/v1/device/recordings?cursor=${first.next}`)).status).toBe(400);
});

it("keeps the old token until a new one is first used, whichever answer the device kept", async () => {
  const { device, patient } = await backend.admit();
  const [kept, lost] = [await renew(device), await renew(device)];
  expect(await statusWith(device.token)).toBe(200);
  const exporter = await backend.staff({ admin: true, teams: [patient.team] });
  expect((await ask(exporter, "GET", `/v1/patients/${patient.id}/export`)).text).toMatch(/^(?!.*okenSha256).*DEVICE/);
  expect(await statuses(kept, kept, kept)).toEqual([200, 200, 200]);
  expect(await statuses(device.token, lost)).toEqual([401, 401]);
});

it.each(["DELETE", "POST"])("ends an unused renewal too when an admin sends %s for the token", async (method) => {
  const { device } = await backend.admit();
  const renewed = await renew(device);
  await callApi(backend.admin, method, `/v1/devices/${device.id}/token`);
  expect(await statuses(device.token, renewed)).toEqual([401, 401]);
  const { token, link } = await callApi(backend.admin, "POST", `/v1/devices/${device.id}/token`);
  expect([await statuses(renewed, token), link]).toEqual([[401, 200], `${backend.url}/me#${token}`]);
});

it("tells devices apart, edits one, and shows a discharged patient's as refused", async () => {
  const { patient, device, post } = await backend.admit();
  const idle = await addDevice(patient, { label: "Tablet", user: 2 });
  await post({ reported: NORMAL });
  await callApi(backend.admin, "PATCH", `/v1/devices/${idle.id}`, { user: null, armCheck: { screenInches: 10.1 } });
  await callApi(backend.admin, "DELETE", `/v1/devices/${idle.id}/token`);
  await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/discharge`);
  const { items } = await callApi(backend.admin, "GET", `/v1/patients/${patient.id}/devices`);
  const [used, edited] = [device, idle].map(({ id }) => items.find((item) => item.id === id));
  expect(used).toMatchObject({ status: "refused", lastSentAt: backend.minutesAgo(0) });
  expect(edited).toMatchObject({ status: "revoked", label: "Tablet", armCheck: { screenInches: 10.1 } });
  expect([edited.user, edited.lastSentAt]).toEqual([undefined, undefined]);
});
