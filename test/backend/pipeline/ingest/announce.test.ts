import { expect, it } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { startTestBackend } from "../../../support/backend/backend.ts";
import { takeMessages } from "../../../support/backend/delivery.ts";
import { NORMAL, SEVERE, useBackend } from "../../../support/backend/phone.ts";

const backend = useBackend();
const FILE = Buffer.from("never sent");

it.each([5, 45])(
  "tells the team of a danger whose file is announced every %i minutes and never comes",
  async (minutes) => {
    const { announce, get, rulesAfter } = await backend.admit();
    const [receivedAt, recordedAt] = [backend.minutesAgo(0), backend.minutesAgo(3)];
    const hints = { reported: SEVERE, recordedAt };
    const by = backend.minutesAgo(-60);
    const { id, advice } = await announce(FILE, { hints });
    expect(advice).toEqual(expect.any(String));
    for (let passed = minutes; passed < 60; passed += minutes) {
      expect(await rulesAfter(minutes)).toEqual([]);
      expect(await announce(FILE, { hints })).toMatchObject({ id, status: "pending", retake: { by } });
    }
    expect(await rulesAfter(16)).toEqual(["unconfirmed-extreme"]);
    expect(await get(id)).toMatchObject({ status: "pending", receivedAt, time: recordedAt, reported: SEVERE });
  },
);

it("offers an announced reading to the rules again if the message was lost", async () => {
  const manual = await startTestBackend({ manual: true });
  try {
    const { device } = await manual.enrol();
    const { id } = await callApi(device, "POST", "/v1/recordings", {
      sha256: "0".repeat(64),
      bytes: 1,
      hints: { reported: SEVERE },
    });
    const offered = async () =>
      (await takeMessages(manual)).flatMap(({ record }) => JSON.parse(record.body).recordingId ?? []);
    expect(await offered()).toEqual([id]);
    manual.advance(180);
    await manual.sweep();
    expect(await offered()).toContain(id);
  } finally {
    await manual.stop();
  }
});

it("keeps the symptoms of a file that is unreadable, and of one that never comes", async () => {
  const [unreadable, missing] = [await backend.admit(), await backend.admit()];
  const cut = Buffer.from('{"symptoms": ["Chest pain"], "channels": [{"ty');
  expect(await unreadable.send(cut, { symptoms: ["tired"] })).toMatchObject({
    status: "rejected",
    symptoms: ["chest-pain", "tired"],
  });
  const { id } = await missing.announce(FILE, { hints: { symptoms: ["weakness"] } });
  expect((await unreadable.rulesAfter(0)).sort()).toEqual(["patient-note", "symptom"]);
  expect(await missing.rulesAfter(0)).toEqual(["symptom"]);
  await backend.passMinutes(70);
  expect(await missing.get(id)).toMatchObject({ status: "rejected", symptoms: ["weakness"] });
});

it("rejects a file again, with its salvaged reading, when a new profile does not cure it", async () => {
  const { send, device } = await backend.admit();
  const cut = Buffer.from(`{"reported": ${JSON.stringify(SEVERE)}, "channels": [{"ty`);
  const { id, receivedAt } = await send(cut);
  await callApi(backend.admin, "PUT", `/v1/devices/${device.id}/profile`, { rateHz: 100 });
  await backend.passMinutes(10);
  expect(await send(cut)).toMatchObject({ id, receivedAt, status: "rejected", reported: SEVERE });
});

it("corrects a slow clock by sentAt, which is no part of the id, and shows the skew on the device", async () => {
  const { post, get, device, rulesAfter } = await backend.admit();
  const slow = (minutes) => backend.minutesAgo(2880 + minutes);
  const [body, time] = [{ reported: SEVERE, recordedAt: slow(2) }, backend.minutesAgo(2)];
  const { id } = await post({ ...body, sentAt: slow(0) });
  expect(await rulesAfter(1)).toEqual(["severe"]);
  expect((await post({ ...body, sentAt: slow(0) })).id).toBe(id);
  expect(await get(id)).toMatchObject({ time, recordedAt: body.recordedAt, clockSkewSeconds: -172_800 });
  expect(await callApi(device, "GET", "/v1/device")).toMatchObject({ clockSkewSeconds: -172_800, timeZone: "UTC" });
});

it("corrects the time in an uploaded file by the sentAt of its announcement", async () => {
  const { announce, send } = await backend.admit();
  const file = Buffer.from(JSON.stringify({ reported: NORMAL, recordedAt: backend.minutesAgo(-175) }));
  await announce(file, { sentAt: backend.minutesAgo(-180) });
  expect((await send(file)).time).toBe(backend.minutesAgo(5));
});

it.each(["0000-00-00T00:00:00Z", null])("takes a reading whose sentAt is %j", async (sentAt) => {
  const { post, get } = await backend.admit();
  const recordedAt = backend.minutesAgo(5);
  expect((await get((await post({ reported: NORMAL, recordedAt, sentAt })).id)).time).toBe(recordedAt);
});

it("keeps the readings of a clock that runs ahead in the means", async () => {
  const { post, rulesAfter } = await backend.admit();
  for (let day = 0; day < 4; day++) {
    await post({ reported: { systolic: 172 + day, diastolic: 108 }, recordedAt: backend.minutesAgo(-180) });
    await backend.passMinutes(1440);
  }
  expect(await rulesAfter(0)).toEqual(["high"]);
});
