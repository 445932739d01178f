import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, uploadFile } from "../../../cli/client.ts";
import { getRecord } from "../../../shared/backend/store/dynamodb/table.ts";
import { reading, startTestBackend, toBytes } from "../../support/backend/backend.ts";
import { loadFrozenItems, putFrozenItems } from "../../support/frozen.ts";

/** One simulated patient's items as format 1 stores them. Never regenerate this file: a new format gets its own. */
const stored = loadFrozenItems(new URL("format-1.json", import.meta.url));

let backend;
const get = async (path) => callApi(await backend.staff({ admin: true, teams: ["north"] }), "GET", path);

beforeAll(async () => {
  backend = await startTestBackend({ clock: Date.parse(stored.storedAt) + 60_000 });
  await putFrozenItems(backend, stored.items);
});
afterAll(() => backend.stop());

it("opens what format 1 stored, whole", async () => {
  const patient = `/v1/patients/${stored.patientId}`;
  const cuff = await get(`/v1/recordings/${stored.cuffId}`);
  expect(cuff).toMatchObject({
    verdict: "unreliable",
    analysisVerdict: "reliable",
    overruled: { reason: "Was talking" },
  });
  expect(cuff.beats).toHaveLength(stored.beatCount);
  expect((await get(`${patient}/recordings`)).items.map(({ status }) => status).sort()).toEqual([
    "judged",
    "judged",
    "rejected",
  ]);
  expect((await get(`${patient}/policy`)).inForce.rules).toMatchObject({
    severe: { systolicAbove: 170 },
    pulse: { atLeast: 120 },
  });
  expect((await get("/v1/alerts")).items).toMatchObject([{ rule: "severe", acknowledged: { note: "Phoned" } }]);
  expect((await get(`/v1/audit?patient=${stored.patientId}`)).items).toContainEqual(
    expect.objectContaining({ route: "POST /v1/recordings/{id}/overrule" }),
  );
});

it("carries on from it: the device's token works, and a new reading joins the stored episode", async () => {
  await uploadFile({ url: backend.url, token: stored.deviceToken }, toBytes(reading(176, 100, stored.storedAt)));
  await backend.settled();
  expect((await get("/v1/alerts")).items).toMatchObject([
    { status: "acknowledged", readings: [{ systolic: 175 }, { systolic: 176 }] },
  ]);
});

it("refuses an item of a later format", async () => {
  const key = { pk: "LATER", sk: "ITEM" };
  await putFrozenItems(backend, [{ ...key, format: 2, version: 1, data: {} }]);
  await expect(getRecord(backend.services, key)).rejects.toThrow(/has format 2/);
});
