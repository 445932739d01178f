import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, waitForVerdict } from "../../../cli/client.ts";
import { sha256Hex } from "../../../shared/backend/store/ids.ts";
import { getRecording } from "../../../shared/backend/store/items/recordings.ts";
import { getResult, putResult } from "../../../shared/backend/store/items/results.ts";
import { analyzeRecording } from "../../../shared/core/quality/analyze.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { reading, startTestBackend, toBytes } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

const file = toBytes(reading(120, 80));
const announce = (device, bytes = file.length) =>
  callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex(file), bytes });

it("signs the length, the checksum and an expiry into the upload, which the local engine does not check", async () => {
  const { upload } = await announce((await backend.enrol()).device);
  const signed = new URL(upload.url).searchParams;
  expect(signed.get("X-Amz-SignedHeaders")).toBe("content-length;host;x-amz-checksum-sha256");
  expect(signed.get("X-Amz-Expires")).toBe("900");
  expect(Buffer.from(upload.headers["x-amz-checksum-sha256"], "base64").toString("hex")).toBe(sha256Hex(file));
});

it.each([
  [0, /empty/],
  [65 * 2 ** 20, /64 MiB/],
])("refuses %i bytes before they are sent", async (bytes, message) => {
  await expect(announce((await backend.enrol()).device, bytes)).rejects.toThrow(message);
});

it("rejects other bytes than were announced, and still takes the right ones", async () => {
  const { device, send } = await backend.enrol();
  const { id, upload } = await announce(device);
  await fetch(upload.url, {
    method: "PUT",
    headers: { "content-type": "application/octet-stream" },
    body: toBytes(reading(121, 80)),
  });
  expect(await waitForVerdict(device, id)).toMatchObject({
    status: "rejected",
    cause: expect.stringMatching(/SHA-256/),
  });
  expect(await send(file)).toMatchObject({ id, status: "judged", reported: { systolic: 120 } });
  expect(await announce(device)).toEqual({ id, status: "judged" });
});

it("ends an upload that never arrives as rejected, and judges it if it comes after all", async () => {
  const { device } = await backend.enrol();
  const { id, upload } = await announce(device);
  const statusAfter = async (seconds) => {
    backend.advance(seconds);
    await backend.sweep();
    await backend.settled();
    return callApi(device, "GET", `/v1/recordings/${id}`);
  };
  expect((await statusAfter(600)).status).toBe("pending");
  expect(await statusAfter(1800)).toMatchObject({ status: "rejected", cause: expect.stringMatching(/never arrived/) });
  await fetch(upload.url, { method: "PUT", headers: upload.headers, body: file });
  expect((await statusAfter(0)).status).toBe("judged");
});

it("keeps the time of receipt when a pending file is announced again, and waits out the new ticket", async () => {
  const { device } = await backend.enrol();
  const { id } = await announce(device);
  const { receivedAt, dueAt } = await getRecording(backend.services, id);
  backend.advance(1500);
  await announce(device);
  expect(await getRecording(backend.services, id)).toMatchObject({ receivedAt, dueAt });
  backend.advance(600);
  await backend.sweep();
  expect((await getRecording(backend.services, id)).status).toBe("pending");
});

it.each([
  ["judged", "blood-pressure", 1e300],
  ["judged", "blood-pressure", 1e-300],
  ["rejected", "neither", -1e300],
])("ends as %s a %s file with a pulse of %d, which DynamoDB cannot hold", async (status, kind, pulse) => {
  const { send } = await backend.enrol();
  const text = JSON.stringify({ format: 1, kind, reported: { systolic: 196, diastolic: 124, pulse } });
  expect(await send(Buffer.from(text))).toMatchObject({ status });
});

it("gives the same file from two patients to each of them", async () => {
  const [first, second] = [await backend.enrol(), await backend.enrol()];
  expect([(await first.send(file)).patientId, (await second.send(file)).patientId]).toEqual([
    first.patient.id,
    second.patient.id,
  ]);
});

it("keeps one recording when a patient's second device sends the same file, and shows it to both", async () => {
  const { patient, device, send } = await backend.enrol();
  const { id } = await send(file);
  const second = { url: backend.url, ...(await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`)) };
  await expect(waitForVerdict(second, id)).rejects.toThrow(/404/);
  expect(await announce(second)).toEqual({ id, status: "judged" });
  for (const sender of [device, second]) expect((await waitForVerdict(sender, id)).deviceId).toBe(device.id);
});

it("stores more beats than one item holds", async () => {
  const random = createRandom(1);
  const beats = Array.from({ length: 40_000 }, () => ({
    time: random.uniform(),
    s1: random.uniform(),
    label: "clean",
    detectors: [],
  }));
  const result = { ...analyzeRecording(reading(120, 80)), beats };
  const { id } = await announce((await backend.enrol()).device);
  const pointer = await putResult(backend.services, id, result);
  expect(pointer.parts).toBeGreaterThan(2);
  expect(await getResult(backend.services, id, pointer)).toEqual(result);
});
