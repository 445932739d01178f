import { generateKeyPairSync } from "node:crypto";
import { SignJWT, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { LOCAL_TOKENS, loadSigningKey } from "../../../infra/local/tokens.ts";
import { identifyCaller } from "../../../shared/backend/api/auth/callers.ts";
import { teamGroup } from "../../../shared/backend/store/teams.ts";
import { ask, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
let keys;
beforeAll(async () => {
  backend = await startTestBackend();
  keys = loadSigningKey(backend.directory);
});
afterAll(() => backend.stop());

const claims = (changes) => ({
  iss: LOCAL_TOKENS.TOKEN_ISSUER,
  sub: "someone",
  token_use: "access",
  client_id: LOCAL_TOKENS.TOKEN_CLIENT_ID,
  "cognito:groups": ["admin"],
  exp: Math.floor(Date.now() / 1000) + 600,
  ...changes,
});
const sign = (changes, key = keys.privateKey, alg = "RS256") =>
  new SignJWT(claims(changes)).setProtectedHeader({ alg }).sign(key);
const whoAmI = (token) => ask({ url: backend.url, token }, "GET", "/v1/me");

describe("a staff token", () => {
  it("is taken when nothing is wrong with it", async () => {
    expect((await whoAmI(await sign())).body).toEqual({ id: "someone", roles: ["admin"], teams: [] });
  });

  it.each([
    ["expired", () => sign({ exp: Math.floor(Date.now() / 1000) - 1 })],
    ["without an expiry", () => sign({ exp: undefined })],
    ["not yet valid", () => sign({ nbf: Math.floor(Date.now() / 1000) + 300 })],
    ["unsigned", () => new UnsecuredJWT(claims()).encode()],
    ["stripped of its signature", async () => (await sign()).replace(/[^.]+$/, "")],
    ["from the wrong issuer", () => sign({ iss: "https://other.invalid" })],
    ["for the wrong audience", () => sign({ client_id: "another-application" })],
    ["an id token", () => sign({ token_use: "id" })],
    ["without a subject", () => sign({ sub: undefined })],
    ["signed with another key", () => sign({}, generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey)],
    [
      "signed with the public key as a shared secret",
      () => sign({}, Buffer.from(keys.publicKey.export({ type: "spki", format: "pem" })), "HS256"),
    ],
    [
      "given other claims after signing",
      async () =>
        (await sign({ "cognito:groups": [] })).replace(
          /\.[^.]+\./,
          `.${new UnsecuredJWT(claims()).encode().split(".")[1]}.`,
        ),
    ],
    ["not a token", () => "hello"],
    ["absent", () => undefined],
  ])("is refused when %s", async (_, make) => {
    expect(await whoAmI(await make())).toMatchObject({ status: 401, type: "application/problem+json" });
  });

  it("fails as this side's fault when the issuer's keys cannot be fetched", async () => {
    const staffKeys = () => Promise.reject(new TypeError("fetch failed"));
    await expect(identifyCaller({ ...backend.services, staffKeys }, `Bearer ${await sign()}`)).rejects.toThrow(
      TypeError,
    );
  });
});

describe("a device token", () => {
  it("is refused when altered", async () => {
    const { device } = await backend.enrol();
    expect((await whoAmI(device.token)).body).toEqual({ id: device.id, roles: ["device"], teams: [] });
    for (const token of [`${device.token}0`, device.token.slice(0, -1), `sbd_${device.id}`, "sbd_"])
      expect((await whoAmI(token)).status).toBe(401);
  });

  it("is refused once revoked or replaced, and its successor reads the same recordings", async () => {
    const { device, send } = await backend.enrol();
    const { id } = await send(reading(120, 80));
    const path = `/v1/devices/${device.id}/token`;
    const second = await callApi(backend.admin, "POST", path);
    expect([(await whoAmI(device.token)).status, (await whoAmI(second.token)).status]).toEqual([401, 200]);
    await callApi(backend.admin, "DELETE", path);
    expect((await whoAmI(second.token)).body).toMatchObject({ status: 401, detail: expect.stringMatching(/revoked/) });
    const third = await callApi(backend.admin, "POST", path);
    expect(third.id).toBe(device.id);
    expect((await whoAmI(second.token)).status).toBe(401);
    expect((await ask({ ...device, token: third.token }, "GET", `/v1/recordings/${id}`)).status).toBe(200);
  });

  it("is refused while its patient is discharged", async () => {
    const { patient, device } = await backend.enrol();
    await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/discharge`);
    expect((await whoAmI(device.token)).body).toMatchObject({
      status: 401,
      detail: expect.stringMatching(/discharged/),
    });
    expect((await ask(backend.admin, "POST", `/v1/patients/${patient.id}/devices`)).status).toBe(409);
    await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/readmit`);
    expect((await whoAmI(device.token)).status).toBe(200);
  });
});

it("refuses a cursor that was altered, or that came from another list", async () => {
  const [one, other] = [await backend.enrol({ team: "cursors" }), await backend.enrol({ team: "cursors" })];
  await seedRecordings(
    backend.services,
    [1, 2, 3].map((day) => storedRecording(one.patient.id, `2026-01-0${day}`)),
  );
  const page = ({ patient }, query) =>
    ask(one.clinician, "GET", `/v1/patients/${patient.id}/recordings?limit=1${query}`);
  const { next } = (await page(one, "")).body;
  const altered = `${next.slice(0, 60)}${next[60] === "A" ? "B" : "A"}${next.slice(61)}`;
  expect(Buffer.from(next, "base64url").toString()).not.toContain(one.patient.id);
  expect((await page(one, `&cursor=${next}`)).status).toBe(200);
  for (const cursor of [altered, next.slice(0, -4), `${next}.`, `${next}A`, "", "%E2%82%AC"])
    expect((await page(one, `&cursor=${cursor}`)).status).toBe(400);
  expect((await page(other, `&cursor=${next}`)).status).toBe(400);
  expect((await page(one, `&cursor=${next}&to=2026-01-02`)).status).toBe(400);
});

describe("a team's name", () => {
  it.each(["Ward 3", "Ward%203", "Ward #3", "ICU/CCU, 100%", "Kardiologie Süd", "心臓 病棟"])(
    "%s makes a valid Cognito group, and opens only that team",
    async (team) => {
      expect(teamGroup(team)).toMatch(/^[\p{L}\p{M}\p{S}\p{N}\p{P}]{1,128}$/u);
      const { patient, clinician } = await backend.enrol({ team });
      expect((await callApi(clinician, "GET", "/v1/me")).teams).toEqual([team]);
      expect((await callApi(clinician, "GET", "/v1/worklist")).items).toMatchObject([{ id: patient.id, team }]);
    },
  );

  it("is the same whatever its spacing", async () => {
    const { patient, clinician } = await backend.enrol({ team: " Cardiology   North " });
    expect((await callApi(clinician, "GET", `/v1/patients/${patient.id}`)).team).toBe("Cardiology North");
  });

  it.each(["", "..", "a\u0000b", "\ud800a", "a".repeat(65), "a% ".repeat(20)])("%j is refused", async (team) => {
    const { body } = await ask(backend.admin, "POST", "/v1/patients", { name: "A", team, timeZone: "UTC" });
    expect(body).toMatchObject({ status: 400, detail: expect.stringContaining("team:") });
  });
});
