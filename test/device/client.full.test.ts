import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { callApi } from "../../cli/client.ts";
import { DeviceClient, directoryStore, memoryStore } from "../../shared/device/index.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { ask } from "../support/backend/api.ts";
import { toBytes } from "../support/backend/backend.ts";
import { NORMAL, SEVERE, useBackend } from "../support/backend/phone.ts";
import { encodeMeasurement } from "../support/bluetooth.ts";

const backend = useBackend();
const realFetch = fetch;
afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

/** Puts `around(path, send, request)` between the client and the network, or with no argument takes it away. */
function network(around = (_path, send) => send()) {
  vi.stubGlobal("fetch", (url, request) => around(new URL(url).pathname, () => realFetch(url, request), request));
}

const unplug = () => network(() => Promise.reject(new TypeError("fetch failed")));

function start({ url, token }, store = memoryStore()) {
  const client = new DeviceClient({ url, token, store });
  onTestFinished(() => client.close());
  return client;
}

async function connect(store = memoryStore(), enrolment = {}) {
  const patient = await backend.admit(enrolment);
  const client = start(patient.device, store);
  await client.sync();
  return { ...patient, client, store };
}

const deliveries = async (client) => (await client.outcomes()).map(({ delivery }) => delivery);
const ago = (minutes) => new Date(Date.now() - 60_000 * minutes).toISOString();

