import { expect, it } from "vitest";
import { DEVICE_REQUESTS_A_MINUTE, throttleDevice } from "../../../../shared/backend/api/auth/throttle.ts";
import { ask } from "../../../support/backend/api.ts";
import { NORMAL, SEVERE, useBackend } from "../../../support/backend/phone.ts";
import { encodeMeasurement } from "../../../support/bluetooth.ts";

const backend = useBackend();
const file = { sha256: "a".repeat(64), bytes: 9 };
const waveform = (length) => [{ type: "cuff", rateHz: 100, samples: new Array(length).fill(120.5) }];
const row = (reported, minutes, more) => ({ reported, recordedAt: backend.minutesAgo(minutes), ...more });

it.each([
  ["no bytes", "recordings", () => ({ ...file, bytes: 0, hints: { reported: SEVERE } })],
  ["too many bytes", "recordings", () => ({ ...file, bytes: 70 * 2 ** 20, reported: SEVERE })],
  ["a bad digest", "recordings", () => ({ ...file, sha256: "x", hints: row(SEVERE, 1) })],
  ["a zero date", "recordings", () => ({ ...file, hints: { reported: SEVERE, recordedAt: "0000-00-00T00:00:00Z" } })],
  ["no offset", "recordings", () => ({ ...file, hints: { reported: SEVERE, recordedAt: "2031-03-07T17:00:00" } })],
  ["an unknown unit", "recordings", () => ({ ...file, hints: { reported: { ...SEVERE, unit: "torr" } } })],
  ["a waveform", "readings", () => ({ reported: SEVERE, channels: waveform(9) })],
  ["a large waveform", "readings", () => ({ channels: waveform(50_000), bluetooth: encodeMeasurement(SEVERE) })],
  ["a long field", "readings", () => ({ diary: "x".repeat(40_000), reported: SEVERE })],
  ["a pressure as text", "readings", () => ({ reported: "220/130" })],
  ["a list for a body", "readings", () => [row(NORMAL, 9), row(SEVERE, 1)]],
  ["a wrapper", "readings", () => ({ data: { sys: 220, dia: 130 } })],
  ["a bad row", "imports", () => ({ readings: [row(SEVERE, 99_999), row(NORMAL, 9, { oops: 1 }), row(SEVERE, 2)] })],
])("follows up a danger that is refused for %s, once", async (_case, route, makeBody) => {
  const { device, recordings, rulesAfter } = await backend.admit();
  const body = makeBody();
  const answer = await ask(device, "POST", `/v1/${route}`, body);
  expect(answer).toMatchObject({ status: 400, body: { advice: expect.any(String), adviceCode: "retake" } });
  expect((await ask(device, "POST", `/v1/${route}`, body)).body.recordingId).toBe(answer.body.recordingId);
  expect(await rulesAfter(65)).toEqual(["unconfirmed-extreme"]);
  expect(await recordings()).toMatchObject([
    { status: "rejected", reported: { systolic: 220, diastolic: 130 }, cause: expect.stringMatching(/refused/) },
  ]);
});

it("tells of chest pain at once, from a body that is not JSON", async () => {
  const { device, rulesAfter } = await backend.admit();
  const body = '{"symptoms": ["my chest hurts"], "reported": {"systolic": 13';
  const headers = { authorization: `Bearer ${device.token}` };
  const answer = await fetch(`${device.url}/v1/readings`, { method: "POST", headers, body });
  expect([answer.status, (await answer.json()).advice]).toEqual([400, expect.stringMatching(/urgent care/)]);
  expect(await rulesAfter(0)).toEqual(["symptom"]);
});

it("keeps words that no rule knows", async () => {
  const { device, recordings, rulesAfter } = await backend.admit();
  await ask(device, "POST", "/v1/recordings", { ...file, bytes: 0, symptoms: ["coughing up blood"] });
  expect(await rulesAfter(1)).toEqual(["patient-note"]);
  expect(await recordings()).toMatchObject([{ status: "rejected", symptoms: ["coughing up blood"] }]);
});

it("counts a corrected request, and tells the team once", async () => {
  const { device, post, rulesAfter } = await backend.admit();
  const body = row(SEVERE, 1);
  await ask(device, "POST", "/v1/readings", { ...body, channels: waveform(9) });
  const corrected = await post(body);
  expect([corrected.status, corrected.excluded]).toEqual(["judged", undefined]);
  expect(await rulesAfter(65)).toEqual(["severe"]);
});

it("follows up a danger in an import that is throttled", async () => {
  const { device, rulesAfter } = await backend.admit();
  for (let count = 0; count < DEVICE_REQUESTS_A_MINUTE; count++)
    await throttleDevice(backend.services, device, "routine");
  const answer = await ask(device, "POST", "/v1/imports", { readings: [row(SEVERE, 2)] });
  expect(answer).toMatchObject({ status: 429, body: { advice: expect.any(String) } });
  expect(await rulesAfter(65)).toEqual(["unconfirmed-extreme"]);
});
