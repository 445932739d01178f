import { expect, it } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { DEVICE_REQUESTS_A_MINUTE, throttleDevice } from "../../../../shared/backend/api/auth/throttle.ts";
import { getRecording } from "../../../../shared/backend/store/items/recordings.ts";
import { getUpload } from "../../../../shared/backend/store/s3/uploads.ts";
import { ask } from "../../../support/backend/api.ts";
import { NORMAL, SEVERE, useBackend } from "../../../support/backend/phone.ts";
import { encodeMeasurement } from "../../../support/bluetooth.ts";

const backend = useBackend();

it("stores a reading as it was written, and answers with its verdict", async () => {
  const { post } = await backend.admit();
  const body = { reported: { ...NORMAL, spo2: 97 }, recordedAt: backend.minutesAgo(1) };
  const answer = await post({ ...body, sentAt: backend.minutesAgo(0) });
  expect(answer).toMatchObject({ status: "judged", verdict: "unverified", reading: NORMAL });
  expect(answer.reasons.at(-1).message).toContain("spo2");
  const stored = await getUpload(backend.services, await getRecording(backend.services, answer.id));
  expect(JSON.parse(Buffer.from(stored))).toEqual(body);
});

it.each([
  ["a pulse under another name", { ...NORMAL, pulse: undefined, heartRate: 34 }, "pulse"],
  ["kPa", { systolic: 26.4, diastolic: 16.3, unit: "kPa" }, "severe"],
  ["a blank pulse", { systolic: 196, diastolic: 101, pulse: "" }, "severe"],
])("alerts at once on %s", async (_case, reported, rule) => {
  const { post, rulesAfter } = await backend.admit();
  await post({ reported });
  expect(await rulesAfter(0)).toEqual([rule]);
});

it.each([
  ["an error code for the diastolic", { reported: { systolic: 205, diastolic: 2047, pulse: 70 } }],
  ["no diastolic", { reported: { systolic: 205 } }],
  ["the monitor's flag", { reported: { ...SEVERE, flags: ["cuff-loose"] } }],
  ["Bluetooth bytes cut short", { bluetooth: encodeMeasurement({ ...SEVERE, status: 0 }).slice(0, 12) }],
])("asks for a retake of a danger with %s, and then tells the team", async (_case, body) => {
  const { post, rulesAfter } = await backend.admit();
  expect((await post(body)).retake).toBeDefined();
  expect(await rulesAfter(1)).toEqual([]);
  expect(await rulesAfter(60)).toEqual(["unconfirmed-extreme"]);
});

it("reads the time of Bluetooth bytes in the patient's zone, and sentAt too", async () => {
  const { post, get } = await backend.admit({ timeZone: "Australia/Brisbane" });
  const brisbane = (minutes) => backend.minutesAgo(minutes - 600).slice(0, 19);
  const stamp = (minutes) => encodeMeasurement({ ...NORMAL, time: brisbane(minutes).split(/\D/).map(Number) });
  expect((await get((await post({ bluetooth: stamp(5) })).id)).time).toBe(backend.minutesAgo(5));
  expect((await get((await post({ bluetooth: stamp(62), sentAt: brisbane(60) })).id)).time).toBe(backend.minutesAgo(2));
});

it.each([
  [{}, /neither/],
  [{ bluetooth: "AHgA" }, /cut short/],
  [{ bluetooth: 7 }, /base64/],
  [{ reported: "120/80" }, /must be an object/],
  [{ reported: NORMAL, channels: [{ type: "cuff" }] }, /POST \/v1\/recordings/],
  [{ reported: NORMAL, note: "x".repeat(2 ** 15) }, /at most 32768 bytes/],
])("refuses a body, naming the cause (%#)", async (body, detail) => {
  const { device, recordings } = await backend.admit();
  expect(await ask(device, "POST", "/v1/readings", body)).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(detail) },
  });
  expect(await recordings()).toEqual([]);
});

