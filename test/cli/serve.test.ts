import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { callApi, listAll, uploadFile, waitForVerdict } from "../../cli/client.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { reading, toBytes } from "../support/backend/backend.ts";
import { startServe } from "../support/backend/serve.ts";
import { CLI, steadybeat } from "../support/cli.ts";

async function serve(directory) {
  const server = await startServe([process.execPath, CLI], directory);
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

async function serveWithPatient() {
  const directory = mkdtempSync(join(tmpdir(), "steadybeat-serve-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const server = await serve(directory);
  const patient = await callApi(server.admin, "POST", "/v1/patients", { name: "Test", team: "north", timeZone: "UTC" });
  const device = await callApi(server.admin, "POST", `/v1/patients/${patient.id}/devices`);
  const staffToken = (
    await steadybeat("token", "--role", "clinician", "--team", "north", "--data", directory)
  ).stdout.trim();
  return { directory, server, patient, deviceToken: device.token, staffToken };
}

it("upload reports each file, and serve keeps them across a restart", async () => {
  const { directory, server, deviceToken, staffToken } = await serveWithPatient();
  const [good, bad, absent] = ["good.json", "bad.json", "absent.json"].map((name) => join(directory, name));
  writeFileSync(good, toBytes(simulateCuff({ seed: 1 }).recording));
  writeFileSync(bad, '{"hello": 1}');
  const { status, lines } = await steadybeat(
    "upload",
    bad,
    absent,
    good,
    "--url",
    server.url,
    "--token",
    deviceToken,
    "--wait",
    "--json",
  );
  expect(lines()).toMatchObject([
    { status: "rejected" },
    { error: expect.stringContaining("absent.json") },
    { status: "judged", verdict: "reliable" },
  ]);
  expect(status).toBe(1);
  expect(await server.stop()).toBe(0);
  const { url } = await serve(directory);
  const { id, beats } = lines()[2];
  expect((await callApi({ url, token: staffToken }, "GET", `/v1/recordings/${id}`)).beats).toEqual(beats);
});

it("judges every accepted upload after it is killed with uploads in flight", async () => {
  const { directory, server, patient, deviceToken, staffToken } = await serveWithPatient();
  const files = Array.from({ length: 40 }, (_, seed) => toBytes(simulateCuff({ seed }).recording));
  files.push(toBytes(reading(196, 124)));
  const accepted = await Promise.all(files.map((file) => uploadFile({ url: server.url, token: deviceToken }, file)));
  await server.stop("SIGKILL");
  const killedAt = new Date().toISOString();

  const { url } = await serve(directory);
  const clinician = { url, token: staffToken };
  const judged = await Promise.all(accepted.map(({ id }) => waitForVerdict(clinician, id, 60)));
  expect(new Set(judged.map(({ status }) => status))).toEqual(new Set(["judged"]));
  expect(judged.some(({ judgedAt }) => judgedAt > killedAt)).toBe(true);
  expect(await Array.fromAsync(listAll(clinician, `/v1/patients/${patient.id}/recordings`))).toHaveLength(files.length);
  const severe = async () =>
    (await callApi(clinician, "GET", "/v1/alerts")).items.filter(({ rule }) => rule === "severe");
  await vi.waitFor(async () => expect(await severe()).toHaveLength(1), { timeout: 60_000, interval: 250 });
});

it("names the cause when its data or its port is taken", async () => {
  const { directory, server } = await serveWithPatient();
  expect(await steadybeat("serve", "--port", "0", "--data", directory)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Another backend/),
  });
  const taken = await steadybeat("serve", "--port", new URL(server.url).port, "--data", join(directory, "other"));
  expect(taken).toMatchObject({ status: 1, stderr: expect.stringMatching(/in use.*--port/) });
});