it("keeps readings through a restart, sends the danger first, and corrects its own clock", async () => {
  const folder = await mkdtemp(join(tmpdir(), "steadybeat-queue-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const { client, device, counted } = await connect(directoryStore(folder));
  unplug();
  const calm = await client.sendReading({ reported: NORMAL, recordedAt: ago(90) });
  const danger = await client.sendReading({ reported: SEVERE });
  expect([calm.delivery, calm.advice, client.connection]).toEqual(["waiting", undefined, "offline"]);
  expect(danger).toMatchObject({ delivery: "waiting", stored: true, adviceCode: "high" });
  client.close();

  const sent = [];
  network((path, send, { body }) => {
    if (path === "/v1/readings") sent.push(JSON.parse(body).reported.systolic);
    return send();
  });
  const restarted = start(device, directoryStore(folder));
  await restarted.sync();
  expect([sent, await deliveries(restarted)]).toEqual([
    [220, 124],
    ["delivered", "delivered"],
  ]);
  // The backend's clock stands years from this machine's.
  const minutesOld = (await counted()).map(({ time }) =>
    Math.round((backend.services.now() - Date.parse(time)) / 60_000),
  );
  expect(minutesOld.map(Math.abs)).toEqual([0, 90]);
});

it("counts a reading once when its answers are lost, and equal readings at two times twice", async () => {
  const { client, counted } = await connect();
  network(async (_path, send) => Promise.reject(await send()));
  await client.sendReading({ reported: NORMAL, recordedAt: ago(2) });
  await Promise.all([client.flush(), client.sendReading({ reported: NORMAL })]);
  network();
  await client.flush();
  expect([await deliveries(client), (await counted()).length]).toEqual([["delivered", "delivered"], 2]);
});

it.each([
  ["a hotel's sign-in page", () => new Response("<html>", { status: 200 })],
  ["a proxy's JSON", () => Response.json({ ok: true })],
  ["a proxy's 401", () => new Response("Sign in", { status: 401 })],
  ["a proxy's 400", () => new Response("Bad", { status: 400 })],
  ["the gateway's 503", () => Response.json({ message: "Unavailable" }, { status: 503 })],
])("takes %s for neither a delivery nor a refusal, and tries again by itself", async (_name, answer) => {
  const { client } = await connect();
  network(async () => answer());
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  expect((await client.sendReading({ reported: NORMAL })).delivery).toBe("waiting");
  network();
  vi.advanceTimersByTime(2000);
  vi.useRealTimers();
  await expect.poll(() => deliveries(client), { timeout: 30_000 }).toEqual(["delivered"]);
});

it("holds back routine readings after a 429, but never a danger", async () => {
  const { client } = await connect();
  network(async () => new Response("{}", { status: 429, headers: { "retry-after": "50" } }));
  await client.sendReading({ reported: NORMAL, recordedAt: ago(5) });
  network();
  await client.sendReading({ reported: SEVERE });
  await client.flush();
  expect(await deliveries(client)).toEqual(["waiting", "delivered"]);
});

it("lets neither a refused reading nor a failing one hold up the rest", async () => {
  const { client } = await connect();
  network((_path, send, { body }) => (body?.includes('"pulse":61') ? Response.json({}, { status: 500 }) : send()));
  await client.sendReading({ reported: { ...NORMAL, pulse: 61 } });
  expect(await client.sendReading({})).toMatchObject({ delivery: "refused", problem: expect.stringContaining("read") });
  await client.sendReading({ reported: NORMAL });
  expect(await deliveries(client)).toEqual(["waiting", "refused", "delivered"]);
});

it("sends and advises when its store is full, and says that nothing is stored", async () => {
  const { client, store } = await connect();
  store.set = () => Promise.reject(new Error("Quota exceeded"));
  unplug();
  expect(await client.sendReading({ reported: SEVERE })).toMatchObject({ stored: false, adviceCode: "high" });
  network();
  await client.flush();
  expect(await deliveries(client)).toEqual(["delivered"]);
  await expect(client.renewToken()).rejects.toThrow("Quota");
  await client.sync();
  expect(client.connection).toBe("online");
});

it("keeps a revoked token's readings for the patient's next token, and from another patient's", async () => {
  const { client, store, device, counted } = await connect();
  await callApi(backend.admin, "DELETE", `/v1/devices/${device.id}/token`);
  expect((await client.sendReading({ reported: NORMAL })).delivery).toBe("waiting");
  expect(client.connection).toBe("revoked");
  const stranger = await connect(store);
  expect([await stranger.counted(), await stranger.client.outcomes()]).toEqual([[], []]);
  const { token } = await callApi(backend.admin, "POST", `/v1/devices/${device.id}/token`);
  await start({ ...device, token }, store).sync();
  expect(await counted()).toHaveLength(1);
});

it("renews its token, and still starts from the one that it was given", async () => {
  const { client, store, device } = await connect();
  await client.renewToken();
  await client.renewToken();
  expect((await ask(device, "GET", "/v1/device")).status).toBe(401);
  expect((await start(device, store).sendReading({ reported: NORMAL })).delivery).toBe("delivered");
});

it("uploads a file in three steps, through a failed upload, and then lets its bytes go", async () => {
  const folder = await mkdtemp(join(tmpdir(), "steadybeat-queue-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const { client, counted } = await connect(directoryStore(folder));
  const file = toBytes({ ...simulateCuff({ seed: 1 }).recording, recordedAt: undefined });
  network((_path, send, { method }) => (method === "PUT" ? new Response("", { status: 403 }) : send()));
  expect(await client.sendFile(file)).toMatchObject({ delivery: "waiting", receipt: { status: "pending" } });
  network();
  await expect
    .poll(() => client.flush().then(() => client.outcomes()), { timeout: 60_000 })
    .toMatchObject([{ delivery: "delivered", receipt: { status: "judged", verdict: "reliable" } }]);
  expect(await counted()).toHaveLength(1);
  expect((await readdir(folder)).filter((name) => name.includes("file"))).toEqual([]);
});

it("gets a danger to the team though its file is refused", async () => {
  const { client, rulesAfter } = await connect();
  const outcome = await client.sendFile(new Uint8Array(), { reported: SEVERE });
  expect(outcome).toMatchObject({ delivery: "refused", advice: expect.any(String) });
  expect(await rulesAfter(60)).toContain("severe");
});

it("dates Bluetooth bytes by the monitor's own clock, and counts them once", async () => {
  const { client, counted } = await connect(undefined, { timeZone: "Asia/Kolkata" });
  const reading = {
    bluetooth: encodeMeasurement({ systolic: 124, diastolic: 79, time: [2020, 1, 1, 8, 0, 0] }),
    monitorClock: "2020-01-01T10:00:00",
  };
  const { measuredAt } = await client.sendReading(reading);
  await client.sendReading({ ...reading, bluetooth: Buffer.from(reading.bluetooth, "base64") });
  const [only, ...more] = await counted();
  const hoursOld = (time, now) => Math.round((now - Date.parse(time)) / 360_000) / 10;
  expect([hoursOld(only.time, backend.services.now()), hoursOld(measuredAt, Date.now()), more]).toEqual([2, 2, []]);
});

it("does not speak of a danger from three days ago as if it were now", async () => {
  const { client } = await connect();
  unplug();
  expect((await client.sendReading({ reported: SEVERE, recordedAt: ago(3 * 24 * 60) })).adviceCode).toBe("past");
});

it("imports no package", () => {
  const entryPoints = [join(import.meta.dirname, "../../shared/device/index.ts")];
  const { metafile } = buildSync({ entryPoints, bundle: true, write: false, metafile: true, platform: "browser" });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes("node_modules"))).toEqual([]);
});