it("names a field that nothing judges", async () => {
  const { post, announce } = await backend.admit();
  expect((await post({ reported: NORMAL, spo2: 84, weight: 81, sentAt: "noon" })).note).toMatch(
    /"spo2", "weight".*sentAt/,
  );
  expect((await announce(Buffer.from("file"), { spo2: 84 })).note).toMatch(/"spo2"/);
  expect((await post({ format: 1, reported: NORMAL, recorded_at: backend.minutesAgo(1) })).note).toBeUndefined();
});

it("puts a reading that was phoned in through the rules, and shows who entered it", async () => {
  const { patient, clinician, recordings, rulesAfter } = await backend.admit();
  const enter = () => ask(clinician, "POST", `/v1/patients/${patient.id}/readings`, { reported: SEVERE });
  expect(await enter()).toMatchObject({ status: 201, body: { status: "judged", advice: expect.any(String) } });
  await enter();
  expect(await rulesAfter(0)).toEqual(["severe"]);
  expect(await recordings()).toMatchObject([{ reading: SEVERE, enteredBy: "tester" }]);
  await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/discharge`);
  expect((await enter()).status).toBe(409);
});

it("lets nobody overrule an error code into a reading", async () => {
  const { post, clinician } = await backend.admit();
  const { id } = await post({ reported: { systolic: 0, diastolic: 0 } });
  const overrule = (verdict) => ask(clinician, "POST", `/v1/recordings/${id}/overrule`, { verdict, reason: "Looked" });
  expect(await overrule("reliable")).toMatchObject({
    status: 409,
    body: { detail: expect.stringMatching(/error code/) },
  });
  expect((await overrule("unreliable")).status).toBe(200);
});

it("keeps another user's readings out, and still follows up a danger among them", async () => {
  const { post, counted, rulesAfter } = await backend.admit({ slot: 1 });
  const own = await post({ reported: { ...NORMAL, user: 1 } });
  await backend.passMinutes(1);
  expect(await post({ reported: { ...SEVERE, user: 2 } })).toMatchObject({ excluded: "other-user", retake: {} });
  expect((await counted()).map(({ id }) => id)).toEqual([own.id]);
  expect(await rulesAfter(1)).toEqual([]);
  expect(await rulesAfter(60)).toEqual(["unconfirmed-extreme"]);
});

it("marks the listed values that are outside the patient's limits", async () => {
  const { post, recordings } = await backend.admit();
  await post({ reported: { systolic: 196, diastolic: 92, pulse: 70 } });
  expect((await recordings())[0].outside).toEqual({ systolic: "very-high", diastolic: "high" });
});

it("ignores a flag that the team's policy names, and says so", async () => {
  const { post, get, patient, clinician } = await backend.admit();
  await callApi(clinician, "PUT", `/v1/teams/${patient.team}/policy`, { overrides: { ignoreFlags: ["position"] } });
  const { id } = await post({ reported: { ...NORMAL, flags: ["position"] } });
  expect(await get(id)).toMatchObject({ verdict: "unverified", judgedBy: { ignoreFlags: ["position"] } });
});

it("takes a symptom with no reading, and advises the patient in the answer", async () => {
  const { post, rulesAfter } = await backend.admit();
  expect(await post({ symptoms: ["chest-pain"] })).toMatchObject({ status: "judged", advice: expect.any(String) });
  expect(await rulesAfter(0)).toEqual(["symptom"]);
});

it("refuses a harmless reading from a device that is past its allowance, and never a danger or a new file", async () => {
  const { post, announce, device } = await backend.admit();
  for (let count = 0; count < DEVICE_REQUESTS_A_MINUTE; count++)
    await throttleDevice(backend.services, device, "routine");
  expect((await ask(device, "POST", "/v1/readings", { reported: NORMAL })).status).toBe(429);
  for (const danger of [{ reported: SEVERE }, { symptoms: ["fainting"] }])
    expect((await post(danger)).status).toBe("judged");
  expect((await announce(Buffer.from("a waveform"))).upload).toBeDefined();
});
