import { existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { uploadFile } from "../../cli/client.ts";
import { getRecording } from "../../shared/backend/store/items/recordings.ts";
import { ask } from "../support/backend/api.ts";
import { reading, startTestBackend, toBytes } from "../support/backend/backend.ts";
import { steadybeat } from "../support/cli.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

const runAs = ({ url, token }, ...args) => steadybeat(...args, "--url", url, "--token", token);
const run = (...args) => runAs(backend.admin, ...args);

async function json(...args) {
  const { status, stderr, lines } = await run(...args, "--json");
  expect([status, stderr]).toEqual([0, ""]);
  return lines();
}

it("enrols, lists, moves and discharges a patient", async () => {
  const [{ id }] = await json(
    "patient",
    "enrol",
    "--name",
    "Zoë \x1b[31m",
    "--team",
    "Ward 3",
    "--time-zone",
    "Asia/Tokyo",
  );
  expect(await json("patient", "move", id, "--team", "Ward 4")).toMatchObject([{ team: "Ward 4" }]);
  expect(await json("patient", "discharge", id)).toMatchObject([{ status: "discharged" }]);
  const { stdout } = await run("patient", "list", "--team", "Ward 4");
  expect(stdout.split("\n")[1]).toBe(`${id}  Zoë  [31m  Ward 4  Asia/Tokyo  discharged`);
  expect(await json("audit", "--patient", id, "--limit", "2")).toMatchObject([
    { route: "GET /v1/patients" },
    { route: "POST /v1/patients/{id}/discharge" },
  ]);
});

it("adds a device, sets its profile, and revokes and replaces its token", async () => {
  const { patient } = await backend.enrol();
  const [{ id, token, profile }] = await json("device", "add", patient.id, "--label", "Hall", "--kind", "cardiac");
  expect(profile).toEqual({ kind: "cardiac" });
  await json("device", "set-profile", id, "--kind", "blood-pressure");
  await json("device", "revoke", id);
  expect((await ask({ url: backend.url, token }, "GET", "/v1/me")).status).toBe(401);
  const listed = await json("device", "list", patient.id);
  expect(listed.find((device) => device.id === id)).toMatchObject({ label: "Hall", revokedAt: expect.any(String) });
  expect(JSON.stringify(listed)).not.toMatch(/token/i);
  const [replacement] = (await run("device", "replace-token", id)).stdout.match(/sbd_\S+/);
  const receipt = await uploadFile({ url: backend.url, token: replacement }, toBytes(reading(120, 80)));
  expect(await getRecording(backend.services, receipt.id)).toMatchObject({
    deviceId: id,
    hints: { kind: "blood-pressure" },
  });
});

it("exports only for an admin in the team, and erases only when told to go ahead", async () => {
  const { patient, send } = await backend.enrol({ name: "Test Surname", team: "Ward 5" });
  const recording = reading(120, 80);
  const { id } = await send(recording);
  const out = join(backend.directory, "export");
  expect(await run("patient", "export", patient.id, "--out", out)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('also in the team "Ward 5"'),
  });
  expect(existsSync(out)).toBe(false);
  await runAs(await backend.staff({ admin: true, teams: ["Ward 5"] }), "patient", "export", patient.id, "--out", out);
  expect(await readFile(join(out, "uploads", id))).toEqual(toBytes(recording));
  expect((await stat(join(out, "manifest.json"))).mode & 0o077).toBe(0);

  expect(await run("patient", "erase", patient.id)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Test Surname.*--yes/),
  });
  expect((await ask(backend.admin, "GET", `/v1/patients/${patient.id}`)).status).toBe(200);
  expect(await json("patient", "erase", patient.id, "--yes")).toMatchObject([{ status: "erased" }]);
  expect((await ask(backend.admin, "GET", `/v1/patients/${patient.id}`)).status).toBe(404);
});

it("finds a patient by their record number, and issues and revokes a token that reads them", async () => {
  const enrolment = ["--name", "Jo", "--team", "Linked", "--time-zone", "UTC", "--record-number", "R-77"];
  const [{ id }] = await json("patient", "enrol", ...enrolment, "--birth-date", "1948-03-21");
  expect((await run("patient", "list", "--search", "r77")).stdout).toMatch(/R-77 +1948-03-21/);
  const inTeam = await backend.staff({ admin: true, teams: ["Linked"] });
  const [issued] = (await runAs(inTeam, "integration", "add", "--team", "Linked", "--json")).lines();
  const read = async () => (await ask({ url: backend.url, token: issued.token }, "GET", `/fhir/Patient/${id}`)).status;
  expect(await read()).toBe(200);
  await json("integration", "revoke", issued.id);
  expect(await read()).toBe(401);
});
